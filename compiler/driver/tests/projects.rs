//! Real programs, built unchanged, do what GCC's builds of them do. `scripts/fetch-outside` gets their sources.

mod support;

use rayon::prelude::*;
use support::{Folder, root};

fn folder_with(project: &str) -> Folder {
    assert!(root().join("outside").join(project).exists(), "run scripts/fetch-outside first");
    let folder = Folder::new();
    folder.run(&format!("cp -r $ROOT/outside/{project}/. $ROOT/benchsuite/programs/{project}/. ."));
    folder
}

/// `training` and `work` are arguments and redirections.
fn compare_with_gcc(folder: &Folder, sources: &str, training: &str, work: &str, targets: &[&str]) {
    let expected = folder.run(&format!("gcc -w {sources} -lm -o reference && ./reference {work}"));
    assert!(!expected.is_empty());
    targets.par_iter().for_each(|target| {
        let build = |flags: &str| folder.run(&format!("icc --target {target} -w {flags} {sources} -lm -o {target}"));
        let check = |flags: &str| {
            build(flags);
            assert_eq!(folder.run(&format!("icc run {target} {work}")), expected, "{target} {flags}");
            if target.starts_with("mips") {
                assert_eq!(
                    folder.run(&format!("qemu-{target} {target} {work}")),
                    expected,
                    "{target} {flags} under QEMU"
                );
            }
        };
        check("-O0");
        check("-O");
        build(&format!("--profile-gen={target}.dat"));
        folder.run(&format!("icc run {target} {training}"));
        check(&format!("--profile-use {target}.dat"));
    });
}

#[test]
fn lua() {
    compare_with_gcc(&folder_with("lua"), "l*.c", "library.lua 2", "library.lua 5", &support::TARGETS);
}

#[test]
fn bzip2() {
    let sources = "bzip2_main.c blocksort.c bzlib.c compress.c crctable.c decompress.c huffman.c randtable.c";
    compare_with_gcc(&folder_with("bzip2"), sources, "<bzip2.c", "<sample1.ref", &support::TARGETS);
}

#[test]
fn bzip2_by_its_own_makefile() {
    folder_with("bzip2").run("make CC=icc test && make -f Makefile-libbz2_so clean all CC=icc");
}

#[test]
fn zlib() {
    let sources =
        "zlib_main.c adler32.c compress.c crc32.c deflate.c inffast.c inflate.c inftrees.c trees.c uncompr.c zutil.c";
    compare_with_gcc(&folder_with("zlib"), sources, "<deflate.c", "<zlib.h", &["x86_64", "mips"]);
}

#[test]
fn sqlite() {
    compare_with_gcc(
        &folder_with("sqlite"),
        "sqlite_main.c sqlite3.c",
        "500 <inventory.sql",
        "5000 <inventory.sql",
        &["x86_64"],
    );
}

#[test]
fn espresso() {
    let folder = folder_with("espresso");
    folder.run("for bits in 3 4; do python3 $ROOT/benchsuite/inputs/generate.py multiplier $bits >$bits.pla; done");
    compare_with_gcc(&folder, "*.c", "3.pla", "4.pla", &support::TARGETS);
}

const MAIN: &str = "#include \"config.h\"\nint part(void);\n\
                    int main(void) { return !(HAVE_STRDUP && SIZEOF_LONG == 8 && part() == 3); }\n\
                    #if defined HAVE_NOTHING || defined HAVE_ABSENT_H\n#error\n#endif\n";

#[test]
fn cmake() {
    let lists = "cmake_minimum_required(VERSION 3.21)\nproject(demo C)\nset(CMAKE_C_STANDARD 17)\n\
                 include(CheckFunctionExists)\ninclude(CheckIncludeFile)\ninclude(CheckTypeSize)\n\
                 check_function_exists(strdup HAVE_STRDUP)\ncheck_function_exists(nothing HAVE_NOTHING)\n\
                 check_include_file(absent.h HAVE_ABSENT_H)\ncheck_type_size(long SIZEOF_LONG)\n\
                 configure_file(config.in config.h)\nfind_package(Threads REQUIRED)\nfind_library(MATH m REQUIRED)\n\
                 add_library(part SHARED part.c)\nadd_executable(demo main.c)\n\
                 target_include_directories(demo PRIVATE ${PROJECT_BINARY_DIR})\n\
                 target_link_libraries(demo part Threads::Threads ${MATH})\n";
    let config = "#cmakedefine01 HAVE_STRDUP\n#cmakedefine HAVE_NOTHING\n#cmakedefine HAVE_ABSENT_H\n#define SIZEOF_LONG @SIZEOF_LONG@\n";
    let folder = Folder::with(&[
        ("CMakeLists.txt", lists),
        ("config.in", config),
        ("main.c", MAIN),
        ("part.c", "int part(void) { return 3; }"),
    ]);
    folder.run("CC=icc cmake -B build -DCMAKE_BUILD_TYPE=RelWithDebInfo && cmake --build build && build/demo");
}

#[test]
fn autoconf() {
    let script = "AC_INIT([demo], [1])\nAC_PROG_CC\nAC_PROG_CPP\nAC_C_BIGENDIAN\nAC_C_INLINE\nAC_SYS_LARGEFILE\n\
                  AC_CHECK_FUNCS([strdup nothing])\nAC_CHECK_HEADERS([absent.h])\nAC_CHECK_SIZEOF([long])\n\
                  AC_SEARCH_LIBS([cos], [m], [], [exit 1])\nAC_CONFIG_HEADERS([config.h])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n";
    let rules = "CC = @CC@\nCFLAGS = @CFLAGS@\nmain: main.o part.o\n";
    let folder = Folder::with(&[
        ("configure.ac", script),
        ("Makefile.in", rules),
        ("main.c", MAIN),
        ("part.c", "int part(void) { return 3; }"),
    ]);
    folder.run("autoheader && autoconf && ./configure CC=icc && make && ./main");
}
