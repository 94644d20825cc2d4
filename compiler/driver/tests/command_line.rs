//! icc as a stand-in for `cc`.

mod support;

use support::Folder;

const HELLO: &str = "#include <stdio.h>\nint main(int count, char **words) { printf(\"hello %s\\n\", words[count - 1]); return count - 1; }\n";
const MAIN: &str = "int answer(void);\nint main(void) { return answer() != 42; }\n";
const ANSWER: &str = "int value = 42;\nint answer(void) { return value; }\n";

#[test]
fn each_stage_can_be_stopped_at_and_resumed_from() {
    for target in ["x86_64", "mips"] {
        let (folder, icc) = (Folder::with(&[("m.c", MAIN), ("a.c", ANSWER)]), format!("icc --target {target}"));
        folder.run(&format!(
            "{icc} -E a.c >a.i && {icc} -S -g a.i && {icc} -c a.s m.c && {icc} -o p m.o a.o && icc run p"
        ));
        folder.run(&format!("ar rc liba.a a.o && {icc} -O2 m.c -L. -la -lm && icc run a.out"));
        folder.run(&format!("cp a.s b.S && cat m.c | {icc} -x c - -x none b.S && icc run a.out"));
    }
}

#[test]
fn native_programs_link_in_every_way() {
    let folder = Folder::with(&[("m.c", MAIN), ("a.c", ANSWER)]);
    folder.run(
        "icc -fPIC -shared -Wl,-soname,liba.so a.c -o liba.so && icc m.c -L . -l a '-Wl,-rpath,$ORIGIN' && ./a.out",
    );
    folder.run("for flag in -static -static-pie -no-pie -pthread -rdynamic -s; do icc -O $flag m.c a.c && ./a.out || exit; done");
    folder.run("gcc -c a.c && icc -O m.c a.o && ./a.out && icc -c m.c && gcc m.o a.o && ./a.out");
    folder.write("bare.c", "void _start(void) { __asm__(\"syscall\" : : \"a\"(60), \"D\"(7)); }");
    folder.says("icc -ffreestanding -nostdlib -nostdinc -static bare.c && ./a.out", 7, "");
}

#[test]
fn a_program_may_replace_what_the_library_calls() {
    let source = "#include <string.h>\nchar heap[4096]; void free(void *p) {} void *malloc(size_t n) { return heap; }\n\
                  int main(int count, char **words) { return strdup(words[0]) != heap; }";
    Folder::with(&[("t.c", source)]).run("icc run -O t.c && icc run --target mips -O t.c");
}

#[test]
fn run_passes_on_arguments_streams_and_status() {
    let folder = Folder::with(&[("h.c", HELLO)]);
    for target in ["x86_64", "sparc"] {
        let outcome = folder.try_run(&format!("icc run --target {target} -O h.c -x --help"));
        assert_eq!((outcome.status, &*outcome.out), (2, "hello --help\n"));
    }
    let statistics = folder.json("icc run --stats=s.json --target=mips h.c >/dev/null && cat s.json");
    assert!(statistics["cycles"].as_u64() >= statistics["instructions"].as_u64().filter(|&count| count > 0));
    folder.says("icc run h.c.missing", 1, "h.c.missing: No such file");
}

#[test]
fn flags_change_the_language() {
    let folder =
        Folder::with(&[("m.c", "int shared; int main(void) { return (char)200 > 0; }"), ("o.c", "int shared;")]);
    folder.says("icc m.c o.c", 1, "multiple definition of 'shared', in m.c and in o.c");
    folder.says("icc -fcommon -funsigned-char m.c o.c && ./a.out", 1, "");
    folder.write(
        "w.c",
        "int f(int x) { return x + 1 > x; } int main(int n, char **v) { return f(__INT_MAX__ - 1 + n); }",
    );
    folder.run("icc run -O2 -fwrapv w.c");
    assert_eq!(folder.run("echo __STDC_VERSION__ __STRICT_ANSI__ | icc -std=c99 -E -P -"), "199901L 1\n");
    folder
        .run("echo 'struct a { int x; }; struct b { struct a; } v = {.x = 1};' | icc -fms-extensions -fsyntax-only -");
    folder.run("echo 'int inline, restrict, typeof, bool;' | icc -ansi -fsyntax-only -");
}

