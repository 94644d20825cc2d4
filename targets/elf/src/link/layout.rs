//! Gathers input sections into output sections, and gives those their addresses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::{Program, SectionId};
use super::{LinkOptions, OutputFormat};
use crate::object_file::ObjectSection;
use crate::{Error, ObjectFormat, Result, SectionKind};

/// The output sections in the order of their addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Area {
    Code,
    ReadOnly,
    InitArray,
    FiniArray,
    Data,
    SmallData,
    SmallZeroed,
    Zeroed,
    Metadata,
}

/// `_gp` lies this far into the small data, so that signed 16-bit offsets cover nearly 64 KiB of it.
const GLOBAL_POINTER_OFFSET: u64 = 0x7ff0;
const LARGEST_CONTENTS: u64 = 1 << 31;
/// Without a limit, a few bytes of input that ask for huge alignments could make gigabytes of output.
const MOST_PADDING: u64 = 1 << 26;

pub(super) struct Layout {
    pub sections: Vec<ObjectSection>,
    areas: Vec<Area>,
    placements: FxHashMap<SectionId, (usize, u64)>,
    /// The bytes of the file that alignment has taken so far.
    padding: u64,
}

impl Layout {
    pub fn new(
        format: &ObjectFormat,
        program: &Program,
        live: &FxHashSet<SectionId>,
        options: &LinkOptions,
    ) -> Result<Self> {
        // A raw image is entered at its first byte, so the entry point's section leads.
        let entry = program.global(&options.entry).and_then(|symbol| program.home(symbol));
        let mut inputs = Vec::new();
        for (id, section) in program.sections().filter(|(id, _)| live.contains(id)) {
            let Some((area, name)) = destination(section) else {
                return Err(Error::new(format!("{}: thread-local storage is not supported", program.describe(id, 0))));
            };
            let holds_entry = |id| entry.is_some_and(|entry| destination(program.section(entry)) == id);
            // The program's code stays in one piece, ahead of even the library's cold code.
            let is_library_code = area == Area::Code && program.is_in_library(id);
            let rank = if is_library_code { u32::MAX } else { priority(section) };
            inputs.push(((area, !holds_entry(Some((area, name))), name, Some(id) != entry, rank), id));
        }
        inputs.sort();

        let mut layout = Self { sections: Vec::new(), areas: Vec::new(), placements: FxHashMap::default(), padding: 0 };
        for ((area, _, name, ..), id) in inputs {
            layout.place(area, name, id, program.section(id))?;
        }
        layout.assign_addresses(format, options)?;
        Ok(layout)
    }

    fn place(&mut self, area: Area, name: &str, id: SectionId, input: &ObjectSection) -> Result<()> {
        if self.areas.last() != Some(&area) || self.sections.last().is_none_or(|last| last.name != name) {
            self.sections.push(ObjectSection::new(name, input.kind));
            self.areas.push(area);
        }
        let index = self.sections.len() - 1;
        let output = &mut self.sections[index];
        let start = aligned(output.size, input, &mut self.padding)?;
        (output.size, output.align) = (start + input.size, output.align.max(input.align));
        if output.size > LARGEST_CONTENTS {
            return Err(Error::new(format!("section {name} is larger than the limit of {LARGEST_CONTENTS} bytes")));
        }
        if !output.kind.is_zeroed() {
            output.data.resize(start as usize, 0);
            output.data.extend_from_slice(&input.data);
        }
        self.placements.insert(id, (index, start));
        Ok(())
    }

    fn assign_addresses(&mut self, format: &ObjectFormat, options: &LinkOptions) -> Result<()> {
        let code_start = options.load_address.map_or(format.load_address, u64::from);
        let mut address = code_start;
        let mut code_end = None;
        for (section, &area) in self.sections.iter_mut().zip(&self.areas).filter(|entry| *entry.1 != Area::Metadata) {
            if area > Area::ReadOnly && code_end.is_none() {
                code_end = Some(address);
                // An operating system protects whole pages, so the data starts on a page of its own.
                let gap = if options.format == OutputFormat::Elf { format.page_size } else { 0 };
                address = options.data_address.map_or(address + gap, u64::from);
            }
            section.address = aligned(address, section, &mut self.padding)?;
            address = section.address + section.size;
            if address > 1 << 32 {
                return Err(Error::new(format!("section {} does not fit in the address space", section.name)));
            }
        }
        match (options.data_address, code_end) {
            (Some(data), Some(code_end)) if u64::from(data) < code_end && address > code_start => {
                Err(Error::new("the data overlaps the code"))
            }
            _ => Ok(()),
        }
    }

    /// The output section that holds an input section, and the offset there.
    pub fn placement(&self, id: SectionId) -> Option<(usize, u64)> {
        self.placements.get(&id).copied()
    }

