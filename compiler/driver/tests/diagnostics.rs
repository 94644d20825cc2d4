//! What icc says about wrong and doubtful programs.

mod support;

use rayon::prelude::*;
use support::Folder;

#[rustfmt::skip]
const ERRORS: &[(&str, &str)] = &[
    ("int f(void) { return 1 }", "1:24: error: expected ';' before '}'"),
    ("int x = 1 +;", "1:12: error: expected an expression"),
    ("int f(void) { if (1) {", "expected '}' at the end of the input"),
    ("int x = 1 @ 2;", "stray '@'"),
    ("char *s = \"open;", "missing terminating \""),
    ("int x = 09;", "invalid digits"),
    ("#include <no/such.h>", "no/such.h: No such file"),
    ("#if 1", "no #endif"),
    ("#error stop here", "stop here"),
    ("#defnie A", "did you mean 'define'?"),
    ("int count; int f(void) { return cuont; }", "'cuont' is undeclared; did you mean 'count'?"),
    ("typedef int length; lenght x;", "unknown type name 'lenght'; did you mean 'length'?"),
    ("struct s { int width; } v; int f(void) { return v.widht; }", "did you mean 'width'?"),
    ("struct s { int a; } *p; int f(void) { return p.a; }", "did you mean to use '->'?"),
    ("int f(void) { goto nowhere; }", "label 'nowhere' is used but not defined"),
    ("void f(void) { a: a: ; }", "duplicate label"),
    ("void f(void) { break; }", "not within a loop"),
    ("void f(int x) { switch (x) { case 1: case 0 ... 2: ; } }", "duplicate case value"),
    ("void f(int x) { switch (x) { default: default: ; } }", "duplicate 'default'"),
    ("void f(int x) { switch (x) { case x: ; } }", "an integer constant is required"),
    ("void f(double x) { switch (x) {} }", "a switch needs an integer"),
    ("void f(int n) { goto in; { int a[n]; in: ; } }", "jump into the scope"),
    ("void f(void) { goto in; ({ in: 1; }); }", "jump into a statement expression"),
    ("struct s { int n, a[]; } v[] = {{1, {2}}};", "flexible array member"),
    ("void f(void) { const int c = 1; c++; }", "read-only variable 'c'"),
    ("struct s { const int a; } x, y; void f(void) { x = y; }", "read-only"),
    ("void f(int a) { a + 1 = 2; }", "error"),
    ("void f(int a) { (int)a = 2; }", "error"),
    ("void f(int a) { &(a + 1); }", "must be an lvalue"),
    ("void f(void) { int a[2], b[2]; a = b; }", "cannot be assigned"),
    ("char a[4]; void f(void) { __atomic_load_n(&a, 5); }", "wrong number or types of arguments"),
    ("struct { int a : 3; } s; void f(void) { asm(\"\" : \"+m\"(s.a)); }", "a bit-field cannot be an operand"),
    ("void f(int a) { *a; }", "'int' is not a pointer"),
    ("void f(double d, int *p) { d % 2; }", "invalid operands to '%'"),
    ("void f(int *p, char *q) { p - q; }", "invalid operands to '-'"),
    ("void f(int *p) { double d = p; }", "incompatible types"),
    ("struct s { int a; } v; int x(void) { return v; }", "incompatible types"),
    ("struct s { int a; } v; void f(void) { if (v) ; }", "a scalar is required"),
    ("void g(void); int f(void) { return g(); }", "void value"),
    ("int g(int); int f(void) { return g(1, 2); }", "too many arguments"),
    ("int g(int); int f(void) { return g(); }", "too few arguments"),
    ("int x; int f(void) { return x(); }", "not a function"),
    ("int x; long x;", "conflicting types for 'x'"),
    ("int f(int); int f(char *);", "conflicting types for 'f'"),
    ("int x = 1; int x = 2;", "redefinition of 'x'"),
    ("void f(void) {} void f(void) {}", "redefinition of 'f'"),
    ("void f(int a) { int a; }", "redeclaration of 'a'"),
    ("void f(int a, int a);", "redeclaration of 'a'"),
    ("int x; static int x;", "follows non-static"),
    ("struct s { int a; }; struct s { int a; };", "redefinition of 'struct s'"),
    ("struct s; union s *p;", "another kind of tag"),
    ("struct s { int a, a; };", "duplicate member"),
    ("struct s { struct s inner; };", "incomplete type"),
    ("struct s { int a : 33; };", "exceeds its type"),
    ("struct s { int a[]; int b; };", "flexible array member"),
    ("struct s { int a : 1; } v; int *p = &v.a;", "address of a bit-field"),
    ("void f(void) { register int r; &r; }", "register variable"),
    ("void f(void) { void v; }", "incomplete type 'void'"),
    ("struct s; int n = sizeof(struct s);", "has no size"),
    ("int a[const 2];", "only a parameter"),
    ("int a[-1];", "negative"),
    ("int n; int a[n];", "not a constant"),
    ("int n; int m = n;", "not a constant"),
    ("int a[2] = {[2] = 1};", "outside the array"),
    ("int a[2] = 1;", "needs an initializer in braces"),
    ("int f(void)[2];", "cannot return"),
    ("long char c;", "invalid combination"),
    ("static extern int x;", "multiple storage classes"),
    ("restrict int x;", "cannot be 'restrict'"),
    ("inline int x;", "only a function can be"),
    ("auto int x;", "invalid storage class"),
    ("void f(void) { for (static int i;;) ; }", "only automatic variables"),
    ("_Alignas(3) int x;", "power of 2"),
    ("enum e { A, A };", "redeclaration of 'A'"),
    ("_Static_assert(0, \"why\");", "static assertion failed: \"why\""),
    ("int x = _Generic(1.0, int: 1);", "no association for 'double'"),
    ("void f(int a) { __builtin_va_list l; __builtin_va_start(l, a); }", "fixed arguments"),
    ("typedef int v __attribute__((vector_size(12)));", "must be a power of 2"),
    ("int __attribute__((vector_size(8))) a; void f(void) { a + 1.5; }", "invalid operands to '+'"),
    ("int f(int x) { return _mm_crc32_u32(x, x); }", "only those of SSE and SSE2"),
    ("int f(int c) { __asm__(\"stc\" : \"=@ccc\"(c)); return c; }", "a flag as an output"),
    ("void f(void) { void g(void) {} }", "nested functions are not supported"),
];

