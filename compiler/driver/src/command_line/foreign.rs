//! Options of other compilers that change nothing that icc does, or are other names for its own.
//!
//! Intel's compiler is also called `icc`, so some builds pass its options whenever `CC` has that name.

pub enum Foreign {
    Ignored,
    /// The user may be counting on its effect.
    IgnoredWithWarning,
    IgnoredWithNextWord,
    Synonym(&'static str),
}

#[rustfmt::skip]
const IGNORED: &[&str] = &[
    "-pedantic", "--pedantic", "-pedantic-errors", "--pedantic-errors", "-pipe", "--pipe", "-static-libgcc",
    "-shared-libgcc", "-static-libstdc++", "-nostdinc++", "-no-canonical-prefixes", "-pass-exit-codes", "-C", "-CC", "-Qn",
    "-Qunused-arguments", "-no-integrated-cpp", "-W", "-Xpreprocessor", "--sysroot=/",
    // Intel's
    "-ansi-alias", "-ip", "-ipo", "-no-ip", "-no-ipo", "-mp", "-mp1", "-prec-div", "-no-prec-div", "-no-vec", "-restrict",
    "-static-intel", "-shared-intel", "-i-static", "-traceback", "-unroll", "-xHost", "-xhost", "-w1", "-w2", "-w3",
];

const IGNORED_PREFIXES: &[&str] = &["--param=", "-diag-", "-fp-model=", "-fp-speculation", "-qopt-", "-vec-report"];

const IGNORED_WITH_NEXT_WORD: &[&str] = &["--param", "-fp-model", "-diag-disable", "-diag-error"];

#[rustfmt::skip]
const IGNORED_WITH_WARNING: &[&str] = &[
    "-pg", "-p", "--coverage", "-coverage", "-save-temps", "-save-temps=obj", "-save-temps=cwd", "-time", "-H",
    "-traditional", "-traditional-cpp", "-qopenmp",
];

const SYNONYMS: &[(&str, &str)] = &[
    ("-export-dynamic", "-rdynamic"),
    ("-pthreads", "-pthread"),
    ("-KPIC", "-fPIC"),
    ("-no-ansi-alias", "-fno-strict-aliasing"),
    ("-prof-gen", "-fprofile-generate"),
    ("-prof-use", "-fprofile-use"),
    ("-w0", "-w"),
];

pub fn recognize(option: &str) -> Option<Foreign> {
    let is_numbers = |list: &str| list.split(',').all(|number| number.parse::<u32>().is_ok());
    let numbers_a_warning = ["-wd", "-we", "-ww"].iter().any(|name| option.strip_prefix(name).is_some_and(is_numbers));
    if IGNORED_WITH_NEXT_WORD.contains(&option) {
        Some(Foreign::IgnoredWithNextWord)
    } else if IGNORED.contains(&option)
        || IGNORED_PREFIXES.iter().any(|name| option.starts_with(name))
        || numbers_a_warning
    {
        Some(Foreign::Ignored)
    } else if IGNORED_WITH_WARNING.contains(&option) {
        Some(Foreign::IgnoredWithWarning)
    } else {
        SYNONYMS.iter().find(|(name, _)| *name == option).map(|(_, own)| Foreign::Synonym(own))
    }
}
