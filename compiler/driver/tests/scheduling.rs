//! What a profile does for the pipeline.

mod support;

use support::Folder;

/// Each round waits for a load and has two branches. Only the step and its test, from beyond the first, can fill in.
const SEARCH: &str = "
    int table[20000];
    volatile int stride = 2;
    int main(void) {
        int step = stride, *at = table;
        while (!(*at & 8) && (at += step) < table + 19990) {}
        return at != table + 19990;
    }";

#[test]
fn instructions_move_up_across_a_side_exit() {
    let folder = Folder::with(&[("search.c", SEARCH)]);
    folder.run("icc run --target mips --profile-gen search.c");
    let nops = |flags: &str| {
        let listing = folder.run(&format!("icc run --target mips {flags} --listing ran search.c && grep '<main' ran"));
        let counts =
            listing.lines().filter(|line| line.ends_with("nop")).map(|line| line.split_whitespace().next().unwrap());
        counts.map(|count| count.parse::<u32>().unwrap()).sum::<u32>()
    };
    let (guessed, measured) = (nops("-O"), nops("--profile-use prof.dat --disable-pass unroll"));
    assert!(guessed > 25_000 && measured < 10_100, "{guessed} and {measured}");
}