#[test]
fn harmless_flags_are_accepted_and_wrong_ones_refused() {
    let folder = Folder::with(&[("h.c", HELLO), ("flags", "-Os \"-DWORDS=a b\"\n-o 'my program'")]);
    let flags =
        "-pipe -pedantic -Wshadow -fstack-protector-strong -march=native -ggdb3 -Wp,-D_FORTIFY_SOURCE=2 --param x=1";
    assert_eq!(folder.says(&format!("icc @flags {flags} h.c && './my program'"), 0, ""), "");
    assert_eq!(folder.says("icc -fp-model strict -wd981,1418 -xHost -ip -export-dynamic h.c && ./a.out", 0, ""), "");
    folder.says("icc -fmagic -c h.c", 0, "warning: the option '-fmagic' is ignored");
    for wrong in ["", "--magic h.c", "--target vax h.c", "-std=c77 h.c", "h.c -o", "-c h.c h.c -o x", "profile", "run"]
    {
        folder.says(&format!("icc {wrong}"), 2, "");
    }
    assert!(folder.run("icc --version").starts_with("icc "));
    assert_eq!(folder.run("icc -dumpmachine"), "x86_64-linux-gnu\n");
    folder.says("icc -v", 0, "icc version");
}

#[test]
fn make_rules_name_the_headers() {
    let folder = Folder::with(&[("t.c", "#include <stdio.h>\n#include \"my h.h\"\n"), ("my h.h", "")]);
    assert_eq!(folder.run("icc -MM t.c"), "t.o: t.c my\\ h.h\n");
    assert!(folder.run("icc -M t.c").contains("/usr/include/stdio.h"));
    assert_eq!(folder.run("icc -MMD -MP -c t.c -o out.o && cat out.d"), "out.o: t.c my\\ h.h\nmy\\ h.h:\n");
    assert_eq!(folder.run("icc -MMD -MF rule -MT 'a b' -c t.c && cat rule"), "a b: t.c my\\ h.h\n");
}

#[test]
fn a_failure_leaves_no_output() {
    let folder = Folder::with(&[("m.c", MAIN), ("a.c", ANSWER), ("junk.dat", "junk")]);
    let before = folder.names();
    for target in ["x86_64", "mips"] {
        let icc = format!("TMPDIR=$PWD icc --target {target}");
        folder.says(&format!("{icc} m.c"), 1, "answer");
        folder.says(&format!("{icc} m.c absent.c"), 1, "absent.c: No such file");
        folder.says(&format!("{icc} --profile-use junk.dat m.c a.c"), 1, "junk.dat: not a profile");
        folder.says(&format!("{icc} m.c a.c -o ./a.c"), 1, "would overwrite the input");
        folder.says(&format!("{icc} -c a.c -o /dev/full"), 1, "No space left");
        folder.says(&format!("{icc} m.c a.c -o absent/p"), 1, "absent/p: No such file");
    }
    folder.write("big.c", "char table[100000] = {[0 ... 99999] = 1};");
    folder.says("ulimit -f 8; icc -c big.c", 1, "big.o: File too large");
    assert_eq!(folder.says("rm big.c; echo '#include <stdlib.h>' | icc -E - | head -c 0; true", 0, ""), "");
    assert_eq!(folder.names(), before);
    assert_eq!(folder.text("a.c"), ANSWER);
}

#[test]
fn an_interrupt_leaves_no_temporary_file() {
    let folder = Folder::with(&[("h.c", HELLO), ("a.out", "earlier")]);
    folder.says("TMPDIR=$PWD icc pgo --train 'kill -INT $PPID; sleep 5' h.c; exit $?", 130, "");
    assert_eq!(
        (folder.names(), folder.text("a.out")),
        (vec!["a.out".to_owned(), "h.c".to_owned()], "earlier".to_owned())
    );
}

#[test]
fn the_library_cache_may_be_cold_damaged_or_unusable() {
    let folder = Folder::with(&[("h.c", HELLO), ("file", "")]);
    folder.run(
        "export ICC_CACHE=cache; seq 8 | xargs -P 8 -I N icc --target mipsel h.c -o hN && icc run h8 && cmp h1 h8",
    );
    folder.run("export ICC_CACHE=cache; truncate -s 1000 cache/*/* && icc --target mipsel h.c && cmp a.out h1");
    folder.run("ICC_CACHE=file/cache icc --target mipsel h.c && cmp a.out h1");
}

#[test]
fn output_does_not_depend_on_threads_or_folder() {
    let folder = Folder::new();
    for target in ["x86_64", "mips"] {
        let build =
            format!("cp $TESTS/programs/{{check.h,gnu_extensions.c}} . && icc --target {target} -O gnu_extensions.c");
        folder.run(&format!("mkdir -p a b && (cd a && export RAYON_NUM_THREADS=1 && {build}) && (cd b && export RAYON_NUM_THREADS=5 && {build})"));
        assert_eq!(folder.read("a/a.out"), folder.read("b/a.out"));
    }
}

