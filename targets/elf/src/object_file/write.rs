//! Writes an [`ObjectFile`] as a relocatable object or as an executable.

use std::collections::BTreeMap;

use object::write::elf::{Encoder, FileHeader, FileHeaderLayout, ProgramHeader, Rel, SectionHeader, Sym};
use object::{Endianness, elf};

use super::{Definition, ObjectFile, ObjectSection, ObjectSymbol, Relocation};
use crate::{Addends, Binding, Error, ObjectFormat, Range, Result, SectionKind, SymbolType};

impl ObjectFile {
    /// In an executable, the loaded sections must be in the order of their addresses, writable ones last.
    pub(crate) fn write(mut self, format: &ObjectFormat) -> Result<Vec<u8>> {
        if format.addends == Addends::InPlace {
            self.sections.iter_mut().try_for_each(|section| store_addends(format, section)).map_err(Error::new)?;
        }
        let encoder = Encoder::new(format.endianness, format.is_64, elf::Machine(format.machine));
        let mut writer = Writer { format, encoder, bytes: Vec::new(), headers: Vec::new(), section_names: vec![0] };

        // The file header, and at most three segments. The headers are written last, over this space.
        let program_headers = if self.entry.is_some() { 3 * encoder.program_header_size() } else { 0 };
        writer.bytes.resize((encoder.file_header_size() + program_headers) as usize, 0);
        let mut segments = Vec::new();
        for section in &self.sections {
            let is_loaded = self.entry.is_some() && section.kind != SectionKind::Metadata;
            if is_loaded {
                writer.extend_segments(&mut segments, section);
            }
            writer.section(section, is_loaded);
        }
        if let (Some(_), Some((kind, contents))) = (self.entry, format.abi_segment) {
            segments.push(writer.unmapped_segment(elf::ProgramType(kind), contents));
        }
        let symbol_indices = writer.symbol_table(&self);
        writer.relocations(&self, &symbol_indices);
        writer.finish(self.entry, &segments)
    }
}

struct Writer<'a> {
    format: &'a ObjectFormat,
    encoder: Encoder<Endianness>,
    bytes: Vec<u8>,
    /// Without the null header, so section `n` of the [`ObjectFile`] has ELF index `n + 1`.
    headers: Vec<SectionHeader>,
    section_names: Vec<u8>,
}

