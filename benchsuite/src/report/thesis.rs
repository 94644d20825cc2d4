//! Tables 5.3 to 5.5 of Scott Mahlke's thesis on the IMPACT-I optimizer, beside our figures for the same machine.

use super::grid::Grid;
use super::metric::{COST, Metric, SIZE};
use super::page::{Cell, Table};
use crate::target::{Target, name_of};

/// For each program: the speed of GCC 1.37, of local and of all classical optimizations, relative to MIPS's compiler;
/// then the speed and the size with a profile, relative to without.
const FIGURES: [(&str, [f64; 5]); 13] = [
    ("cccp", [0.99, 1.04, 1.08, 1.04, 1.03]),
    ("cmp", [0.99, 1.00, 1.05, 1.42, 1.11]),
    ("compress", [0.96, 0.96, 1.02, 1.11, 1.01]),
    ("eqn", [0.98, 0.95, 1.08, 1.25, 1.10]),
    ("eqntott", [0.78, 0.64, 1.04, 1.16, 1.00]),
    ("espresso", [0.89, 0.91, 1.02, 1.03, 1.07]),
    ("grep", [0.84, 0.90, 1.03, 1.21, 1.09]),
    ("lex", [0.98, 0.97, 1.01, 1.01, 1.08]),
    ("mpla", [0.92, 0.89, 1.06, 1.18, 1.13]),
    ("tbl", [0.95, 0.96, 1.02, 1.03, 1.06]),
    ("wc", [0.90, 1.01, 1.04, 1.32, 1.01]),
    ("xlisp", [0.86, 1.03, 1.13, 1.16, 1.20]),
    ("yacc", [0.91, 0.88, 1.01, 1.08, 1.09]),
];

/// A column of the thesis, and the quotient of ours that answers it.
struct Pair {
    name: &'static str,
    theirs: fn([f64; 5]) -> f64,
    ours: (Metric, &'static str, &'static str),
}

/// We have no compiler from MIPS, so table 5.3 is restated relative to its column for GCC.
const TABLES: [(&str, &[Pair]); 3] = [
    (
        "5.3, speed of classical optimization relative to the GCC of the day",
        &[
            Pair { name: "local", theirs: |[gcc, local, ..]| local / gcc, ours: (COST, "gcc", "local") },
            Pair { name: "all", theirs: |[gcc, _, all, ..]| all / gcc, ours: (COST, "gcc", "O") },
        ],
    ),
    (
        "5.4, speed with a profile relative to without",
        &[Pair { name: "profile", theirs: |[.., speed, _]| speed, ours: (COST, "O", "profile") }],
    ),
    (
        "5.5, code size with a profile relative to without",
        &[Pair { name: "profile", theirs: |[.., size]| size, ours: (SIZE, "profile", "O") }],
    ),
];

pub fn tables(grids: &[Grid]) -> Vec<Table> {
    let Some(target) = grids.iter().map(|grid| grid.target).find(|it| matches!(it, Target::Mips | Target::Mipsel))
    else {
        return Vec::new();
    };
    let table = |(title, pairs): (&str, &[Pair])| {
        let rows = FIGURES.iter().filter_map(|&(program, figures)| {
            let grid = grids.iter().find(|grid| grid.target == target && grid.programs().contains(&program))?;
            let cells = pairs.iter().flat_map(|Pair { theirs, ours: (metric, top, bottom), .. }| {
                let ours = grid.ratio(*metric, program, top, bottom);
                [if ours == Cell::Empty { ours } else { Cell::Number(theirs(figures)) }, ours]
            });
            Some((program.to_owned(), cells.collect()))
        });
        let columns: Vec<_> =
            pairs.iter().flat_map(|pair| ["thesis", "icc"].map(|whose| format!("{whose} {}", pair.name))).collect();
        let title =
            format!("{}: the thesis's table {title} (of our programs, only espresso is the original)", name_of(target));
        Table::new(&title, columns.iter().map(String::as_str), rows).with_means().with_chart()
    };
    TABLES.map(table).into()
}
