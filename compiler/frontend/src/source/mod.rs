//! Where tokens come from. Every file that is read gets a range of one space of offsets, so that a [`Location`]
//! is two integers, and lines and columns are worked out only when someone asks.

mod encoding;

use std::num::NonZeroU32;
use std::sync::Arc;

pub use encoding::Text;

use crate::name::Name;

/// Where a token was spelled, and the macro expansion that brought it to its place.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Location {
    pub offset: u32,
    pub expansion: Option<ExpansionId>,
}

impl Location {
    pub fn in_file(offset: u32) -> Location {
        Location { offset, expansion: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct ExpansionId(NonZeroU32);

#[derive(Clone, Copy)]
pub struct Expansion {
    pub macro_name: Name,
    pub site: Location,
    /// The offset of the outermost invocation, which is in the text of a file.
    root: u32,
}

/// One reading of a file. A header that is included twice has two.
pub struct SourceFile {
    pub text: Arc<Text>,
    pub base: u32,
    /// The offset of the `#include` that asked for it.
    pub included_at: Option<u32>,
    /// The file's own name, then each change made by `#line`.
    marks: Vec<LineMark>,
}

struct LineMark {
    physical_line: u32,
    line: u32,
    name: Arc<str>,
    is_system: bool,
}

/// A place as the user knows it. Lines and columns count from 1.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub file_index: usize,
    pub name: &'a Arc<str>,
    pub line: u32,
    pub column: u32,
    pub is_system: bool,
    pub line_text: &'a [u8],
}

#[derive(Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
    expansions: Vec<Expansion>,
}

impl SourceMap {
    pub fn total_bytes(&self) -> usize {
        self.files.last().map_or(0, |file| file.base as usize + file.text.bytes.len())
    }

    /// Returns the offset of the file's first byte.
    pub fn add_file(&mut self, name: &str, text: Arc<Text>, included_at: Option<u32>, is_system: bool) -> u32 {
        let base = self.total_bytes() as u32;
        let marks = vec![LineMark { physical_line: 0, line: 1, name: name.into(), is_system }];
        self.files.push(SourceFile { text, base, included_at, marks });
        base
    }

    pub fn file(&self, index: usize) -> &SourceFile {
        &self.files[index]
    }

    /// Gives a number, and perhaps a file name, to the line after the one that holds `offset`.
    pub fn renumber_after(&mut self, offset: u32, line: u32, name: Option<Arc<str>>, is_system: bool) {
        let name = name.unwrap_or_else(|| self.place(offset).name.clone());
        let (index, physical_line) = self.physical_line(offset);
        self.files[index].marks.push(LineMark { physical_line: physical_line + 1, line, name, is_system });
    }

    pub fn add_expansion(&mut self, macro_name: Name, site: Location) -> Option<ExpansionId> {
        self.expansions.push(Expansion { macro_name, site, root: self.root(site) });
        NonZeroU32::new(self.expansions.len() as u32).map(ExpansionId)
    }

    pub fn expansion(&self, id: ExpansionId) -> Expansion {
        self.expansions[id.0.get() as usize - 1]
    }

    /// The offset of the text that the user wrote to get this token: the token, or a macro's name.
    pub fn root(&self, location: Location) -> u32 {
        location.expansion.map_or(location.offset, |id| self.expansion(id).root)
    }

    pub fn root_place(&self, location: Location) -> Place<'_> {
        self.place(self.root(location))
    }

    pub fn place(&self, offset: u32) -> Place<'_> {
        let (file_index, physical_line) = self.physical_line(offset);
        let file = &self.files[file_index];
        let mark = &file.marks[file.marks.partition_point(|mark| mark.physical_line <= physical_line) - 1];
        let starts = &file.text.line_starts[physical_line as usize..];
        let end = starts.get(1).map_or(file.text.bytes.len(), |&next| next as usize);
        Place {
            file_index,
            name: &mark.name,
            line: mark.line.wrapping_add(physical_line - mark.physical_line),
            column: offset - file.base - starts[0] + 1,
            is_system: mark.is_system,
            line_text: &file.text.bytes[starts[0] as usize..end],
        }
    }

    fn physical_line(&self, offset: u32) -> (usize, u32) {
        let index = self.files.partition_point(|file| file.base <= offset) - 1;
        let file = &self.files[index];
        (index, file.text.line_starts.partition_point(|&start| start <= offset - file.base) as u32 - 1)
    }
}
