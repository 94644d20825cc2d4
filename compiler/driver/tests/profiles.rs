//! The feedback loop, from the user's side.

mod support;

use support::Folder;

const PROGRAM: &str = r#"#include <stdio.h>
#include <stdlib.h>
static int odd(int n) { return 3 * n + 1; }
static int even(int n) { return n / 2; }
int steps(int n) {
    int count = 0;
    for (; n != 1; count++) {
        int (*next)(int) = n % 2 ? odd : even;
        n = next(n);
    }
    return count; /* <b>&done</b> */
}
int main(int count, char **words) {
    printf("%d\n", steps(count > 1 ? atoi(words[1]) : 27));
}
"#;

fn trained() -> Folder {
    let folder = Folder::with(&[("p.c", PROGRAM)]);
    assert_eq!(folder.run("icc --profile-gen p.c && ./a.out"), "111\n");
    folder
}

/// The number of runs, and the calls of each function of this name.
fn calls(folder: &Folder, profile: &str, name: &str) -> (u64, Vec<u64>) {
    let shown = folder.json(&format!("icc profile show --json {profile}"));
    let named = shown["functions"].as_array().unwrap().iter().filter(|function| function["name"] == name);
    (shown["runs"].as_u64().unwrap(), named.map(|function| function["calls"].as_u64().unwrap()).collect())
}

#[test]
fn runs_of_any_target_add_up() {
    let folder = trained();
    folder.run("./a.out 8 && icc run --target am29k --profile-gen p.c 8");
    assert_eq!(calls(&folder, "prof.dat", "even"), (3, vec![76]));
    folder.run("ICC_PROFILE=other.dat ./a.out 4 && icc run --profile-gen=named.dat p.c 2");
    folder.run("icc profile merge --weights 10,1 -o sum.dat other.dat named.dat");
    assert_eq!(calls(&folder, "sum.dat", "even"), (11, vec![21]));
    folder.says("icc profile merge -o p.c sum.dat", 1, "p.c: not a profile");
    assert!(folder.run("icc profile show sum.dat").contains("steps (p.c:5)"));
}

#[test]
fn a_native_profile_weighs_the_code_of_every_target() {
    let folder = trained();
    for target in support::TARGETS {
        let outcome = folder.try_run(&format!(
            "icc --target {target} --profile-use prof.dat --passes=inline-required --emit=lcode p.c"
        ));
        assert!(
            outcome.out.contains("weight 112") && outcome.out.contains("likely @even 0.63") && outcome.err.is_empty(),
            "{outcome:?}"
        );
    }
}

#[test]
fn the_first_format_stays_readable() {
    let folder = Folder::with(&[("p.c", PROGRAM)]);
    folder.run("cp $TESTS/fixtures/version-1.prof prof.dat");
    assert_eq!(calls(&folder, "prof.dat", "odd"), (1, vec![41]));
    folder.run("icc run --profile-gen p.c && icc run --profile-use prof.dat p.c");
    assert_eq!(calls(&folder, "prof.dat", "odd"), (2, vec![82]));
}

#[test]
fn separate_files_libraries_and_a_moved_folder_keep_their_counts() {
    let part = |name: &str, times| {
        format!(
            "static int work(int n) {{ return n + 1; }}\nint {name}(void) {{ int n = 0; while (n < {times}) n = work(n); return n; }}"
        )
    };
    let main = "int one(void), two(void); int main(void) { return one() + two() != 12; }";
    let folder =
        Folder::with(&[("old/a/part.c", &part("one", 5)), ("old/b/part.c", &part("two", 7)), ("old/main.c", main)]);
    folder.run("cd old && icc --profile-gen -c $PWD/a/part.c main.c && icc --profile-gen -fPIC -shared $PWD/b/part.c -o libb.so");
    folder.run("cd old && icc main.o part.o ./libb.so && ./a.out && cd .. && mv old new");
    assert_eq!(calls(&folder, "new/prof.dat", "work"), (1, vec![7, 5]));
    for (file, weight) in [("a/part.c", 5), ("b/part.c", 7)] {
        let outcome = folder.try_run(&format!(
            "cd new && icc --profile-use prof.dat --passes=inline-required --emit=lcode $PWD/{file}"
        ));
        let work = outcome.out.split("function @work").nth(1).unwrap();
        assert!(
            work.lines().find(|line| line.starts_with("b0")).unwrap().contains(&format!("weight {weight}"))
                && outcome.err.is_empty(),
            "{outcome:?}"
        );
    }
}

#[test]
fn an_edit_costs_only_what_it_touches() {
    let folder = trained();
    folder.write("p.c", format!("/* A remark. */\n\nint added(int n) {{ return n; }}\n{PROGRAM}"));
    assert_eq!(folder.says("icc --profile-use prof.dat p.c", 0, ""), "");
    folder.write("p.c", PROGRAM.replace("n = next(n);", "if (n > 100000) abort();\n n = next(n);"));
    let warning = folder.says(
        "icc --profile-use prof.dat --passes=inline-required --emit=lcode p.c -o p.lc",
        0,
        "% of its weight no longer applies (in steps)",
    );
    assert_eq!(warning.lines().count(), 1);
    assert!(folder.text("p.lc").contains("weight 112") && folder.text("p.lc").contains("weight 70"));
    folder.write("q.c", "int main(void) { return 0; }");
    folder.says("icc run --profile-use prof.dat q.c", 0, "a profile of another program");
    folder.write("idle.c", "int idle(void) { return 0; }");
    folder.says("icc -c --profile-use prof.dat idle.c", 0, "no counts for idle.c");
}

