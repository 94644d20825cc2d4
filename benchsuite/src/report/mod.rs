//! Turns results into a page of tables.

mod grid;
mod html;
mod metric;
mod page;
mod thesis;

use self::grid::Grid;
use self::metric::{COMPILE_TIME, COST, Metric, QEMU_SPEED, SIMULATOR_SPEED, SIZE};
use self::page::{Cell, Page, Table};
use crate::build::WITHOUT;
use crate::results::Results;
use crate::target::name_of;

/// Each is a title and a quotient: a metric of one build over that of another.
const HEADLINES: [(&str, Metric, &str, &str); 10] = [
    ("O vs gcc", COST, "gcc", "O"),
    ("profile vs gcc", COST, "gcc", "profile"),
    ("profile vs gcc-profile", COST, "gcc-profile", "profile"),
    ("O vs clang", COST, "clang", "O"),
    ("O vs O0", COST, "O0", "O"),
    ("profile vs O", COST, "O", "profile"),
    ("size, profile / O", SIZE, "profile", "O"),
    ("time, probed / O", COST, "probed", "O"),
    ("compiling, O vs gcc", COMPILE_TIME, "gcc", "O"),
    ("compiling, O0 vs gcc-O0", COMPILE_TIME, "gcc-O0", "O0"),
];

pub fn of_run(results: &Results) -> Page {
    let grids = Grid::all(results);
    let mut tables = vec![summary(&grids)];
    for grid in &grids {
        tables.extend(details(grid));
        tables.push(without_passes(grid));
    }
    tables.extend(thesis::tables(&grids));
    let mut notes = vec![
        format!("Command: benchsuite/run {}", results.command),
        format!("Host: {}", results.processor),
        format!("Compilers: {}", results.compilers.join("; ")),
    ];
    notes.extend(problems(results));
    Page::new(notes, tables)
}

pub fn comparison(before: &Results, after: &Results) -> Page {
    let mut tables = Vec::new();
    for grid in Grid::all(after) {
        let old = Grid { results: before, ..grid.clone() };
        let builds: Vec<_> = grid.builds().into_iter().filter(|build| old.builds().contains(build)).collect();
        let mut compare = |what: &str, metric, top: &Grid, bottom: &Grid| {
            let cell =
                |program: &str, build: &str| top.cell(metric, program, build).over(bottom.cell(metric, program, build));
            tables.push(grid.table(what, &builds, cell).with_means());
        };
        compare("speed, after / before", COST, &old, &grid);
        compare("code size, after / before", SIZE, &grid, &old);
        compare("compile time, after / before", COMPILE_TIME, &grid, &old);
    }
    let mut page = Page::new(problems(after).collect(), tables);
    if page.tables.is_empty() {
        page.notes.push("The two files have no build in common.".to_owned());
    }
    page
}

fn problems(results: &Results) -> impl Iterator<Item = String> {
    let missing = results.missing_peers.iter().map(|peer| format!("MISSING PEER {peer}"));
    missing.chain(results.failures.iter().map(|failure| {
        let case = &failure.case;
        format!("FAILED {} {} {}: {}", name_of(case.target), case.program, case.build, failure.reason)
    }))
}

fn summary(grids: &[Grid]) -> Table {
    let row = |&(title, metric, top, bottom): &(&str, Metric, &str, &str)| {
        (title.to_owned(), grids.iter().map(|grid| grid.mean_ratio(metric, top, bottom)).collect())
    };
    let columns: Vec<_> = grids.iter().map(|grid| format!("{} {}", name_of(grid.target), grid.group)).collect();
    let title = "Geometric means; \"A vs B\" is how many times as fast A is as B";
    Table::new(title, columns.iter().map(String::as_str), HEADLINES.iter().map(row))
}

fn details(grid: &Grid) -> Vec<Table> {
    let builds: Vec<_> = grid.builds().into_iter().filter(|build| !build.contains(WITHOUT)).collect();
    let Some(&base) = ["gcc", "O"].iter().find(|build| builds.contains(build)).or(builds.first()) else {
        return Vec::new();
    };
    let plain = |what: &str, metric| grid.table(what, &builds, |program, build| grid.cell(metric, program, build));
    let speed = |what: &str, metric| {
        let cell = |program: &str, build: &str| grid.ratio(metric, program, base, build);
        grid.table(&format!("{what} relative to {base}"), &builds, cell).with_means()
    };
    let mut tables = vec![speed("speed", COST).with_chart()];
    if grid.target.is_native() {
        tables.push(plain("median processor time in ms", |it| Some(it.run.cost() * 1e3)).with_decimals(0));
        tables.push(plain("spread of the times in ±%", |it| Some(it.run.spread()? * 1e2)).with_decimals(1));
    } else {
        tables.push(plain("millions of cycles", |it| Some(it.run.cost() / 1e6)));
        tables.push(speed("speed with cache misses,", |it| Some(it.run.simulation()?.cycles_with_cache_misses as f64)));
        tables.push(plain("simulator's speed in millions of instructions a second", SIMULATOR_SPEED).with_decimals(0));
        tables.push(plain("QEMU's speed, likewise", QEMU_SPEED).with_decimals(0));
    }
    tables.extend([
        plain("code in KiB", |it| Some(it.code_bytes as f64 / 1024.0)).with_means().with_decimals(1),
        plain("compile time in s", COMPILE_TIME).with_means(),
        plain("compiler's memory in MiB", |it| Some(it.compilation.peak_bytes as f64 / 1048576.0)).with_decimals(0),
    ]);
    tables
}

/// A row for each pass that was switched off.
fn without_passes(grid: &Grid) -> Table {
    let programs = grid.programs();
    let rows = grid.builds().into_iter().filter_map(|build| {
        let (level, pass) = build.split_once(WITHOUT)?;
        let mut cells: Vec<Cell> = programs.iter().map(|program| grid.ratio(COST, program, build, level)).collect();
        cells.extend([grid.mean_ratio(COST, build, level), grid.mean_ratio(SIZE, level, build)]);
        Some((format!("{pass} at {level}"), cells))
    });
    let columns = programs.iter().copied().chain(["mean", "size"]);
    Table::new(&format!("{}: speed with a pass, relative to without", grid.name()), columns, rows).with_decimals(3)
}
