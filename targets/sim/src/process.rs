//! Loads an executable as Linux would: its sections, and a stack that holds the arguments and the environment.

use icc_elf::object_file::{Definition, ObjectFile, ObjectSection};
use icc_elf::{Endianness, Error, InstructionSet, SectionKind, SymbolType};

use crate::{Memory, Options, Step};

const STACK_BYTES: u64 = 64 << 20;
/// The stack ends at the first of these that the program leaves room for.
const STACK_TOPS: [u64; 3] = [0x7fff_0000, 0xf000_0000, 0x2000_0000];
/// Every word from the first instruction to the last is decoded, even between sections.
const LARGEST_GAPS: u64 = 1 << 20;

pub(crate) struct Process {
    pub entry: u32,
    pub code_start: u32,
    pub code: Vec<u32>,
    /// In the order of their addresses.
    pub functions: Vec<Function>,
    /// The address of `argc`.
    pub stack: u32,
    pub heap_start: u32,
}

pub(crate) struct Function {
    pub name: String,
    pub start: u32,
}

impl Process {
    pub fn load(
        machine: &InstructionSet,
        name: &str,
        bytes: &[u8],
        options: &Options,
    ) -> Result<(Self, Memory), Error> {
        let fail = |message: &str| Error { file: Some(name.to_owned()), line: None, message: message.to_owned() };
        let executable = ObjectFile::read(&machine.format, name, bytes)?;
        let entry = executable.entry.ok_or_else(|| fail("not an executable: link it first"))? as u32;
        let loaded = || executable.sections.iter().filter(|it| it.kind != SectionKind::Metadata && it.size > 0);
        let end_of = |section: &ObjectSection| section.address + section.size;
        let heap_start = loaded().map(end_of).max().unwrap_or(0).next_multiple_of(4096);
        let code_sections = || loaded().filter(|section| section.kind == SectionKind::Code);
        let code_start = code_sections().map(|it| it.address & !3).min().ok_or_else(|| fail("it holds no code"))?;
        let code_end = code_sections().map(end_of).max().unwrap_or(code_start);
        if code_end - code_start > bytes.len() as u64 + LARGEST_GAPS || heap_start > 1 << 32 {
            return Err(fail("its sections are too large or too far apart"));
        }

        let mut memory = Memory::new(machine.format.endianness == Endianness::Big);
        for section in loaded() {
            let is_writable = !matches!(section.kind, SectionKind::Code | SectionKind::ReadOnly);
            memory.map(section.address..end_of(section), is_writable);
            memory.initialize(section.address as u32, &section.data).map_err(|_| fail("a section is damaged"))?;
        }
        let code = (code_start..code_end).step_by(4).map(|address| memory.read::<4>(address as u32).unwrap_or(!0));
        let code = code.collect();

        let top = STACK_TOPS.into_iter().find(|&top| memory.is_free(top - STACK_BYTES..top));
        let top = top.ok_or_else(|| fail("it leaves no room for a stack"))?;
        memory.map(top - STACK_BYTES..top, true);
        let stack = push_arguments(&mut memory, top as u32, options).map_err(|_| fail("the arguments are too long"))?;

        let (code_start, heap_start) = (code_start as u32, heap_start.min(u32::MAX.into()) as u32);
        Ok((Self { entry, code_start, code, functions: functions(&executable), stack, heap_start }, memory))
    }

    pub fn function_at(&self, address: u32) -> Option<&Function> {
        self.functions[..self.functions.partition_point(|function| function.start <= address)].last()
    }
}

/// The named places in the code. Labels inside a function that has a size do not count.
fn functions(executable: &ObjectFile) -> Vec<Function> {
    let in_code = executable.symbols.iter().filter(|symbol| match symbol.definition {
        Definition::InSection { section, .. } => {
            executable.sections[section].kind == SectionKind::Code && symbol.kind != SymbolType::Section
        }
        _ => false,
    });
    let mut symbols: Vec<_> = in_code.filter_map(|symbol| Some((executable.address_of(symbol)?, symbol))).collect();
    symbols.sort_by_key(|&(address, symbol)| (address, std::cmp::Reverse(symbol.size)));
    let (mut functions, mut covered) = (Vec::new(), 0);
    for (address, symbol) in symbols {
        if address >= covered {
            covered = address + symbol.size.max(1);
            functions.push(Function { name: symbol.name.clone(), start: address as u32 });
        }
    }
    functions
}

/// Lays out `argc`, `argv`, `envp` and an empty auxiliary vector, and returns the address of the first.
///
/// That address does not depend on the length of the strings (up to a point), so neither do cache misses.
fn push_arguments(memory: &mut Memory, top: u32, options: &Options) -> Step<u32> {
    const USUAL_ROOM: u32 = 1 << 18;
    let arguments = options.arguments.iter().map(|argument| Some(argument.as_encoded_bytes().to_vec()));
    let variables = options.environment.iter();
    let variables =
        variables.map(|(name, value)| Some([name.as_encoded_bytes(), value.as_encoded_bytes()].join(&b'=')));
    let (mut words, mut strings) = (vec![options.arguments.len() as u32], top);
    for string in arguments.chain([None]).chain(variables).chain([None, None, None]) {
        if let Some(string) = &string {
            strings = strings.wrapping_sub(string.len() as u32 + 1) & !3;
            memory.write_bytes(strings, string)?;
        }
        words.push(string.map_or(0, |_| strings));
    }
    let stack = strings.wrapping_sub(4 * words.len() as u32) & !(USUAL_ROOM - 1);
    for (word, address) in words.into_iter().zip((stack..).step_by(4)) {
        memory.write::<4>(address, word)?;
    }
    Ok(stack)
}
