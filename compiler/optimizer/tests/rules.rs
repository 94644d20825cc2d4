//! Text-to-text tests of the rules. A file in `rules/` holds cases of the form
//!
//! ```text
//! == fires | RULE | PASS,PASS | why
//! a module
//! == becomes
//! its functions afterwards
//! ```
//!
//! where `spares` in place of `fires` means that the rule must not fire. `UPDATE_EXPECTED=1` rewrites the results.

use std::path::Path;

use icc_lcode::text::{Detail, parse, print_function};
use icc_lcode::{ByteOrder, DataLayout};
use icc_optimizer::{Description, Options, optimize};

fn machine(module: &str) -> (DataLayout, Description) {
    if !module.contains("target x86_64") {
        return (DataLayout::ilp32("mips", ByteOrder::Big), Description::RISC);
    }
    let wide = Description {
        index_scales: &[1, 2, 4, 8],
        has_select: true,
        has_rotate: true,
        has_threads: true,
        multiply_cost: 3,
        ..Description::RISC
    };
    (DataLayout::lp64("x86_64"), wide)
}

/// The case as it should stand in its file.
fn run(case: &str) -> String {
    let (heading, rest) = case.split_once('\n').unwrap();
    let (input, _) = rest.split_once("== becomes\n").unwrap();
    let [verdict, rule, passes, _] = heading.split(" | ").collect::<Vec<_>>()[..] else {
        panic!("bad heading: {heading}")
    };
    let (layout, description) = machine(input);
    let mut module = parse(input, layout).unwrap_or_else(|error| panic!("{heading}: {error:?}"));
    let passes = Some(passes.split(',').map(String::from).collect());
    let report = optimize(
        &mut module,
        &description,
        &Options { passes, verify_each: true, has_library: true, report: true, ..Options::default() },
    )
    .unwrap();
    assert_eq!(report.count(rule) > 0, verdict == "== fires", "{heading}\n{}", report.statistics());
    let output: String =
        module.functions.iter().map(|function| print_function(function, &module.symbols, Detail::CodeOnly)).collect();
    format!("{heading}\n{input}== becomes\n{output}")
}

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rules").join(name).with_extension("txt");
    let text = std::fs::read_to_string(&path).unwrap();
    let cases: Vec<&str> = text.split("\n\n\n").collect();
    let results: Vec<String> = cases.iter().map(|case| run(&format!("{}\n", case.trim_end()))).collect();
    if std::env::var_os("UPDATE_EXPECTED").is_some() {
        return std::fs::write(path, results.join("\n\n")).unwrap();
    }
    cases.iter().zip(results).for_each(|(case, result)| assert_eq!(result.trim_end(), case.trim_end()));
}

macro_rules! files {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name));
        }
    )*};
}

files!(local global ssapre loops control program superblocks);

#[test]
fn the_manual_names_passes_and_cases_that_exist() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = std::fs::read_to_string(folder.join("../../docs/optimizations.md")).unwrap();
    let rows: Vec<Vec<&str>> = manual.lines().map(|line| line.split('|').map(str::trim).collect()).collect();
    let rules: Vec<_> = rows.iter().filter(|cells| cells.len() == 6).skip(2).collect();
    assert!(rules.len() > 50);
    for cells in rules {
        let (file, rule) = cells[4].split_once(": ").unwrap();
        let cases = std::fs::read_to_string(folder.join(format!("tests/rules/{file}.txt"))).unwrap();
        assert!(cases.contains(&format!("== fires | {rule} |")), "{file}: {rule}");
        assert!(
            cells[3].split(", ").all(|pass| icc_optimizer::find_pass(pass.trim_matches('`')).is_ok()),
            "{}",
            cells[3]
        );
    }
}
