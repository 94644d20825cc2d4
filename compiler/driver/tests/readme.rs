//! The commands that the README shows do what it says.

mod support;

use support::{Folder, root};

#[test]
fn the_examples_run() {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let blocks = readme.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.filter(|block| block.contains("icc --")).collect();
    assert!(!examples.is_empty());
    for example in examples {
        Folder::new().says(&format!("set -e; cp -r $ROOT/benchsuite .\n{example}"), 0, "cycles");
    }
}

#[test]
fn the_demonstration_shows_a_gain() {
    let output = Folder::new().run("ICC=icc $ROOT/scripts/demo");
    let counts = output.lines().filter_map(|line| line.strip_suffix("cycles")?.trim().parse().ok());
    assert!(matches!(counts.collect::<Vec<u64>>()[..], [plain, trained] if trained < plain), "{output}");
}
