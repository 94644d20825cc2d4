//! The runner as a user calls it. It measures the icc beside it, which `cargo test --workspace` builds.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const PRIMES: &str = "-p tests/fixtures/primes --runs 3";
const RESULTS: &str = "tests/fixtures/results-1.json";

fn runner(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_icc-bench"));
    command.args(arguments.split_whitespace()).env("ICC_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command
}

/// Both streams of a run that must end with `status`, with single spaces.
#[track_caller]
fn printed(command: &mut Command, status: i32) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn results(folder: &TempDir) -> Value {
    serde_json::from_slice(&fs::read(folder.path().join("results.json")).unwrap()).unwrap()
}

#[test]
fn a_user_s_program_is_measured_at_every_level_beside_the_peers() {
    let folder = TempDir::new().unwrap();
    let text =
        printed(runner(&format!("{PRIMES} -t x86_64,mips,sparc --qemu --without inline -o")).arg(folder.path()), 0);
    assert!(text.contains("| | O0 | local | O | probed | profile | gcc | gcc-profile | clang |"), "{text}");
    assert!(text.contains("| inline at profile |") && !text.contains("MISSING"), "{text}");

    let results = results(&folder);
    let find = |target: &str, build: &str| {
        results["measurements"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["target"] == target && it["build"] == build)
            .unwrap()
    };
    assert_eq!(find("x86_64", "clang")["run"]["cpu_seconds"].as_array().unwrap().len(), 3);
    for target in ["mips", "sparc"] {
        assert!(find(target, "profile")["run"]["qemu_seconds"].is_number());
        let cycles = |build| find(target, build)["run"]["cycles"].as_u64().unwrap();
        assert!(cycles("gcc-profile") < cycles("O0") && cycles("profile") < cycles("profile-without-inline"));
        assert!((100..1000).contains(&find(target, "O")["code_bytes"].as_u64().unwrap()), "the library is left out");
    }
    assert!(fs::read_to_string(folder.path().join("results.html")).unwrap().contains("<title>primes, gcc: 1.000"));
}

#[test]
fn a_wrong_output_is_a_failure_and_never_a_number() {
    let folder = TempDir::new().unwrap();
    let text = printed(
        runner(&format!("{PRIMES} -t mips -l O --peers gcc --icc-flags -DFIRST_COUNT=1 -o")).arg(folder.path()),
        1,
    );
    assert!(text.contains("| mean | 1.00 | FAILED |") && text.contains("FAILED mips primes O: wrong output"), "{text}");
    assert_eq!(results(&folder)["measurements"].as_array().unwrap().len(), 1);
}

#[test]
fn an_output_may_vary_with_the_machine_if_the_manifest_says_so() {
    let folder = TempDir::new().unwrap();
    let source = "int printf(const char *, ...); int main(void) { long one = 1; printf(\"%zu %d\", sizeof one, *(char *)&one); }";
    fs::write(folder.path().join("word.c"), source).unwrap();
    for (varies, status) in [(false, 1), (true, 0)] {
        let manifest = format!("version = 1\nsources = ['*.c']\ntrain = ['']\nmeasure = ''\noutput_varies = {varies}");
        fs::write(folder.path().join("program.toml"), manifest).unwrap();
        printed(runner("-t i860,am29k -l O -p").arg(folder.path()).arg("-o").arg(folder.path()), status);
    }
}

#[test]
fn a_missing_peer_is_named() {
    let (folder, tools) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    for tool in ["gcc", "as", "ld", "sh"] {
        std::os::unix::fs::symlink(which::which(tool).unwrap(), tools.path().join(tool)).unwrap();
    }
    let text = printed(runner(&format!("{PRIMES} -t mips -l O -o")).arg(folder.path()).env("PATH", tools.path()), 0);
    assert!(text.contains("MISSING PEER gcc on mips: mips-linux-gnu-gcc is not installed"), "{text}");
}

#[test]
fn stored_results_are_shown_beside_the_thesis_and_compared() {
    let text = printed(&mut runner(&format!("show {RESULTS}")), 0);
    for row in ["| wc | 400 |", "| wc | 25.0 |", "| wc | 1.32 | 1.50 |", "| wc | 1.01 | 1.10 |"] {
        assert!(text.contains(row), "{row} in {text}");
    }
    let folder = TempDir::new().unwrap();
    let slower = folder.path().join("slower.json");
    fs::write(&slower, fs::read_to_string(RESULTS).unwrap().replace("2000000", "4000000")).unwrap();
    assert!(printed(runner(&format!("compare {RESULTS}")).arg(&slower), 0).contains("| wc | 1.00 | 0.50 |"));
}

#[test]
fn files_of_other_versions_and_unknown_names_are_refused() {
    let folder = TempDir::new().unwrap();
    for (command, text, wanted) in [
        ("show", "{\"version\": 2}", "results of version 1"),
        ("-p", "version = 2", "manifests with version = 1"),
        ("-p", "version = 1\nsauces = []", "sauces"),
    ] {
        fs::write(folder.path().join("file"), text).unwrap();
        assert!(printed(runner(command).arg(folder.path().join("file")), 1).contains(wanted));
    }
    assert!(printed(&mut runner("-p nothing"), 1).contains("one of bzip2, cccp"));
    assert!(printed(&mut runner("-p wc --without nothing"), 1).contains("there is no pass 'nothing'"));
}
