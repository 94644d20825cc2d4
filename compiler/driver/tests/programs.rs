//! Each file in `programs` checks itself, and must end with status 0 on every target and at every level.
//! Those whose names begin with `host_` are for the host alone.

mod support;

use rayon::prelude::*;
use support::{Folder, TARGETS, tests_folder};

fn programs(target: &str) -> Vec<String> {
    let names = std::fs::read_dir(tests_folder().join("programs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> =
        names.filter(|name| name.ends_with(".c") && (target == "x86_64" || !name.starts_with("host_"))).collect();
    assert!(!names.is_empty());
    names
}

/// `steps` are the options of each build; the program is run after each.
fn check_all(targets: &[&str], steps: &[&str]) {
    let cases: Vec<_> =
        targets.iter().flat_map(|&target| programs(target).into_iter().map(move |name| (target, name))).collect();
    let check = |(target, name): &(&str, String)| {
        let step = |flags| format!("icc run --target {target} --verify-each -w {flags} $TESTS/programs/{name}");
        let outcome = Folder::new().try_run(&steps.iter().map(step).collect::<Vec<_>>().join(" && "));
        (outcome.status != 0)
            .then(|| format!("{name} on {target}: status {}\n{}{}", outcome.status, outcome.out, outcome.err))
    };
    let failures: Vec<String> = cases.par_iter().filter_map(check).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn unoptimized() {
    check_all(&TARGETS, &["-O0 -g"]);
}

#[test]
fn optimized() {
    check_all(&TARGETS, &["-O"]);
}

#[test]
fn through_the_profile_loop() {
    check_all(&TARGETS, &["--profile-gen", "--profile-use prof.dat -g"]);
}

#[test]
fn no_pass_depends_on_another() {
    let (folder, program) = (Folder::new(), "--target mips --verify-each $TESTS/programs/hot_paths.c");
    let passes = folder.run(&format!("icc run --profile-gen {program} && icc --list-passes | cut -d ' ' -f 1"));
    assert!(passes.lines().count() > 30);
    passes.par_lines().for_each(|pass| {
        for choice in ["--disable-pass", "--passes"] {
            folder.run(&format!("icc run --profile-use prof.dat {choice} {pass} {program}"));
        }
    });
}

#[test]
fn lcode_reads_back() {
    programs("mips").par_iter().for_each(|name| {
        let folder = Folder::new();
        folder.run(&format!(
            "icc -w --emit=lcode $TESTS/programs/{name} -o p.lc && icc --emit=lcode p.lc -o q.lc && icc run p.lc"
        ));
        assert_eq!(folder.text("p.lc"), folder.text("q.lc"), "{name}");
    });
}

#[test]
fn lcode_of_version_1_still_runs() {
    assert_eq!(Folder::new().run("icc run --target mips -O $TESTS/fixtures/version-1.lc"), "one 2.5 203 101\n");
}

/// icc encodes x86-64 itself, so its text for the system's assembler is a second path.
#[test]
fn native_assembly_text_means_the_same() {
    programs("x86_64").par_iter().for_each(|name| {
        Folder::new().run(&format!("icc -O -w -S $TESTS/programs/{name} -o p.s && gcc p.s -lm -o p && ./p"));
    });
}

/// The interpreter counts every block, whereas the monitor counts few and the rest are derived.
#[test]
fn probes_count_what_the_interpreter_does() {
    let mut names = programs("mips");
    names.retain(|name| name.starts_with("c_") || name.starts_with("gnu_"));
    names.par_iter().for_each(|name| {
        let (folder, options) = (Folder::new(), format!("--target mips -w $TESTS/programs/{name}"));
        let interpreted =
            folder.json(&format!("icc run --interpret --stats=counts.json {options} >/dev/null && cat counts.json"));
        let probed =
            folder.json(&format!("icc run --profile-gen {options} >/dev/null && icc profile show --json prof.dat"));
        for expected in interpreted["functions"].as_array().unwrap() {
            let source_name = expected["name"].as_str().unwrap().split('.').next();
            let function = probed["functions"]
                .as_array()
                .unwrap()
                .iter()
                .find(|function| function["name"].as_str() == source_name)
                .unwrap();
            let counts: Vec<_> =
                function["blocks"].as_array().unwrap().iter().map(|block| block["count"].clone()).collect();
            assert_eq!(&counts, expected["blocks"].as_array().unwrap(), "{} in {name}", expected["name"]);
        }
    });
}
