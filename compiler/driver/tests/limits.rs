//! Past a limit icc refuses a program, naming the file and the limit; below it, size is no obstacle.

mod support;

use support::Folder;

/// With 4 GiB of address space.
const ICC: &str = "ulimit -v 4194304; icc";

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn excess_is_refused() {
    let nested = |open: &str, inner: &str, close: &str| open.repeat(200_000) + inner + &close.repeat(200_000);
    let cases = [
        format!("int x = {};", nested("(", "1", ")")),
        format!("int x = {};", nested("- ", "1", "")),
        format!("int x = {};", nested("1 + ", "1", "")),
        format!("int {};", nested("*", "p", "")),
        format!("int x = {};", nested("{", "1", "}")),
        format!("void f(void) {}", nested("{", "", "}")),
        format!("void f(int x) {{ {} }}", nested("if (x) ", ";", "")),
        nested("struct { ", "int x;", "} x;"),
        format!("#if {}\n#endif", nested("(", "1", ")")),
        format!("#define F(x) x\n{}", nested("F(", "1", ")")),
        format!("#define M0 x\n{}M40", numbered(40, |n| format!("#define M{} M{n} M{n}\n", n + 1))),
        format!("#define D(x) x x\n{}1{}", "D(".repeat(40), ")".repeat(40)),
        format!("typedef int t0;{}", numbered(5000, |n| format!("typedef t{n} *t{};", n + 1))),
        "#include \"t.c\"\n#include \"t.c\"\n".to_owned(),
        "#include \"/dev/zero\"\n".to_owned(),
        "char huge[1L << 40][1L << 40];".to_owned(),
        "char far[1L << 40] = {[1L << 39] = 1};".to_owned(),
        "int range[1 << 30] = {[0 ... (1 << 30) - 1] = 1};".to_owned(),
    ];
    for source in cases {
        let messages = Folder::with(&[("t.c", &source)]).says(&format!("{ICC} -c t.c"), 1, "limit");
        assert!(messages.contains("t.c:") && messages.len() < 20_000, "{messages}");
    }
}

#[test]
fn assembly_cannot_ask_for_endless_memory() {
    let sections = |body: &str| numbered(100, |n| format!(".section .s{n},\"aw\"\n{body}\n"));
    let folder =
        Folder::with(&[("a.s", &sections(".zero 0x7000000f")), ("b.s", &sections(".balign 1 << 28; .byte 1"))]);
    folder.says(&format!("{ICC} --target mips -c a.s"), 1, "limit");
    folder.says(&format!("{ICC} --target mips -nostdlib -e 0 b.s"), 1, "limit");
}

#[test]
fn large_programs_compile() {
    let cases = [
        format!(
            "int t[] = {{{}}}; int main(void) {{ return t[999999] != 999999; }}",
            numbered(1_000_000, |n| format!("{n},"))
        ),
        "char zeros[1 << 30]; int main(int n, char **v) { return zeros[n]; }".to_owned(),
        format!(
            "int main(int n, char **v) {{ {} return 1; }}",
            numbered(3000, |n| format!("if (n == {}) return {}; else ", 3000 - n, 2999 - n))
        ),
        format!(
            "volatile int v; int main(void) {{ int s = 0; {} return s; }}",
            numbered(10_000, |n| format!("if (v > {n}) s += v ^ {n};"))
        ),
        format!("int main(int n, char **v) {{ return {}n - 1{}; }}", "(".repeat(900), ")".repeat(900)),
        format!(
            "volatile int v; static int f0(int x) {{ return x; }} {} int main(void) {{ return f5000(0); }}",
            numbered(5000, |n| format!("static int f{}(int x) {{ v += x; return f{n}(x + v) * v; }}", n + 1))
        ),
        format!("int main(int n, char **v) {{ return {} - 20000; }}", " + n".repeat(20_000)),
        format!(
            "int main(int n, char **v) {{ switch (n) {{ {} return 0; }} return 1; }}",
            numbered(50_000, |n| format!("case {n}:"))
        ),
    ];
    for source in cases {
        Folder::with(&[("t.c", &source)]).run(&format!("{ICC} -O t.c && ./a.out"));
    }
}
