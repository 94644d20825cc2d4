//! Valid inputs with seeded damage must not make any parser panic. `scripts/fuzz` goes much further.

#[path = "support/parsers.rs"]
mod parsers;
mod support;

use support::{Folder, Random};

/// `recipe` is one of those in `fuzz/seeds`.
fn damage(recipe: &str, parser: fn(&[u8])) {
    let folder = Folder::new();
    folder.run(&format!("$ROOT/fuzz/seeds {recipe}"));
    let (seeds, mut random): (Vec<_>, _) = (folder.names().iter().map(|name| folder.read(name)).collect(), Random(1));
    for round in 0..600 {
        let mut input = random.pick(&seeds);
        for _ in 0..=random.below(3) {
            let (at, from, length) = (random.below(input.len() - 16), random.below(input.len() - 16), random.below(16));
            match random.below(3) {
                0 => input[at] = random.below(256) as u8,
                1 => input.copy_within(from..from + length, at),
                _ => drop(input.drain(at..at + length)),
            }
        }
        assert!(std::panic::catch_unwind(|| parser(&input)).is_ok(), "{recipe}, round {round}");
    }
}

macro_rules! tests {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            damage(stringify!($name), parsers::$name);
        }
    )*};
}
tests!(preprocessor c lcode assembler linker loader profile);
