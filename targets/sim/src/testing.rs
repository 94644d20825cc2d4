//! Checks that every machine's tests make.

use std::path::Path;

use icc_elf::object_file::ObjectFile;
use icc_elf::{Endianness, InstructionSet, LinkInput, LinkOptions, SlotKind, assemble_text, disassemble, link};

/// The executable that `text` makes when it follows the label `_start`.
pub fn executable(machine: &InstructionSet, text: &str) -> Vec<u8> {
    let source = format!("{}.globl _start\n_start:\n{text}\n", machine.dialect.preamble);
    let object = assemble_text(machine, "test.s", source.as_bytes()).unwrap_or_else(|error| panic!("{error}"));
    let input = LinkInput { name: "test.o", bytes: &object, overridable: false };
    link(machine, &[input], &LinkOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// The words of code that `text` assembles to.
pub fn words(machine: &InstructionSet, text: &str) -> Vec<u32> {
    let linked = ObjectFile::read(&machine.format, "test", &executable(machine, text)).expect("the linker writes ELF");
    let is_big = machine.format.endianness == Endianness::Big;
    let word = |&bytes| if is_big { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) };
    linked.sections[0].data.as_chunks().0.iter().map(word).collect()
}

/// Checks that each row's fields lie apart, and that its disassembly assembles to the same word.
pub fn assert_rows_read_back(machine: &InstructionSet) {
    for row in machine.table {
        let fields = row.slots.iter().map(|slot| slot.field.mask).chain([row.bits]);
        assert_eq!(fields.clone().map(u32::count_ones).sum::<u32>(), fields.fold(0, |all, one| all | one).count_ones());
        if row.slots.iter().all(|slot| !matches!(slot.kind, SlotKind::Relative { .. })) {
            let word = row.slots.iter().fold(row.bits, |word, slot| slot.field.insert(word, 0x1234_5674));
            let text = disassemble(machine, word, 0);
            assert!(text.starts_with(row.mnemonic), "{} reads as {text}", row.mnemonic);
            assert_eq!(words(machine, &text), [word], "{text}");
        }
    }
}

/// Checks a file whose lines hold an instruction, a tab, and its word in hexadecimal. Returns how many there are.
pub fn assert_encodings(machine: &InstructionSet, path: &Path) -> usize {
    let table = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let cases: Vec<_> = table.lines().filter(|line| !line.starts_with('#')).collect();
    for case in &cases {
        let (text, expected) = case.split_once('\t').expect("a tab separates the columns");
        assert_eq!(format!("{:08x?}", words(machine, text)), format!("[{expected}]"), "{text}");
    }
    cases.len()
}