impl Writer<'_> {
    fn pad(&mut self, align: u64) -> u64 {
        self.bytes.resize(self.bytes.len().next_multiple_of(align.clamp(1, 16) as usize), 0);
        self.bytes.len() as u64
    }

    /// Adds a section, and returns its ELF index.
    fn add(&mut self, name: &str, header: SectionHeader, data: &[u8]) -> u32 {
        let sh_name = add_string(&mut self.section_names, name);
        let sh_offset = self.pad(header.sh_addralign);
        self.bytes.extend_from_slice(data);
        self.headers.push(SectionHeader { sh_name, sh_offset, sh_size: data.len() as u64, ..header });
        self.headers.len() as u32
    }

    /// Makes room in the file so that `section` can be mapped at its address, and notes it in the right segment.
    fn extend_segments(&mut self, segments: &mut Vec<ProgramHeader>, section: &ObjectSection) {
        let is_writable = !matches!(section.kind, SectionKind::Code | SectionKind::ReadOnly);
        let p_flags = elf::PF_R | if is_writable { elf::PF_W } else { elf::PF_X };
        if segments.last().is_none_or(|segment| segment.p_flags != p_flags) {
            let (end, p_align) = (self.bytes.len() as u64, self.format.page_size);
            let p_offset = end + section.address.wrapping_sub(end) % p_align;
            let (p_type, p_vaddr, p_paddr) = (elf::PT_LOAD, section.address, section.address);
            segments.push(ProgramHeader {
                p_type,
                p_flags,
                p_offset,
                p_vaddr,
                p_paddr,
                p_filesz: 0,
                p_memsz: 0,
                p_align,
            });
            self.bytes.resize(p_offset as usize, 0);
        }
        let Some(segment) = segments.last_mut() else { return };
        let start = section.address - segment.p_vaddr;
        segment.p_memsz = start + section.size;
        if !section.kind.is_zeroed() {
            segment.p_filesz = segment.p_memsz;
            self.bytes.resize((segment.p_offset + start) as usize, 0);
        }
    }

    fn unmapped_segment(&mut self, p_type: elf::ProgramType, contents: &[u8]) -> ProgramHeader {
        let (p_offset, size, p_flags) = (self.pad(8), contents.len() as u64, elf::PF_R);
        self.bytes.extend_from_slice(contents);
        ProgramHeader { p_type, p_flags, p_offset, p_vaddr: 0, p_paddr: 0, p_filesz: size, p_memsz: size, p_align: 8 }
    }

    fn section(&mut self, section: &ObjectSection, is_in_place: bool) {
        let writable = elf::SHF_ALLOC | elf::SHF_WRITE;
        let (sh_type, sh_flags) = match section.kind {
            SectionKind::Code => (elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_EXECINSTR),
            SectionKind::ReadOnly => (elf::SHT_PROGBITS, elf::SHF_ALLOC),
            SectionKind::Data => (elf::SHT_PROGBITS, writable),
            SectionKind::Zeroed => (elf::SHT_NOBITS, writable),
            SectionKind::ThreadData => (elf::SHT_PROGBITS, writable | elf::SHF_TLS),
            SectionKind::ThreadZeroed => (elf::SHT_NOBITS, writable | elf::SHF_TLS),
            SectionKind::InitArray => (elf::SHT_INIT_ARRAY, writable),
            SectionKind::FiniArray => (elf::SHT_FINI_ARRAY, writable),
            SectionKind::Metadata => (elf::SHT_PROGBITS, elf::SectionFlags(0)),
        };
        let sh_offset = self.pad(if is_in_place { 1 } else { section.align });
        self.bytes.extend_from_slice(&section.data);
        self.headers.push(SectionHeader {
            sh_name: add_string(&mut self.section_names, &section.name),
            sh_type,
            sh_flags,
            sh_addr: section.address,
            sh_offset,
            sh_size: section.size,
            sh_addralign: section.align,
            ..SectionHeader::default()
        });
    }

    /// Returns the ELF index of each symbol. ELF wants the local ones first.
    fn symbol_table(&mut self, object: &ObjectFile) -> Vec<u32> {
        let (locals, globals): (Vec<_>, Vec<_>) =
            object.symbols.iter().enumerate().partition(|(_, symbol)| symbol.binding == Binding::Local);
        let (mut table, mut names, mut far_sections) = (Vec::new(), vec![0], vec![0; 4]);
        let mut indices = vec![0; object.symbols.len()];
        self.encoder.null_symbol(&mut table);
        for (&(number, symbol), index) in locals.iter().chain(&globals).zip(1..) {
            indices[number] = index;
            let entry = symbol_entry(object, symbol, add_string(&mut names, &symbol.name));
            let mut far_section = [0; 4];
            self.format.write(&mut far_section, self.encoder.symbol(&mut table, &entry).unwrap_or(0).into());
            far_sections.extend(far_section);
        }
        let names_index = self.headers.len() as u32 + 2;
        let header = self.encoder.symtab_section_header(names_index, locals.len() as u32 + 1);
        let table_index = self.add(".symtab", header, &table);
        self.add(".strtab", self.encoder.strtab_section_header(), &names);
        if far_sections.iter().any(|&byte| byte != 0) {
            self.add(".symtab_shndx", self.encoder.symtab_shndx_section_header(table_index), &far_sections);
        }
        indices
    }

    fn relocations(&mut self, object: &ObjectFile, symbol_indices: &[u32]) {
        let is_rela = self.format.addends == Addends::Explicit;
        for (section, sh_info) in object.sections.iter().zip(1..).filter(|entry| !entry.0.relocations.is_empty()) {
            let mut table = Vec::new();
            for &Relocation { offset, kind, symbol, addend } in &section.relocations {
                let (r_sym, r_type) = (symbol_indices[symbol], elf::RelocationType(kind.number));
                self.encoder.relocation(
                    &mut table,
                    is_rela,
                    &Rel { r_offset: offset, r_sym, r_type, r_addend: addend },
                );
            }
            let sh_link = object.sections.len() as u32 + 1;
            let header = self.encoder.relocation_section_header(is_rela);
            let header = SectionHeader { sh_link, sh_info, sh_flags: elf::SHF_INFO_LINK, ..header };
            self.add(&format!("{}{}", if is_rela { ".rela" } else { ".rel" }, section.name), header, &table);
        }
    }

    fn finish(mut self, entry: Option<u64>, segments: &[ProgramHeader]) -> Result<Vec<u8>> {
        let mut names = self.section_names.clone();
        add_string(&mut names, ".shstrtab");
        let shstrtab_index = self.add(".shstrtab", self.encoder.strtab_section_header(), &names);
        let layout = FileHeaderLayout {
            e_phoff: if segments.is_empty() { 0 } else { self.encoder.file_header_size() },
            segment_num: segments.len() as u32,
            e_shoff: self.pad(8),
            section_num: shstrtab_index + 1,
            shstrtab_index,
        };
        self.encoder.null_section_header(&mut self.bytes, &layout);
        for header in &self.headers {
            self.encoder.section_header(&mut self.bytes, header);
        }
        let header = FileHeader {
            os_abi: elf::ELFOSABI_NONE,
            abi_version: 0,
            e_type: if entry.is_some() { elf::ET_EXEC } else { elf::ET_REL },
            e_machine: elf::Machine(self.format.machine),
            e_entry: entry.unwrap_or(0),
            e_flags: elf::FileFlags(self.format.flags),
        };
        let mut start = Vec::new();
        self.encoder.file_header(&mut start, &header, &layout).map_err(|error| Error::new(error.to_string()))?;
        for segment in segments {
            self.encoder.program_header(&mut start, segment);
        }
        self.bytes[..start.len()].copy_from_slice(&start);
        Ok(self.bytes)
    }
}

