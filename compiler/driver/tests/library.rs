//! What icc's C library leaves to the program. The programs named `libc_*` test its functions.

mod support;

use support::Folder;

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
