//! The results of one group of programs on one target, by program and build.

use super::metric::Metric;
use super::page::{Cell, Table};
use crate::results::{Case, Results};
use crate::target::{Target, name_of};

#[derive(Clone)]
pub struct Grid<'a> {
    pub results: &'a Results,
    pub target: Target,
    pub group: &'a str,
}

fn cases(results: &Results) -> impl Iterator<Item = &Case> {
    results.measurements.iter().map(|it| &it.case).chain(results.failures.iter().map(|it| &it.case))
}

/// In the order of first appearance.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

impl<'a> Grid<'a> {
    pub fn all(results: &'a Results) -> Vec<Self> {
        let keys = distinct(cases(results).map(|case| (case.target, &*case.group)));
        keys.into_iter().map(|(target, group)| Grid { results, target, group }).collect()
    }

    pub fn name(&self) -> String {
        format!("{}, {} programs", name_of(self.target), self.group)
    }

    fn holds(&self, case: &Case) -> bool {
        case.target == self.target && case.group == self.group
    }

    pub fn programs(&self) -> Vec<&'a str> {
        distinct(cases(self.results).filter(|case| self.holds(case)).map(|case| &*case.program))
    }

    pub fn builds(&self) -> Vec<&'a str> {
        distinct(cases(self.results).filter(|case| self.holds(case)).map(|case| &*case.build))
    }

    pub fn cell(&self, metric: Metric, program: &str, build: &str) -> Cell {
        let is_wanted = |case: &Case| self.holds(case) && case.program == program && case.build == build;
        if self.results.failures.iter().any(|failure| is_wanted(&failure.case)) {
            return Cell::Failed;
        }
        self.results
            .measurements
            .iter()
            .find(|it| is_wanted(&it.case))
            .and_then(metric)
            .map_or(Cell::Empty, Cell::Number)
    }

    pub fn ratio(&self, metric: Metric, program: &str, top: &str, bottom: &str) -> Cell {
        self.cell(metric, program, top).over(self.cell(metric, program, bottom))
    }

    pub fn mean_ratio(&self, metric: Metric, top: &str, bottom: &str) -> Cell {
        Cell::mean(self.programs().iter().map(|program| self.ratio(metric, program, top, bottom)))
    }

    /// A row for each program, and a column for each of `builds`.
    pub fn table(&self, what: &str, builds: &[&str], cell: impl Fn(&str, &str) -> Cell) -> Table {
        let row = |program: &str| (program.to_owned(), builds.iter().map(|build| cell(program, build)).collect());
        Table::new(&format!("{}: {what}", self.name()), builds.iter().copied(), self.programs().into_iter().map(row))
    }
}
