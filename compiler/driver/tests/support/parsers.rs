//! Feeds arbitrary bytes to each of icc's parsers. Any result will do, but a panic or invalid Lcode will not.
//! The seeded tests and the fuzz targets share this file.

use std::path::Path;

use icc_elf::{InstructionSet, LinkInput, LinkOptions};
use icc_frontend::{Listing, Options};
use icc_lcode::{ByteOrder, DataLayout};
use icc_mips::MIPS;
use icc_profiler::{Profile, report};

/// Half of the inputs go to a machine of the other size and byte order.
fn layout_for(input: &[u8]) -> DataLayout {
    if input.len().is_multiple_of(2) { DataLayout::lp64("x86_64") } else { DataLayout::ilp32("mips", ByteOrder::Big) }
}

/// Random text must not make the preprocessor open files.
fn may_read_files(input: &[u8]) -> bool {
    let letters: Vec<u8> = input.iter().copied().filter(u8::is_ascii_alphabetic).collect();
    letters.windows(3).any(|word| word == b"inc")
}

fn on_a_large_stack(work: impl FnOnce() + Send) {
    static POOL: std::sync::LazyLock<rayon::ThreadPool> = std::sync::LazyLock::new(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(icc_frontend::limits::STACK_BYTES).build().unwrap()
    });
    POOL.install(work);
}

pub fn preprocessor(input: &[u8]) {
    let options = Options { trigraphs: true, ..Options::new(layout_for(input)) };
    if !may_read_files(input) {
        on_a_large_stack(|| _ = icc_frontend::preprocess(Path::new("t.c"), input, &options, Listing::WithLineMarkers));
    }
}

pub fn c(input: &[u8]) {
    let mut options = Options { is_preprocessed: true, debug_info: true, ..Options::new(layout_for(input)) };
    options.warnings.apply("all");
    if !may_read_files(input) {
        on_a_large_stack(|| {
            let module = icc_frontend::compile(Path::new("t.c"), input, &options).product;
            module.iter().for_each(|module| icc_lcode::verify(module).unwrap());
        });
    }
}

pub fn lcode(input: &[u8]) {
    let layout = DataLayout::ilp32("mips", ByteOrder::Big);
    if let Ok(module) = icc_lcode::text::parse(&String::from_utf8_lossy(input), layout)
        && icc_lcode::verify(&module).is_ok()
    {
        icc_lcode::text::parse(&icc_lcode::text::print(&module), layout).unwrap();
    }
}

pub fn assembler(input: &[u8]) {
    let machines: [&InstructionSet; 4] = [&MIPS, &icc_sparc::SPARC_V8, &icc_i860::I860, &icc_am29k::AM29000];
    for machine in machines.into_iter().filter(|_| !may_read_files(input)) {
        let _ = icc_elf::assemble_text(machine, "t.s", input);
    }
}

/// Objects and archives.
pub fn linker(input: &[u8]) {
    let options = LinkOptions { entry: "main".to_owned(), ..LinkOptions::default() };
    let _ = icc_elf::link(&MIPS, &[LinkInput { name: "t.o", bytes: input, overridable: false }], &options);
}

pub fn loader(input: &[u8]) {
    let _ = icc_mips::simulate(&MIPS, "a.out", input, icc_sim::Options { max_cycles: Some(0), ..Default::default() });
}

pub fn profile(input: &[u8]) {
    // With its checksum put right, a changed file gets further.
    let body = &input[..input.len().saturating_sub(8)];
    let add = |(sum, sums): (u32, u32), &byte: &u8| {
        (sum.wrapping_add(byte.into()), sums.wrapping_add(sum).wrapping_add(byte.into()))
    };
    let (sum, sums) = body.iter().fold((0, 0), add);
    if let Ok(profile) = Profile::from_bytes(&[body, &sum.to_le_bytes(), &sums.to_le_bytes()].concat()) {
        assert_eq!(Profile::from_bytes(&profile.to_bytes()).as_ref(), Ok(&profile));
        let _ = (report::json(&profile), report::lcov(&profile), report::html(&profile, "", |_| None, Ok(&[])));
    }
}
