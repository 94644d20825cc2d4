//! What icc's C library leaves to the program. The programs named `libc_*` test its functions.

mod support;

use std::collections::BTreeSet;

use support::Folder;

/// With the first standard that has each.
const HEADERS: [(&str, &str); 3] = [
    (
        "c89",
        "assert ctype errno float limits locale math setjmp signal stdarg stddef stdio stdlib string time wchar wctype",
    ),
    ("c99", "complex inttypes stdbool stdint tgmath"),
    ("c11", "stdalign stdnoreturn uchar"),
];

/// The names that `compiler` finds in `t.c`, bar those that begin with an underscore.
fn declared_names(folder: &Folder, compiler: &str) -> BTreeSet<String> {
    let text =
        folder.run(&format!("{compiler} -E -P t.c && {compiler} -E -dM t.c | cut -d ' ' -f 2 | cut -d '(' -f 1"));
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic())).map(str::to_owned).collect()
}

/// Under these options glibc declares what ISO C asks for, and the macros that it reserves.
#[test]
fn strict_headers_declare_what_glibc_does() {
    let is_reserved = |name: &&String| {
        ["E", "SIG", "LC_", "FP_"].iter().any(|prefix| name.starts_with(prefix))
            || ["short", "signed", "sizeof", "union"].contains(&name.as_str())
    };
    let mut source = String::new();
    for (standard, headers) in HEADERS {
        source.extend(headers.split(' ').map(|name| format!("#include <{name}.h>\n")));
        let folder = Folder::with(&[("t.c", &source)]);
        folder.run(&format!("icc --target mips -std={standard} -pedantic -Werror -c t.c"));
        let [own, glibc] = ["icc --target mips", "gcc"]
            .map(|compiler| declared_names(&folder, &format!("{compiler} -std={standard}")));
        let different: Vec<_> = own.symmetric_difference(&glibc).filter(|name| !is_reserved(name)).collect();
        assert!(different.is_empty(), "{standard}: {different:?}");
    }
}

#[test]
fn the_interpreter_keeps_the_library_to_its_own_names() {
    let source = r#"#include <stdio.h>
        int write, isatty;
        int main(void) { puts("ok"); return write; }"#;
    assert_eq!(Folder::with(&[("t.c", source)]).run("icc run --target mips --interpret t.c"), "ok\n");
}

#[test]
fn an_archive_of_the_program_comes_before_the_library() {
    let folder = Folder::with(&[
        ("own.c", "int kill(void) { return 42; }"),
        ("main.c", "int kill(void); int main(void) { return kill() - 42; }"),
    ]);
    folder.run(
        "icc --target mips -c own.c && ar rc libown.a own.o && icc --target mips main.c libown.a && icc run a.out",
    );
}

#[test]
fn the_library_uses_the_program_s_allocator() {
    let source = r#"#include <string.h>
        static char pool[8];
        void *malloc(size_t size) { return size <= sizeof pool ? pool : NULL; }
        int main(void) { return strdup("text") != pool; }"#;
    Folder::with(&[("t.c", source)]).run("icc run --target i860 -O -fno-builtin t.c");
}

/// The text reaches this console and not the simulator's, and the status says that it did.
#[test]
fn a_board_supplies_its_own_system_call() {
    let source = r#"#include <stdio.h>
        static char console[8];
        long __system_call(long number, long file, long bytes, long size, long fourth, long fifth) {
            if (number == 4004)
                return sprintf(console, "%.*s", (int)size, (char *)bytes);
            if (number == 4001 && console[0] == 'h')
                __asm__ volatile("li $2,4001; li $4,42; syscall");
            return -89;
        }
        int main(void) { puts("hello"); }"#;
    let outcome = Folder::with(&[("t.c", source)]).try_run("icc run --target mips --max-cycles 1000000 t.c");
    assert_eq!((outcome.status, &*outcome.out, &*outcome.err), (42, "", ""));
}