#[test]
fn damaged_profiles_are_refused_and_left_alone() {
    let folder = trained();
    let whole = folder.read("prof.dat");
    let changed =
        |index: usize| whole.iter().enumerate().map(|(at, &byte)| byte ^ if at == index { 4 } else { 0 }).collect();
    let cases: [(Vec<u8>, &str); 4] = [
        (whole[..100].to_vec(), "cut short"),
        (changed(whole.len() - 20), "corrupt"),
        (changed(8), "version 5"),
        (PROGRAM.into(), "not a profile"),
    ];
    for (bytes, complaint) in cases {
        folder.write("bad.dat", &bytes);
        assert!(folder.says("icc --profile-use bad.dat -c p.c", 1, complaint).contains("bad.dat"));
        folder.says("ICC_PROFILE=bad.dat ./a.out", 0, "cannot add to the profile bad.dat");
        assert_eq!(folder.read("bad.dat"), bytes);
    }
    folder.says(": >empty.dat; icc profile show empty.dat", 1, "empty.dat: the profile is empty");
    folder.says("mkfifo pipe; ICC_PROFILE=pipe ./a.out && test -p pipe", 0, "not an ordinary file");
    assert!(folder.run("(trap '' XFSZ; ulimit -f 0; ./a.out) 2>&1 | cat").contains("File too large"));
    assert_eq!(folder.read("prof.dat"), whole);
    assert_eq!(folder.names(), ["a.out", "bad.dat", "empty.dat", "p.c", "pipe", "prof.dat"]);
}

#[test]
fn no_count_is_lost_among_processes_and_threads() {
    let source = r#"#include <pthread.h>
        #include <sys/wait.h>
        #include <unistd.h>
        __attribute__((noinline)) void tick(void) { __asm__(""); }
        void *ticks(void *none) { for (int i = 0; i < 10000; i++) tick(); return none; }
        int main(void) {
            pthread_t thread;
            pthread_create(&thread, 0, ticks, 0);
            ticks(0);
            pthread_join(thread, 0);
            chdir("/");
            if (fork() == 0) { tick(); _exit(0); }
            wait(0);
        }"#;
    let folder = Folder::with(&[("t.c", source)]);
    folder.run("icc --profile-gen --profile-update=atomic -pthread t.c && for i in $(seq 40); do ./a.out & done; wait");
    assert_eq!(calls(&folder, "prof.dat", "tick"), (40, vec![40 * 20001]));
    assert_eq!(calls(&folder, "prof.dat", "main"), (40, vec![40]));
}

#[test]
fn a_program_can_write_its_own_profile() {
    let source = r#"#include <icc_profile.h>
        #include <signal.h>
        #include <stdio.h>
        char buffer[4096];
        void tick(void) {}
        int main(void) {
            tick();
            fwrite(buffer, 1, __icc_profile_copy(buffer, sizeof buffer), stdout);
            fflush(stdout);
            for (int round = 0; round < 2; round++) { tick(); __icc_profile_write(); }
            raise(SIGKILL);
        }"#;
    for target in ["x86_64", "mips"] {
        let folder = Folder::with(&[("t.c", source)]);
        folder.says(&format!("icc run --target {target} t.c && test ! -e prof.dat"), 137, "");
        folder.says(&format!("icc run --target {target} --profile-gen t.c >copy.dat"), 137, "");
        assert_eq!(
            (calls(&folder, "copy.dat", "tick"), calls(&folder, "prof.dat", "tick")),
            ((1, vec![1]), (1, vec![3]))
        );
    }
}

#[test]
fn the_monitor_calls_none_of_the_program_s_functions() {
    let folder = Folder::new();
    for options in ["", "-static", "--target sparc"] {
        folder.run(&format!("icc run -w --profile-gen {options} $TESTS/programs/libc_own_names.c"));
    }
    assert_eq!(calls(&folder, "prof.dat", "write"), (3, vec![3]));
    assert_eq!(calls(&folder, "prof.dat", "open"), (3, vec![0]));
}

#[test]
fn pgo_takes_one_step() {
    let folder = Folder::with(&[("p.c", PROGRAM)]);
    assert_eq!(
        folder.run("icc pgo --train './p 4' --train '{} 8' --keep-profile kept.dat -o p p.c && ./p"),
        "2\n3\n111\n"
    );
    assert_eq!(calls(&folder, "kept.dat", "even"), (2, vec![5]));
    assert_eq!(
        folder.run("icc pgo --target i860 --train './p 4' --train 'icc run p 8' -o p p.c && icc run p"),
        "2\n3\n111\n"
    );
    folder.says("icc pgo --train false p.c", 1, "the training command 'false' failed");
    folder.says("icc pgo --train true p.c", 1, "there is no profile");
    assert_eq!(folder.names(), ["kept.dat", "p", "p.c"]);
    folder.run("icc -fprofile-generate=data p.c && ./a.out && icc -O2 -fprofile-use=data p.c && ./a.out");
}

#[test]
fn reports_show_the_counts_and_keep_source_as_text() {
    let folder = trained();
    let coverage = folder.run("icc profile show --lcov prof.dat");
    for line in ["SF:p.c", "FNDA:41,odd", "DA:9,111", "BRDA:7,0,0,111", "BRDA:7,0,1,1", "end_of_record"] {
        assert!(coverage.lines().any(|found| found == line), "{line} is not in\n{coverage}");
    }
    let page = folder.run("icc profile report prof.dat --html r.html && cat r.html");
    assert!(page.contains("&lt;b&gt;&amp;done") && page.contains("<rect class='trace'") && page.contains("inlined"));
    assert!(!page.contains("<b>") && !page.contains("<script") && !page.contains("http"));
}