fn add_string(table: &mut Vec<u8>, string: &str) -> u32 {
    if string.is_empty() {
        return 0;
    }
    let offset = table.len() as u32;
    table.extend(string.bytes().chain([0]));
    offset
}

fn symbol_entry(object: &ObjectFile, symbol: &ObjectSymbol, st_name: u32) -> Sym {
    let address = object.address_of(symbol).unwrap_or(0);
    let (section, st_shndx, st_value) = match symbol.definition {
        Definition::Undefined => (None, elf::SHN_UNDEF, 0),
        Definition::Absolute(_) => (None, elf::SHN_ABS, address),
        Definition::Common { align } => (None, elf::SHN_COMMON, align),
        Definition::InSection { section, .. } => (Some(section as u32 + 1), elf::SHN_UNDEF, address),
    };
    let binding = match symbol.binding {
        Binding::Local => elf::STB_LOCAL,
        Binding::Global => elf::STB_GLOBAL,
        Binding::Weak => elf::STB_WEAK,
    };
    let kind = match symbol.kind {
        SymbolType::Untyped => elf::STT_NOTYPE,
        SymbolType::Function => elf::STT_FUNC,
        SymbolType::Object => elf::STT_OBJECT,
        SymbolType::ThreadLocal => elf::STT_TLS,
        SymbolType::Section => elf::STT_SECTION,
    };
    let (st_info, st_other) = (elf::SymbolInfo::new(binding, kind), elf::SymbolOther(symbol.visibility as u8));
    Sym { section, st_name, st_info, st_other, st_shndx, st_value, st_size: symbol.size }
}

/// Moves each addend into its field. A linker finds the rest of a high half's addend in the next low half of the
/// same symbol, so each high half moves to just before the low half with the nearest addend.
fn store_addends(format: &ObjectFormat, section: &mut ObjectSection) -> Result<(), String> {
    let relocations = std::mem::take(&mut section.relocations);
    let mut positions = BTreeMap::new();
    for (position, &Relocation { offset, kind, symbol, addend }) in relocations.iter().enumerate() {
        let stored = addend.wrapping_add(kind.bias);
        if kind.field.range == Range::Signed && !kind.field.holds(stored) {
            return Err(format!("the offset {addend} does not fit in {}", kind.name));
        }
        let bytes = section.bytes_at(offset, kind.size)?;
        let word = kind.field.insert(format.read(bytes) as u32, stored);
        format.write(bytes, word.into());
        positions.entry((kind.number, symbol, addend)).or_insert(position);
    }
    let rank = |position: usize, &Relocation { kind, symbol, addend, .. }: &Relocation| {
        let Some(low) = kind.low_half else { return (position, true) };
        let above = positions.range((low, symbol, addend)..=(low, symbol, i64::MAX)).next();
        let nearest = above.or_else(|| positions.range((low, symbol, i64::MIN)..=(low, symbol, addend)).next_back());
        (nearest.map_or(position, |(_, &low_position)| low_position), false)
    };
    let mut ranked: Vec<_> = relocations.iter().enumerate().map(|(at, entry)| (rank(at, entry), *entry)).collect();
    ranked.sort_by_key(|entry| entry.0);
    section.relocations = ranked.into_iter().map(|entry| entry.1).collect();
    Ok(())
}
