//! Preprocessing, and source files as people save them.

mod support;

use support::Folder;

#[test]
fn macros_expand_as_they_do_in_gcc() {
    let source = r#"
        #define x 2
        #define f(a) f(x * (a))
        #define g f
        #define t(a) a
        #define str(s) #s
        #define xstr(s) str(s)
        #define glue(a, b) a ## b
        #define log(format, ...) print(format, ## __VA_ARGS__)
        #define opt(a, ...) a __VA_OPT__(, __VA_ARGS__ end)
        #define hash_hash # ## #
        f(y + 1) + f(f(z)) % t(t(g)(0) + t)(1);
        str( a  "b\n" 'c' ) xstr(glue(x, ) glue(, ) glue(1, e+)) xstr(hash_hash) -t(-) t(+)+
        log("a") log("b", 1, 2) opt(1) opt(1, 2) __LINE__ __COUNTER__ __COUNTER__ __FILE__
        #if -1 < 0u || !defined x || (2 || 1 / 0) != 1 || 'a' != 97
        wrong
        #elif __has_include("t.c") && !__has_include(<absent.h>) && __has_attribute(packed) && __has_builtin(__builtin_expect)
        right
        #endif
        #line 100 "other.c"
        __LINE__ __FILE__ _Pragma("pack(1)") after
    "#;
    let folder = Folder::with(&[("t.c", source)]);
    let words =
        |compiler| folder.run(&format!("{compiler} -E -P t.c")).split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words("icc"), words("gcc"));
}

#[test]
fn headers_are_searched_in_order() {
    let folder = Folder::with(&[
        ("first/a.h", "1\n#include_next <a.h>\n"),
        ("second/a.h", "2\n"),
        ("once.h", "#pragma once\n3\n"),
        ("forced.h", "0\n"),
        ("t.c", "#include <a.h>\n#include \"once.h\"\n#include \"first/../once.h\"\nA B\n"),
    ]);
    let text = folder.run("icc -E -P -include forced.h -isystem second -I first -DA=4 -DB -UB t.c");
    assert_eq!(text.split_whitespace().collect::<Vec<_>>(), ["0", "1", "2", "3", "4", "B"]);
}

#[test]
fn preprocessed_text_compiles_and_keeps_its_lines() {
    let folder = Folder::with(&[("t.c", "#include <stdio.h>\n\nint main(void) {\n    return missing;\n}\n")]);
    folder.says("icc -E t.c -o t.i && icc -c t.i", 1, "t.c:4:12: error");
}

#[test]
fn every_way_of_saving_gives_the_same_object() {
    let clean =
        "#define TEXT \\\n \"caf\\xe9\"\n// remark\nconst char *f(void) { return TEXT; }\nint line = __LINE__;\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(unit).collect();
    let variants: [Vec<u8>; 10] = [
        format!("\u{feff}{clean}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        clean.replace("\\xe9", "\u{e9}").chars().map(|latin_1| latin_1 as u8).collect(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.trim_end().into(),
        clean.replace("int ", "int\u{a0}").into(),
        format!("{clean}\x1a").into(),
        clean.replace("\\\n", "\\ \t\n").into(),
    ];
    let folder = Folder::with(&[("t.c", clean)]);
    folder.run("icc -c t.c");
    for variant in variants {
        folder.write("mes fichiers/été 1.c", variant);
        folder.run("icc -c 'mes fichiers/été 1.c' && cmp t.o 'été 1.o'");
    }
}

#[test]
fn a_system_header_may_define_functions_for_other_files() {
    let header = "extern int one(void) { return 1; }\nextern inline int two(void) { return 2; }\n\
                  inline int three(void) { return 3; }\nextern int three(void);\n";
    let main = "int one(void), two(void), three(void); int main(void) { return one() + two() + three() != 6; }";
    let folder = Folder::with(&[("system/all.h", header), ("all.c", "#include <all.h>\n"), ("main.c", main)]);
    folder.run("icc -isystem system -c all.c && icc main.c all.o && ./a.out");
}

#[test]
fn include_next_passes_over_a_header_that_was_found_beside_its_includer() {
    let folder = Folder::with(&[
        ("t.c", "#include \"w.h\"\n"),
        ("w.h", "#include_next \"w.h\"\nnear\n"),
        ("other/w.h", "far\n"),
    ]);
    assert_eq!(folder.run("icc -E -P -I other t.c"), "far\nnear\n");
}
