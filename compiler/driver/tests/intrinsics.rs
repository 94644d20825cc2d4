//! Each intrinsic in icc's headers gives what GCC's of that name does.

mod support;

use support::Folder;

/// `x`, `d` and `f` are vectors of each kind, `n` numbers, and `out` is memory to load from and store to.
const PRELUDE: &str = r#"#include <emmintrin.h>
    #include <stdio.h>
    #include <string.h>
    __m128i x[2] = {{0x80017ffe01fe7f80, 0x0123456789abcdef}, {5, 0x7f80ff0189ab8000}};
    __m128d d[2] = {{2.5, -7.75}, {1.5, -7.75}};
    __m128 f[2] = {{1.5, 9, 3.5, 4}, {2, 9, -1, 0.25}};
    int n[16] = {3, -2, 300, 7, -70000, 11, 13, 17, 19, -23, 29, 31, 37, 41, 43, 47};
    _Alignas(16) unsigned char out[32];
    static void show(const char *name, const void *result, int size) {
        printf("%s ", name);
        while (size--) printf("%02x", ((const unsigned char *)result)[size]);
        puts("");
    }
    #define VALUE(call) { __auto_type result = call; show(#call, &result, sizeof result); }
    #define EFFECT(call) { call; show(#call, out, sizeof out); memcpy(out, f, sizeof out); }
    int main(void) {
        memcpy(out, f, sizeof out);
        VALUE(_mm_shuffle_ps(f[0], f[1], 0x9c)) VALUE(_mm_shuffle_pd(d[0], d[1], 1)) VALUE(_mm_shuffle_epi32(x[0], 0x1b))
        VALUE(_mm_shufflelo_epi16(x[0], 0x39)) VALUE(_mm_shufflehi_epi16(x[0], 0x39))
        VALUE(_mm_slli_si128(x[0], 3)) VALUE(_mm_srli_si128(x[0], 5))
        VALUE(_mm_extract_epi16(x[0], 3)) VALUE(_mm_insert_epi16(x[0], n[2], 6))
"#;

/// A statement that tries the function whose definition starts with `heading`.
fn trial(heading: &str) -> Option<String> {
    let (result, rest) = heading.split_once(" _mm_")?;
    let (name, parameters) = rest.split_once(')')?.0.split_once('(')?;
    let argument = |(index, parameter): (usize, &str)| match parameter.split_whitespace().next() {
        _ if parameter.contains('*') => "(void *)out".to_owned(),
        Some("__m128i") => format!("x[{index}]"),
        Some("__m128d") => format!("d[{index}]"),
        Some("__m128") => format!("f[{index}]"),
        Some("void") => String::new(),
        _ => format!("n[{index}]"),
    };
    let arguments: Vec<_> = parameters.split(',').enumerate().map(argument).collect();
    let is_special = ["undefined", "csr", "extract", "insert"].iter().any(|word| name.contains(word));
    let kind = if result.trim() == "void" { "EFFECT" } else { "VALUE" };
    (!is_special).then(|| format!("{kind}(_mm_{name}({}))\n", arguments.join(", ")))
}

#[test]
fn intrinsics_agree_with_gcc() {
    let folder = Folder::new();
    let header = folder.run("echo '#include <emmintrin.h>' | icc -E -P -");
    let trials: Vec<_> = header.split("__attribute__((__always_inline__))").skip(1).filter_map(trial).collect();
    assert!(trials.len() > 250);
    folder.write("t.c", format!("{PRELUDE}{}}}", trials.concat()));
    let expected = folder.run("gcc t.c && ./a.out");
    for level in ["-O0", "-O"] {
        let found = folder.run(&format!("icc run {level} --verify-each t.c"));
        let differences: Vec<_> = found.lines().zip(expected.lines()).filter(|(own, gccs)| own != gccs).collect();
        assert!(found == expected, "{level}: {differences:#?}");
    }
}