#[test]
fn constraint_violations_are_errors() {
    ERRORS.par_iter().for_each(|(source, wanted)| {
        let folder = Folder::with(&[("t.c", source)]);
        let messages = folder.says("icc -c t.c", 1, wanted);
        assert!(messages.contains("t.c:1:") && messages.contains('^'), "{messages}");
        assert_eq!(folder.names(), ["t.c"]);
    });
}

#[rustfmt::skip]
const WARNINGS: &[(&str, &str)] = &[
    ("int f(void) { return g(); }", "implicit-function-declaration"),
    ("static x; int f(void) { return x; }", "implicit-int"),
    ("int *f(char *p) { return p; }", "incompatible-pointer-types"),
    ("int *f(int n) { return n; }", "int-conversion"),
    ("char *f(const char *p) { return p; }", "discarded-qualifiers"),
    ("int f(int x) { if (x) return 1; }", "return-type"),
    ("void f(void) { int idle; }", "unused-variable"),
    ("static void f(void) {}", "unused-function"),
    ("#include <stdio.h>\nvoid f(long n) { printf(\"%d\", n); }", "format"),
    ("#include <stdio.h>\nvoid f(void) { printf(\"%s %d\", \"one\"); }", "format"),
    ("#include <stdio.h>\nvoid f(int n) { scanf(\"%d\", n); }", "format"),
    ("char c = 300;", "overflow"),
    ("static int idle;", "unused-variable"),
    ("int f(int x) { return 1 ? x / 0 : 0; }", "div-by-zero"),
    ("int x __attribute__((nonesuch));", "attributes"),
    ("#warning look", "cpp"),
    ("int a[1] = {1, 2};", "excess-initializers"),
];

