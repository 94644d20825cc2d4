//! Tables of numbers, and their form as text.

#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    Number(f64),
    /// Not measured.
    Empty,
    /// Whatever is computed from a failure is a failure too.
    Failed,
}

impl Cell {
    pub fn number(self) -> Option<f64> {
        let Cell::Number(number) = self else { return None };
        Some(number)
    }

    pub fn over(self, divisor: Cell) -> Cell {
        match (self, divisor) {
            (Cell::Number(top), Cell::Number(bottom)) => Cell::Number(top / bottom),
            (Cell::Empty, _) | (_, Cell::Empty) => Cell::Empty,
            _ => Cell::Failed,
        }
    }

    /// The geometric mean.
    pub fn mean(cells: impl Iterator<Item = Cell>) -> Cell {
        let cells: Vec<_> = cells.filter(|cell| *cell != Cell::Empty).collect();
        match cells.iter().map(|cell| cell.number().map(f64::ln)).sum::<Option<f64>>() {
            None => Cell::Failed,
            Some(_) if cells.is_empty() => Cell::Empty,
            Some(sum) => Cell::Number((sum / cells.len() as f64).exp()),
        }
    }
}

pub type Row = (String, Vec<Cell>);

pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
    pub has_chart: bool,
    decimals: usize,
}

impl Table {
    /// Leaves out the rows and columns in which nothing was measured.
    pub fn new<'a>(title: &str, columns: impl IntoIterator<Item = &'a str>, rows: impl Iterator<Item = Row>) -> Table {
        let mut rows: Vec<_> = rows.filter(|row| row.1.iter().any(|cell| *cell != Cell::Empty)).collect();
        let mut columns: Vec<_> = columns.into_iter().map(str::to_owned).collect();
        for index in (0..columns.len()).rev() {
            if rows.iter().all(|row| row.1[index] == Cell::Empty) {
                columns.remove(index);
                rows.iter_mut().for_each(|row| _ = row.1.remove(index));
            }
        }
        Table { title: title.to_owned(), columns, rows, has_chart: false, decimals: 2 }
    }

    pub fn with_means(mut self) -> Table {
        let means = (0..self.columns.len()).map(|index| Cell::mean(self.rows.iter().map(|row| row.1[index]))).collect();
        self.rows.push(("mean".to_owned(), means));
        self
    }

    pub fn with_chart(self) -> Table {
        Table { has_chart: true, ..self }
    }

    pub fn with_decimals(self, decimals: usize) -> Table {
        Table { decimals, ..self }
    }

    /// The heading and the rows, each with its label first.
    pub fn lines(&self) -> Vec<Vec<String>> {
        let show = |cell: &Cell| match cell {
            Cell::Number(number) => format!("{number:.*}", self.decimals),
            Cell::Empty => String::new(),
            Cell::Failed => "FAILED".to_owned(),
        };
        let heading = [String::new()].into_iter().chain(self.columns.iter().cloned()).collect();
        let row = |(label, cells): &Row| [label.clone()].into_iter().chain(cells.iter().map(show)).collect();
        [heading].into_iter().chain(self.rows.iter().map(row)).collect()
    }

    fn text(&self) -> String {
        let mut lines = self.lines();
        let width = |index: usize| lines.iter().map(|line| line[index].chars().count()).fold(3, usize::max);
        let widths: Vec<_> = (0..=self.columns.len()).map(width).collect();
        let rule = |(index, width): (usize, &usize)| "-".repeat(width - 1) + if index == 0 { "-" } else { ":" };
        lines.insert(1, widths.iter().enumerate().map(rule).collect());
        let mut text = format!("## {}\n\n", self.title);
        for line in lines {
            text += &format!("| {:1$} |", line[0], widths[0]);
            text.extend(line.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |")));
            text.push('\n');
        }
        text + "\n"
    }
}

pub struct Page {
    pub notes: Vec<String>,
    pub tables: Vec<Table>,
}

impl Page {
    pub fn new(notes: Vec<String>, mut tables: Vec<Table>) -> Page {
        tables.retain(|table| !table.columns.is_empty());
        Page { notes, tables }
    }

    /// Markdown that is aligned for a terminal. The notes and the first table, the summary, come last and stay in view.
    pub fn text(&self) -> String {
        let tables = self.tables.iter().skip(1).chain(self.tables.first()).map(Table::text);
        tables.chain(self.notes.iter().map(|note| format!("- {note}\n"))).collect()
    }
}
