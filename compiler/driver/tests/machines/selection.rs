//! Each machine's better instructions are chosen where they apply.

use crate::Folder;

#[test]
fn one_instruction_serves_for_two_results_and_two_for_an_unaligned_word() {
    let folder = Folder::new();
    folder.write(
        "p.c",
        "struct __attribute__((packed)) odd { char tag; int value; };
         int digits(struct odd *p, int base) { return p->value / base + p->value % base; }
         long long square(int x) { return (long long)x * x; }",
    );
    for (target, once) in
        [("mips", &["\tdiv", "\tmult", "\tlwl", "\tlwr"][..]), ("sparc", &["\tsdiv", "\trd"]), ("am29k", &["\tdivide"])]
    {
        let text = folder.run(&format!("icc --target {target} -O -S p.c -o -"));
        assert!(once.iter().all(|mnemonic| text.matches(mnemonic).count() == 1), "{text}");
    }
}

#[test]
fn sparc_moves_a_long_long_whole_and_takes_the_carry_from_its_sum() {
    let folder = Folder::new();
    folder.write("p.c", "void add(long long *sum, long long *term) { *sum += *term; }");
    let text = folder.run("icc --target sparc -O -S p.c -o -");
    assert_eq!(
        ["ldd", "addcc", "addx", "std", "cmp"].map(|name| text.matches(name).count()),
        [2, 1, 1, 1, 0],
        "{text}"
    );
}

#[test]
fn sparc_reaches_small_variables_from_one_sethi() {
    let folder = Folder::new();
    folder.write("p.c", "int a = 1; char b; short c[9] = {[8] = 2}; int main(void) { return a + b + c[8] - 3; }");
    assert_eq!(folder.run("icc --target sparc -O -S p.c -o -").matches("sethi").count(), 1);
    folder.run("icc --target sparc -O -c p.c");
    folder.run("icc --target sparc p.o");
    folder.run("icc run a.out");
}

#[test]
fn sparc_sets_the_codes_in_a_delay_slot() {
    let folder = Folder::new();
    folder.write(
        "p.c",
        "int links[100] = {3, 0, 7, 2};
         __attribute__((noinline)) int follow(int at, int most) {
             while ((at = links[at]) != 7 && --most != 0) {}
             return at;
         }
         int main(int count) { return follow(count, 9) != 7 || follow(count + 4, 1) != 0 || follow(count, 3) != 2; }",
    );
    let text = folder.run("icc --target sparc -O -S p.c -o -");
    let lines: Vec<_> = text.lines().collect();
    assert!(lines.windows(2).any(|pair| pair[0].starts_with("\tb") && pair[1].starts_with("\taddcc")), "{text}");
    folder.run("icc run --target sparc -O p.c");
}

#[test]
fn a_mips_loop_stores_in_its_delay_slot() {
    let folder = Folder::new();
    folder.write("p.c", "void fill(int *to, int *end) { do *to++ = 7; while (to != end); }");
    let text = folder.run("icc --target mips -O --disable-pass unroll -S p.c -o -");
    assert!(text.lines().skip_while(|line| !line.contains("bne")).nth(1).unwrap().contains("sw"), "{text}");
}

#[test]
fn the_i860_compares_bytes_without_masking_them() {
    let folder = Folder::new();
    folder.write("p.c", "int is_before(unsigned char *a, unsigned char *b) { return *a < *b; }");
    let text = folder.run("icc --target i860 -O -S p.c -o -");
    assert!(text.contains("subu") && !text.contains("255"), "{text}");
}

#[test]
fn the_am29000_adds_an_offset_once() {
    let folder = Folder::new();
    folder.write("p.c", "void twice(int *p) { p[10] *= 2; }");
    let text = folder.run("icc --target am29k -O -S p.c -o -");
    assert_eq!(text.matches(",40").count(), 1, "{text}");
}

#[test]
fn the_i860_steps_pointers_as_it_loads() {
    let folder = Folder::new();
    folder.write(
        "p.c",
        "float x[] = {1, 2, 3}, y[] = {4, 5, 6};
         __attribute__((noinline)) float dot(float *a, float *b, int n) {
             float sum = 0;
             while (n--) sum += *a++ * *b++;
             return sum + a[-1];
         }
         int main(int count) { return dot(x, y, count + 2) != 35; }",
    );
    let build = "--target i860 -O --disable-pass unroll p.c";
    assert!(folder.run(&format!("icc -S -o - {build}")).contains(")++"));
    folder.run(&format!("icc run {build}"));
}