#[test]
fn warnings_can_be_silenced_or_made_errors() {
    WARNINGS.par_iter().for_each(|(source, name)| {
        let folder = Folder::with(&[("t.c", source)]);
        folder.says("icc -Wall -c t.c", 0, &format!("[-W{name}]"));
        folder.says("icc -Wall -Werror -c t.c", 1, &format!("[-Werror={name}]"));
        assert_eq!(folder.says(&format!("icc -Wall -Wno-{name} -c t.c && icc -w -Wall -c t.c"), 0, ""), "");
    });
}

#[test]
fn a_pragma_silences_a_warning_until_it_is_popped() {
    WARNINGS.par_iter().for_each(|(source, name)| {
        let push = format!("#pragma GCC diagnostic push\n#pragma GCC diagnostic ignored \"-W{name}\"");
        let pop = "#pragma GCC diagnostic pop";
        let (inside, after) = (format!("{push}\n{source}\n{pop}"), format!("{push}\n{pop}\n{source}\n{push}"));
        let folder = Folder::with(&[("inside.c", &inside), ("after.c", &after)]);
        assert_eq!(folder.says("icc -Wall -c inside.c", 0, ""), "");
        folder.says("icc -Wall -c after.c", 0, &format!("[-W{name}]"));
    });
}

#[test]
fn sound_code_gets_no_warning() {
    let source = r#"#include <stdio.h>
        #include <stdlib.h>
        int f(int x, size_t n) { printf("%5.*f %zu %% %hhx %p\n", x, 1.0f, n, x, (void *)&n); if (x) return 1; abort(); }
        int g(int x) { for (;;) if (x++) return x; }
        int h(int x) { switch (x) { case 1: return 2; default: return 3; } }
        #define NONE 0
        int i(int x) { return NONE ? x / NONE : NONE && x % NONE; }
        static int hidden(void) { return 1; }
        int shown(void) __attribute__((alias("hidden")));
        static volatile int watched;
        #pragma GCC diagnostic ignored "-Wunused-variable"
        int main(void) { int idle; }"#;
    Folder::with(&[("t.c", source)]).run("icc -Wall -Wextra -Werror -c t.c");
}

#[test]
fn one_run_shows_several_errors_with_where_they_come_from() {
    let header = "#define FIELD(p) (p)->missing\nstruct s { int a; };\nint f(struct s *p) { return FIELD(p); }\n";
    let folder = Folder::with(&[
        ("h.h", header),
        ("t.c", "#include \"h.h\"\nint g(void) {\n\tint *p = 1.5;\n\treturn nobody;\n}\n"),
    ]);
    let expected = "\
In file included from t.c:1:
h.h:3:29: error: 'struct s' has no member named 'missing'
    3 | int f(struct s *p) { return FIELD(p); }
      |                             ^~~~~
h.h:1:23: note: in expansion of macro 'FIELD'
    1 | #define FIELD(p) (p)->missing
      |                       ^~~~~~~
t.c:3:11: error: incompatible types: initializing 'int *' with 'double'
    3 | \tint *p = 1.5;
      | \t         ^
t.c:4:9: error: 'nobody' is undeclared
    4 | \treturn nobody;
      | \t       ^~~~~~
";
    assert_eq!(folder.says("icc -c t.c", 1, ""), expected);
    folder.says("icc -fdiagnostics-color=always -c t.c", 1, "\x1b[1;31merror:");
}

#[test]
fn lcode_that_no_back_end_could_compile_is_refused() {
    for (function, complaint) in [
        ("() -> complex size 8 align 4 () {\nb0(v0: i32):", "two fields"),
        ("(i32) {\nb0(v0: i32):\nva_start v0", "ill-formed"),
    ] {
        let text = format!("lcode 1\nfunction @f{function}\nreturn\n}}\n");
        Folder::with(&[("t.lc", &text)]).says("icc --target mips -c t.lc", 1, complaint);
    }
}