    fn end_of(&self, area: Area) -> u64 {
        let last = self.areas.iter().rposition(|&other| other <= area);
        last.map_or(0, |last| self.sections[last].address + self.sections[last].size)
    }

    fn start_of(&self, area: Area) -> u64 {
        let first = self.areas.iter().position(|&other| other >= area && other != Area::Metadata);
        first.map_or_else(|| self.end_of(area), |first| self.sections[first].address)
    }

    /// The start and end of an area, which are equal if it is absent.
    fn bounds(&self, area: Area) -> (u64, u64) {
        let end = self.end_of(area);
        (if self.areas.contains(&area) { self.start_of(area) } else { end }, end)
    }

    /// The value of a symbol that the linker defines when the program does not.
    pub fn provided_symbol(&self, name: &str) -> Option<u64> {
        Some(match name {
            "__executable_start" | "_ftext" => self.start_of(Area::Code),
            "etext" | "_etext" | "__etext" => self.end_of(Area::Code),
            "__init_array_start" => self.bounds(Area::InitArray).0,
            "__init_array_end" => self.bounds(Area::InitArray).1,
            "__fini_array_start" => self.bounds(Area::FiniArray).0,
            "__fini_array_end" => self.bounds(Area::FiniArray).1,
            "_gp" => self.start_of(Area::SmallData) + GLOBAL_POINTER_OFFSET,
            "edata" | "_edata" => self.end_of(Area::SmallData),
            "__bss_start" | "_fbss" => self.start_of(Area::SmallZeroed),
            "end" | "_end" => self.end_of(Area::Zeroed),
            _ => {
                let (name, is_end) = bounded_section(name)?;
                let section = self.sections.iter().find(|section| section.name == name)?;
                section.address + if is_end { section.size } else { 0 }
            }
        })
    }
}

/// Where `section` can start, from `end` on. The gap is added to `padding`, unless it takes no room in the file.
fn aligned(end: u64, section: &ObjectSection, padding: &mut u64) -> Result<u64> {
    let start = end.next_multiple_of(section.align);
    *padding += if section.kind.is_zeroed() { 0 } else { start - end };
    if *padding > MOST_PADDING {
        let name = &section.name;
        return Err(Error::new(format!(
            "aligning section {name} exceeds the limit of {MOST_PADDING} bytes of padding"
        )));
    }
    Ok(start)
}

/// For `__start_NAME` and `__stop_NAME`: the section's name, and whether the symbol marks its end.
pub(super) fn bounded_section(symbol: &str) -> Option<(&str, bool)> {
    let start = symbol.strip_prefix("__start_").map(|name| (name, false));
    start.or_else(|| Some((symbol.strip_prefix("__stop_")?, true)))
}

/// The area and name of the output section for `section`. `.text.main` goes to `.text`; other names are kept.
fn destination(section: &ObjectSection) -> Option<(Area, &str)> {
    let name = section.name.as_str();
    let stem = name.match_indices('.').nth(1).map_or(name, |(dot, _)| &name[..dot]);
    Some(match (section.kind, stem) {
        (SectionKind::ThreadData | SectionKind::ThreadZeroed, _) => return None,
        (SectionKind::InitArray, _) | (SectionKind::Data, ".ctors") => (Area::InitArray, ".init_array"),
        (SectionKind::FiniArray, _) | (SectionKind::Data, ".dtors") => (Area::FiniArray, ".fini_array"),
        (SectionKind::Data | SectionKind::ReadOnly, ".sdata" | ".lit4" | ".lit8") => (Area::SmallData, ".sdata"),
        (SectionKind::Zeroed, ".sbss") => (Area::SmallZeroed, stem),
        (SectionKind::Zeroed, _) => (Area::Zeroed, stem),
        (SectionKind::Code, _) => (Area::Code, stem),
        (SectionKind::ReadOnly, _) => (Area::ReadOnly, stem),
        (SectionKind::Data, _) => (Area::Data, stem),
        (SectionKind::Metadata, _) => (Area::Metadata, name),
    })
}

/// Orders input sections: constructors by the number in their name, and code by how often it runs.
fn priority(section: &ObjectSection) -> u32 {
    let mut parts = section.name.split('.').skip(1);
    match (parts.next(), parts.next()) {
        (Some("init_array" | "fini_array"), Some(number)) => number.parse().unwrap_or(u32::MAX),
        (Some("ctors" | "dtors"), Some(number)) => number.parse::<u16>().map_or(u32::MAX, |it| u32::from(!it)),
        (Some("text"), Some("unlikely")) => 0,
        (Some("text"), Some("hot")) => 1,
        _ => u32::MAX,
    }
}
