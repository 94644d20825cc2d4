//! Reads a 32-bit ELF file. Every index in the result has been checked, so later stages can trust it.

use object::read::elf::{FileHeader, SectionHeader, Sym, SymbolTable};
use object::{Endian, Endianness, SectionIndex, elf};
use rustc_hash::FxHashMap;

use super::{Definition, ObjectFile, ObjectSection, ObjectSymbol, Relocation};
use crate::{Binding, Error, ObjectFormat, Origin, Range, Result, SectionKind, SymbolType};

type Elf = elf::FileHeader32<Endianness>;
type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// Which machine an ELF file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub machine: u16,
    pub is_64: bool,
    pub endianness: Endianness,
    pub is_relocatable: bool,
}

/// `None` if `bytes` is not an ELF file.
pub fn header(bytes: &[u8]) -> Option<Header> {
    fn read<H: FileHeader<Endian = Endianness>>(bytes: &[u8]) -> Option<Header> {
        let header = H::parse(bytes).ok()?;
        let endianness = header.endian().ok()?;
        let is_relocatable = header.e_type(endianness) == elf::ET_REL;
        Some(Header {
            machine: header.e_machine(endianness).0,
            is_64: header.is_class_64(),
            endianness,
            is_relocatable,
        })
    }
    read::<Elf>(bytes).or_else(|| read::<elf::FileHeader64<Endianness>>(bytes))
}

impl Header {
    pub fn is_for(&self, format: &ObjectFormat) -> bool {
        (self.machine, self.is_64, self.endianness) == (format.machine, format.is_64, format.endianness)
    }
}

impl ObjectFile {
    /// Sections that only other tools use, such as notes and unwinding tables, are left out.
    pub fn read(format: &ObjectFormat, name: &str, bytes: &[u8]) -> Result<Self> {
        match header(bytes) {
            None => Err(Error::in_file(name, "not an ELF file")),
            Some(header) if !header.is_for(format) => {
                Err(Error::in_file(name, format!("made for another machine than {}", format.name)))
            }
            Some(_) => read_elf(format, bytes).map_err(|error| Error::in_file(name, error)),
        }
    }
}

fn read_elf(format: &ObjectFormat, bytes: &[u8]) -> Outcome<ObjectFile> {
    let endian = format.endianness;
    let header = Elf::parse(bytes)?;
    let table = header.sections(endian, bytes)?;
    let entry = (header.e_type(endian) != elf::ET_REL).then(|| header.e_entry(endian).into());
    let mut object = ObjectFile { entry, ..ObjectFile::default() };

    // Sections of a damaged file could overlap, and so add up to far more than the file.
    let contents = table.iter().filter_map(|section| section.file_range(endian)).map(|(_, size)| size);
    if contents.sum::<u64>() > bytes.len() as u64 {
        return Err("the sections are larger than the file".into());
    }

    let mut kept = FxHashMap::default();
    for (index, header) in table.enumerate() {
        let name = String::from_utf8_lossy(table.section_name(endian, header)?);
        let Some(kind) = section_kind(&name, header.sh_type(endian), header.sh_flags(endian)) else { continue };
        kept.insert(index, object.sections.len());
        object.sections.push(ObjectSection {
            address: header.sh_addr(endian).into(),
            align: u64::from(header.sh_addralign(endian)).next_power_of_two(),
            size: header.sh_size(endian).into(),
            data: header.data(endian, bytes)?.to_vec(),
            ..ObjectSection::new(&name, kind)
        });
    }

    object.symbols = read_symbols(endian, &table.symbols(endian, bytes, elf::SHT_SYMTAB)?, &object, &kept)?;

    // A partial link (`ld -r`) has taken the global pointer that it chose from the offsets of local symbols.
    let register_usage = table.iter().find(|header| header.sh_type(endian) == elf::SHT_MIPS_REGINFO);
    let last_word = register_usage.and_then(|header| header.data(endian, bytes).ok()?.last_chunk().copied());
    let assumed_global_pointer = last_word.map_or(0, |word| endian.read_i32(word));

    for header in table.iter() {
        let Some(&target) = kept.get(&header.info_link(endian)) else { continue };
        let (entries, in_place): (Vec<elf::Rela32<Endianness>>, _) =
            match (header.rel(endian, bytes)?, header.rela(endian, bytes)?) {
                (Some((entries, _)), _) => (entries.iter().map(|&entry| entry.into()).collect(), true),
                (_, Some((entries, _))) => (entries.to_vec(), false),
                _ => continue,
            };
        let section = &mut object.sections[target];
        for entry in entries {
            let number = entry.r_type(endian).0;
            let kind = format.relocation(number).ok_or_else(|| {
                format!("relocation type {number} is not supported (neither position-independent code nor thread-local storage can be linked)")
            })?;
            let (offset, symbol) = (entry.r_offset.get(endian).into(), entry.r_sym(endian) as usize);
            if symbol >= object.symbols.len() {
                return Err("a relocation names a symbol that does not exist".into());
            }
            section.relocations.push(Relocation { offset, kind, symbol, addend: entry.r_addend.get(endian).into() });
        }
        if in_place {
            extract_addends(format, section)?;
        }
        for relocation in section.relocations.iter_mut().filter(|it| it.kind.origin == Origin::GlobalPointer) {
            if object.symbols[relocation.symbol].binding == Binding::Local {
                relocation.addend += i64::from(assumed_global_pointer);
            }
        }
    }
    Ok(object)
}

