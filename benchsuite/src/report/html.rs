//! A page as one self-contained HTML file, with bar charts.

use super::page::{Page, Table};

const STYLE: &str = "
body { font: 15px system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; color: #222 }
h2 { font-size: 1.05em; margin-top: 2em }
li { white-space: pre-wrap }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2em .8em; border-bottom: 1px solid #ddd; text-align: right }
th:first-child, td:first-child { text-align: left }
svg { width: 100%; font-size: 12px; margin-bottom: 1em }
.key { display: inline-block; width: .8em; height: .8em; margin: 0 .3em 0 1em }";

const COLORS: [&str; 10] =
    ["#bbb", "#9ecae1", "#4292c6", "#bcbddc", "#08306b", "#fdae6b", "#d94801", "#74c476", "#8c6d31", "#e377c2"];

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 200.0;
const MARGIN: f64 = 36.0;

impl Page {
    pub fn html(&self) -> String {
        let notes: String = self.notes.iter().map(|note| element("li", note)).collect();
        let tables: String = self.tables.iter().map(section).collect();
        format!(
            "<!doctype html>\n<html lang=en><meta charset=utf-8><title>icc benchmarks</title><style>{STYLE}</style>\n\
             <h1>icc benchmarks</h1><ul>{notes}</ul>\n{tables}</html>\n"
        )
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape(text))
}

fn section(table: &Table) -> String {
    let mut html = element("h2", &table.title);
    html.extend(table.has_chart.then(|| legend(table) + &chart(table)));
    html += "<table>\n";
    for (index, line) in table.lines().iter().enumerate() {
        let cells: String = line.iter().map(|cell| element(if index == 0 { "th" } else { "td" }, cell)).collect();
        html += &format!("<tr>{cells}</tr>\n");
    }
    html + "</table>\n"
}

fn legend(table: &Table) -> String {
    let key = |(name, color): (&String, &&str)| format!("<i class=key style='background:{color}'></i>{}", escape(name));
    format!("<p>{}</p>", table.columns.iter().zip(COLORS.iter().cycle()).map(key).collect::<String>())
}

/// A cluster of bars for each row, over a line at every quarter.
fn chart(table: &Table) -> String {
    let highest = table.rows.iter().flat_map(|row| &row.1).filter_map(|cell| cell.number()).fold(1.0, f64::max);
    let step = 0.25 * (highest / 2.5).ceil();
    let steps = (highest / step).ceil().min(10.0);
    let y_of = |value: f64| HEIGHT * (1.0 - value / (steps * step));
    let mut svg = format!("<svg role=img viewBox='-{MARGIN} -10 {} {}'>\n", WIDTH + MARGIN, HEIGHT + MARGIN);
    for value in (0..=steps as u32).map(|index| f64::from(index) * step) {
        let (y, color) = (y_of(value), if value == 1.0 { "#444" } else { "#e4e4e4" });
        svg += &format!(
            "<path d='M0 {y:.1}h{WIDTH}' stroke='{color}'/><text x='-{MARGIN}' y='{y:.1}'>{value:.2}</text>\n"
        );
    }
    let cluster = WIDTH / table.rows.len() as f64;
    let bar = cluster / (table.columns.len() + 2) as f64;
    for (place, (label, cells)) in table.rows.iter().enumerate() {
        let left = place as f64 * cluster;
        for (index, value) in cells.iter().enumerate().filter_map(|(index, cell)| Some((index, cell.number()?))) {
            let (x, y, color) = (left + (index + 1) as f64 * bar, y_of(value), COLORS[index % COLORS.len()]);
            let hint = element("title", &format!("{label}, {}: {value:.3}", table.columns[index]));
            svg += &format!("<path d='M{x:.1} {y:.1}h{bar:.1}V{HEIGHT}H{x:.1}z' fill='{color}'>{hint}</path>\n");
        }
        let (x, y) = (left + cluster / 2.0, HEIGHT + 16.0);
        svg += &format!("<text x='{x:.1}' y='{y}' text-anchor='middle'>{}</text>\n", escape(label));
    }
    svg + "</svg>\n"
}
