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
        "char cube[1000][1000][1000] = {[0 ... 999] = {[0 ... 999] = {[0 ... 999] = 1}}};".to_owned(),
        numbered(5, |n| format!("char range{n}[1 << 22] = {{[0 ... (1 << 22) - 1] = 1}};")),
        format!("#define S(x) #x\n#define D(x) S(x x)\n{}1{}", "D(".repeat(40), ")".repeat(40)),
        format!("#define P(x) x##x\n#define D(x) P(x)\n{}a{}", "D(".repeat(40), ")".repeat(40)),
        format!("#define D(x) x x\nchar *s = {}\"{}\"{};", "D(".repeat(20), "a".repeat(10_000), ")".repeat(20)),
        format!("#define D(x) x x\nvoid *s = L\"\" {}\"{}\"{};", "D(".repeat(17), "a".repeat(1000), ")".repeat(17)),
        "void *table[1 << 23] = {[0 ... (1 << 23) - 1] = table};".to_owned(),
        format!(
            "const long c0 = 1; {}",
            numbered(9, |n| format!(
                "const struct {{ __typeof__(c{n}) a[8]; }} c{} = {{{{{}}}}};",
                n + 1,
                format!("c{n},").repeat(8)
            ))
        ),
        "#if __INCLUDE_LEVEL__ < 40\n#include \"t.c\"\n#include \"t.c\"\n#endif\n".to_owned(),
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
fn aliases_in_assembly_chain_to_any_length() {
    let chain = numbered(50_000, |n| format!(".set a{n}, a{} + 1\n", n + 1));
    let folder =
        Folder::with(&[("a.s", &format!("{chain}a50000 = 0\n.globl a0\n")), ("b.s", &format!("{chain}a50000 = a7\n"))]);
    assert!(folder.run("icc --target mips -c a.s && nm a.o").contains("0000c350 A a0\n"));
    folder.says("icc --target mips -c b.s", 1, "'a7' is defined in terms of itself");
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
        format!(
            "volatile int v; static void f0(void) {{ v++; }} {} int main(void) {{ if (v) f40(); }}",
            numbered(40, |n| format!(
                "__attribute__((always_inline)) static void f{}(void) {{ f{n}(); f{n}(); }}",
                n + 1
            ))
        ),
        format!("int main(int n, char **v) {{ return {} - 20000; }}", " + n".repeat(20_000)),
        format!(
            "int main(int n, char **v) {{ switch (n) {{ {} return 0; }} return 1; }}",
            numbered(50_000, |n| format!("case {n}:"))
        ),
        "int main(int n, char **v) { char a[1 << 22] = {[0 ... (1 << 22) - 1] = n}; return a[n << 21] - 1; }"
            .to_owned(),
        format!(
            "typedef int u0; {} int f(u40 u) {{ return *(int *)&u; }} int main(void) {{ return f((u40){{0}}); }}",
            numbered(40, |n| format!("typedef union {{ u{n} a, b; }} u{};", n + 1))
        ),
        format!(
            "int left = 2001; void drop(int *p) {{ left -= *p; }} int f(int n) {{ {} return -1; }}
             int main(int n, char **v) {{ return f(n + 1999) != 2000 || left; }}",
            numbered(2500, |n| format!("int v{n} __attribute__((cleanup(drop))) = 1; if (n == {n}) return {n};"))
        ),
    ];
    for source in cases {
        Folder::with(&[("t.c", &source)]).run(&format!("{ICC} -O t.c && ./a.out"));
    }
}

#[test]
fn types_that_double_at_each_level_stay_cheap() {
    let chain = |name: &str, base: &str| {
        let link = |n| format!("void (*{name}{})(__typeof__({name}{n}), __typeof__({name}{n}));", n + 1);
        format!("{base} {name}0; {}", numbered(40, link))
    };
    let source =
        chain("a", "int") + &chain("b", "int") + &chain("c", "long") + "void f(void) { a40 = b40; a40 = c40; }";
    let messages = Folder::with(&[("t.c", &source)]).says(&format!("{ICC} -g -c t.c"), 0, "incompatible pointer");
    assert!(messages.matches("warning").count() == 1 && messages.len() < 20_000, "{messages}");
}
