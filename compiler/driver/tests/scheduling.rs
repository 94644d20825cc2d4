//! What a profile does to the order of instructions and blocks.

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

#[test]
fn unreached_code_is_split_off_under_a_name_of_its_own() {
    let source = "int printf(const char *, ...); void abort(void);
        int main(int count, char **words) {
            for (int index = 1; index < count; index++) {
                printf(\"%s %d %d %d\", words[index], 1, 2, 3); printf(\" %d %d %d %d\", 4, 5, 6, 7);
                printf(\" %d %d %d %d\", 8, 9, 10, 11); printf(\" %d %d %d %d\", 12, 13, 14, 15);
                if (*words[index] == '!') abort();
            }
        }";
    let folder = Folder::with(&[("p.c", source)]);
    folder.run("icc run --profile-gen p.c");
    for build in ["icc --profile-use prof.dat p.c", "icc --profile-use prof.dat -S p.c && gcc p.s"] {
        assert!(folder.run(&format!("{build} && ./a.out word")).ends_with("14 15"));
        let backtrace =
            folder.run("gdb -q -batch -ex 'set backtrace past-main' -ex run -ex backtrace --args a.out '!'");
        assert!(backtrace.contains("main[cold]") && backtrace.contains("libc_start"), "{backtrace}");
    }
}