fn section_kind(name: &str, contents: elf::SectionType, flags: elf::SectionFlags) -> Option<SectionKind> {
    let has = |flag: elf::SectionFlags| flags.0 & flag.0 != 0;
    Some(match contents {
        _ if name == ".eh_frame" => return None,
        elf::SHT_NOBITS if has(elf::SHF_TLS) => SectionKind::ThreadZeroed,
        elf::SHT_NOBITS => SectionKind::Zeroed,
        elf::SHT_NULL => return None,
        _ if name.starts_with(".debug_") && !has(elf::SHF_COMPRESSED) => SectionKind::Metadata,
        _ if !has(elf::SHF_ALLOC) => return None,
        elf::SHT_INIT_ARRAY | elf::SHT_PREINIT_ARRAY => SectionKind::InitArray,
        elf::SHT_FINI_ARRAY => SectionKind::FiniArray,
        elf::SHT_PROGBITS if has(elf::SHF_TLS) => SectionKind::ThreadData,
        elf::SHT_PROGBITS if has(elf::SHF_EXECINSTR) => SectionKind::Code,
        elf::SHT_PROGBITS if has(elf::SHF_WRITE) => SectionKind::Data,
        elf::SHT_PROGBITS => SectionKind::ReadOnly,
        _ => return None,
    })
}

fn read_symbols(
    endian: Endianness,
    table: &SymbolTable<Elf>,
    object: &ObjectFile,
    kept: &FxHashMap<SectionIndex, usize>,
) -> Outcome<Vec<ObjectSymbol>> {
    let read_symbol = |(index, symbol): (object::SymbolIndex, &elf::Sym32<Endianness>)| {
        let value = u64::from(symbol.st_value(endian));
        let definition = match (symbol.st_shndx(endian), table.symbol_section(endian, symbol, index)?) {
            (_, Some(section)) if let Some(&section) = kept.get(&section) => {
                Definition::InSection { section, offset: value.wrapping_sub(object.sections[section].address) }
            }
            (elf::SHN_COMMON | elf::SHN_MIPS_SCOMMON, _) => Definition::Common { align: value.next_power_of_two() },
            (elf::SHN_UNDEF | elf::SHN_MIPS_SUNDEFINED, _) if index.0 != 0 => Definition::Undefined,
            _ => Definition::Absolute(value),
        };
        Ok(ObjectSymbol {
            name: String::from_utf8_lossy(table.symbol_name(endian, symbol)?).into_owned(),
            definition,
            binding: match symbol.st_bind() {
                elf::STB_LOCAL => Binding::Local,
                elf::STB_WEAK => Binding::Weak,
                _ => Binding::Global,
            },
            kind: match symbol.st_type() {
                elf::STT_FUNC => SymbolType::Function,
                elf::STT_OBJECT => SymbolType::Object,
                elf::STT_TLS => SymbolType::ThreadLocal,
                elf::STT_SECTION | elf::STT_FILE => SymbolType::Section,
                _ => SymbolType::Untyped,
            },
            size: symbol.st_size(endian).into(),
            ..ObjectSymbol::default()
        })
    };
    table.enumerate().map(read_symbol).collect()
}

/// Reads each addend out of its field. A high half takes the rest of its addend from the next low half.
fn extract_addends(format: &ObjectFormat, section: &mut ObjectSection) -> Outcome<()> {
    let mut following = FxHashMap::default();
    for index in (0..section.relocations.len()).rev() {
        let Relocation { offset, kind, symbol, .. } = section.relocations[index];
        let stored = kind.field.extract(format.read(section.bytes_at(offset, kind.size)?) as u32);
        let stored = if kind.field.range == Range::Region { stored } else { kind.field.sign_extend(stored) };
        following.insert((kind.number, symbol), stored);
        section.relocations[index].addend = match kind.low_half {
            Some(low_half) => stored + following.get(&(low_half, symbol)).unwrap_or(&0),
            None => stored - kind.bias,
        };
    }
    Ok(())
}