#[test]
fn gdb_stops_at_a_line_and_shows_locals_and_callers() {
    let source = "typedef struct { int x; const char *name; unsigned flag : 3; double v[2]; } point;
        int area(int scale) {
            point p = {6, 0, 5, {1.5, 2.5}};
            for (int i = 7; i < 8; i++)
                scale += p.x;
            return scale;
        }
        int main(void) { return area(2) != 8; }";
    let session = "gdb -q -batch -ex 'break t.c:5' -ex run -ex 'print p' -ex 'print i' -ex backtrace ./a.out";
    for build in ["icc -g t.c", "icc -g -S t.c && icc t.s"] {
        let seen = Folder::with(&[("t.c", source)]).run(&format!("{build} && {session}"));
        for wanted in [
            "$1 = {x = 6, name = 0x0, flag = 5, v = {1.5, 2.5}}",
            "$2 = 7",
            "#0  area (scale=2) at t.c:5",
            "in main () at t.c:8",
        ] {
            assert!(seen.contains(wanted), "{seen}");
        }
    }
}

#[test]
fn no_output_replaces_what_the_command_reads() {
    let folder = Folder::with(&[("m.c", MAIN), ("a.c", ANSWER), ("k.h", "int k;"), ("words", "m.c a.c")]);
    folder.run("icc -c a.c && ar rc libk.a a.o");
    let before = folder.run("cksum *");
    for line in [
        "m.c -L. -lk -o libk.a",
        "@words -o words",
        "-include k.h -c a.c -o k.h",
        "-include k.h -c a.c -MD -MF k.h",
        "-include k.h a.c -M -MF k.h",
        "m.c a.c -MD -MF a.c",
    ] {
        folder.says(&format!("icc {line}"), 1, "would overwrite the input");
    }
    assert_eq!(folder.run("cksum *"), before);
    folder.says("icc --profile-use m.c", 2, "'m.c' is taken to be the profile");
}

#[test]
fn options_reach_the_system_s_tools() {
    let wrapper = "int __real_answer(void); int __wrap_answer(void) { return __real_answer() + 1; }";
    let folder = Folder::with(&[
        ("m.c", "int answer(void); int main(void) { return answer() != 2; }"),
        ("a.c", "int answer(void) { return 1; }"),
        ("w.c", wrapper),
        ("s.s", ".byte GIVEN\n.if GIVEN - 7\n.err\n.endif\n"),
    ]);
    folder.run("icc -O m.c a.c w.c -Wl,--wrap=answer && ./a.out");
    folder.run("icc -c s.s -Wa,--defsym,GIVEN=7");
}

#[test]
fn files_that_are_optimized_together_keep_their_meaning() {
    let reader = |name: &str, value| {
        format!(
            "static int own __attribute__((used)) = {value};
             int {name}(void) {{ int r; asm(\"movl own(%%rip), %0\" : \"=r\"(r)); return r; }}"
        )
    };
    let main = "char before; int common[2], one(void), two(void);
                int main(void) { void *volatile p = common; return one() != 1 || two() != 2 || (long)p % 256 || before; }";
    let aligned = "int common[2] __attribute__((aligned(256)));";
    let folder =
        Folder::with(&[("m.c", main), ("a.c", &reader("one", 1)), ("b.c", &reader("two", 2)), ("c.c", aligned)]);
    folder.run("icc -O -fcommon m.c a.c b.c c.c && ./a.out");
}

#[test]
fn a_library_s_name_means_what_the_dialect_says() {
    let own = "main() { return trunc(300) != 44 || sizeof 3000000000 != sizeof(long); } trunc(x) { return x & 255; }";
    let wrapper = "long real(const char *) __asm__(\"atol\"); static long helper(const char *s) { return real(s); }
                   extern inline __attribute__((gnu_inline, always_inline)) long atol(const char *s) { return helper(s); }
                   int main(void) { return atol(\"12\") != 12; }";
    let folder = Folder::with(&[("own.c", own), ("wrapper.c", wrapper)]);
    folder.run("icc run -ansi --target mips own.c && icc run -w -fno-builtin own.c");
    folder.run("icc run -O --target mips --max-cycles 100000 wrapper.c");
}

#[test]
fn a_file_s_inline_stand_in_serves_no_other_file() {
    let inline = "extern inline __attribute__((gnu_inline)) int atoi(const char *s) { return -1; }
                  int use(void) { return atoi(\"7\"); }";
    let main = "int atoi(const char *); int main(void) { return atoi(\"7\") != 7; }";
    Folder::with(&[("a.c", inline), ("m.c", main)]).run("icc -O a.c m.c && ./a.out");
}

#[test]
fn a_library_s_library_may_call_the_program() {
    let folder = Folder::with(&[
        ("inner.c", "int back(void); int inner(void) { return back(); }"),
        ("outer.c", "int inner(void); int outer(void) { return inner(); }"),
        ("m.c", "int outer(void); int back(void) { return 0; } int main(void) { return outer(); }"),
    ]);
    folder.run("icc -shared inner.c -o libinner.so && icc -shared outer.c -L. -linner -Wl,-rpath,$PWD -o libouter.so");
    folder.run("icc -O m.c ./libouter.so && ./a.out");
}
