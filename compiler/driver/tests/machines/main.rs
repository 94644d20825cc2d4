//! The RISC machines against outside evidence: GNU as, GCC's objects, QEMU, and the output of old GCC ports.

mod selection;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use icc_elf::object_file::{Definition, ObjectFile};
use icc_elf::{InstructionSet, SectionKind};
use tempfile::TempDir;

const ICC: &str = env!("CARGO_BIN_EXE_icc");

/// A target that today's GNU tools and QEMU know.
struct Peer {
    target: &'static str,
    machine: &'static InstructionSet,
    gcc: &'static str,
}

const PEERS: [Peer; 3] = [
    Peer { target: "mips", machine: &icc_mips::MIPS, gcc: "mips-linux-gnu-gcc -march=mips1 -mfp32 -mno-abicalls" },
    Peer {
        target: "mipsel",
        machine: &icc_mips::MIPSEL,
        gcc: "mipsel-linux-gnu-gcc -march=mips1 -mfp32 -mno-abicalls",
    },
    Peer { target: "sparc", machine: &icc_sparc::SPARC_V8, gcc: "sparc64-linux-gnu-gcc -m32 -mcpu=v8" },
];

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn copy(&self, from: &Path, name: &str) {
        self.write(name, fs::read(from).unwrap_or_else(|error| panic!("{}: {error}", from.display())));
    }

    fn attempt(&self, command: &str) -> Output {
        let mut words = command.split_whitespace().map(|word| if word == "icc" { ICC } else { word });
        let output = Command::new(words.next().unwrap()).args(words).current_dir(&self.0).output();
        output.unwrap_or_else(|error| panic!("{command}: {error} (scripts/test installs the tools)"))
    }

    /// Runs a command that must succeed, and gives what it prints.
    fn run(&self, command: &str) -> String {
        let Output { status, stdout, stderr } = self.attempt(command);
        let [printed, complaint] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(status.success(), "{command}: {status}\n{printed}{complaint}");
        printed
    }
}

/// The library's own tests, which between them use most of what a back end can emit.
fn programs() -> [PathBuf; 3] {
    ["format", "system", "arithmetic"].map(|name| format!("tests/programs/libc_{name}.c").into())
}

/// The contents of an executable's loaded sections.
fn image(machine: &InstructionSet, executable: &[u8]) -> Vec<(String, Vec<u8>)> {
    let sections = ObjectFile::read(&machine.format, "a.out", executable).unwrap().sections.into_iter();
    sections
        .filter(|section| section.kind != SectionKind::Metadata)
        .map(|section| (section.name, section.data))
        .collect()
}

#[test]
fn gnu_as_makes_the_same_bytes_from_our_text() {
    let folder = Folder::new();
    for (Peer { target, machine, gcc }, program) in PEERS.iter().flat_map(|peer| programs().map(|it| (peer, it))) {
        folder.copy(&program, "p.c");
        folder.run(&format!("icc --target {target} -O -w -S p.c"));
        folder.run(&format!("icc --target {target} -c p.s -o ours.o"));
        folder.run(&format!("{gcc} -fno-pic -Wa,--no-pad-sections -c p.s -o theirs.o"));
        let [ours, theirs] = ["ours.o", "theirs.o"].map(|name| {
            let mut sections = image(machine, &folder.read(name));
            sections.retain(|section| !section.1.is_empty());
            sections.sort();
            sections
        });
        assert!(ours == theirs, "{target}: {}", program.display());
    }
}

#[test]
fn our_assembler_reads_our_text_back() {
    let folder = Folder::new();
    folder.copy(&programs()[2], "p.c");
    for target in ["mips", "sparc", "i860", "am29k"] {
        folder.run(&format!("icc --target {target} -O -S p.c"));
        folder.run(&format!("icc --target {target} -O -c p.c -o direct.o"));
        folder.run(&format!("icc --target {target} -s direct.o -o direct"));
        folder.run(&format!("icc --target {target} -s p.s -o through-text"));
        assert!(folder.read("direct") == folder.read("through-text"), "{target}");
    }
}

#[test]
fn qemu_runs_what_the_simulator_runs() {
    let folder = Folder::new();
    for (Peer { target, .. }, program) in PEERS.iter().flat_map(|peer| programs().map(|it| (peer, it))) {
        folder.copy(&program, "p.c");
        folder.run(&format!("icc --target {target} -O -w p.c"));
        assert_eq!(folder.run(&format!("qemu-{target} a.out")), folder.run("icc run a.out"));
    }
}

#[test]
fn the_lesser_models_run_the_same_programs() {
    let folder = Folder::new();
    for (model, program) in ["mips -msoft-float", "sparc -msoft-float", "sparc -mcpu=v7"]
        .into_iter()
        .flat_map(|it| programs().map(|program| (it, program)))
    {
        folder.copy(&program, "p.c");
        folder.run(&format!("icc run --target {model} -O -w p.c"));
    }
    folder.run("icc --target sparc -O p.c");
    assert_eq!(folder.attempt("icc run --target sparc -mcpu=v7 a.out").status.code(), Some(132));
}

#[test]
fn gcc_s_code_and_ours_call_each_other() {
    let folder = Folder::new();
    folder.copy(Path::new("tests/machines/both_ways.c"), "p.c");
    for (Peer { target, gcc, .. }, float) in PEERS.iter().flat_map(|peer| [(peer, ""), (peer, "-msoft-float")]) {
        // GCC's assembly goes through its own assembler, and through ours.
        for (stage, theirs, level) in [("-c", "theirs.o", "-O"), ("-S", "theirs.s", "-O0")] {
            folder.run(&format!("{gcc} {float} -fno-pic -O2 -DSELF=gcc -DOTHER=icc {stage} p.c -o {theirs}"));
            folder.run(&format!("icc --target {target} {float} {level} -DSELF=icc -DOTHER=gcc -DMAIN p.c {theirs}"));
            folder.run("icc run a.out");
        }
    }
}

#[test]
fn small_data_survives_gnu_s_partial_link() {
    let folder = Folder::new();
    folder
        .write("p.c", "static volatile int five = 5; volatile int two = 2; int main(void) { return five - two - 3; }");
    folder.run(&format!("{} -fno-pic -G8 -O2 -r -nostdlib p.c -o part.o", PEERS[0].gcc));
    folder.run("icc --target mips part.o");
    folder.run("icc run a.out");
}

#[test]
fn a_program_for_a_board_has_its_own_addresses_and_nothing_unused() {
    let folder = Folder::new();
    folder.write(
        "p.c",
        "int counter = 0x12345678; void unused(void) { counter = 0; } void reset(void) { for (;;) counter++; }",
    );
    let machines: [&InstructionSet; 4] = [PEERS[0].machine, PEERS[2].machine, &icc_i860::I860, &icc_am29k::AM29000];
    for machine in machines {
        let target = machine.format.name;
        let link = format!(
            "icc --target {target} -ffreestanding -nostdlib -ffunction-sections p.c -Wl,-Ttext=0x80010000,-e,reset"
        );
        folder.run(&link);
        let executable = ObjectFile::read(&machine.format, "a.out", &folder.read("a.out")).unwrap();
        let defined =
            executable.symbols.iter().filter(|symbol| matches!(symbol.definition, Definition::InSection { .. }));
        assert_eq!(defined.map(|symbol| &*symbol.name).collect::<Vec<_>>(), ["reset", "counter"], "{target}");
        assert_eq!(executable.entry, Some(0x8001_0000));

        folder.run(&format!("{link},--oformat=binary -o raw"));
        let (raw, data) = (folder.read("raw"), &executable.sections.last().unwrap().data);
        assert!(raw.len() < 200 && raw.ends_with(data), "{target}");
    }
}

/// Links each reference program of `target` with its peer, and compares its checksum.
fn check_reference_programs(target: &str, preamble: &str, main: impl Fn(&str) -> &'static str) {
    let (folder, programs) = (Folder::new(), PathBuf::from(format!("../../../shared/machines/{target}/programs")));
    let expected = fs::read_to_string(programs.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 10);
    for (row, level) in expected.lines().flat_map(|row| [(row, "-O0"), (row, "-O")]) {
        let [name, checksum, _] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("a row has three columns") };
        let peer = fs::read_to_string(programs.join(format!("{name}.peer.c"))).unwrap_or_default();
        folder.write("peer.c", peer);
        folder.write("gcc.s", preamble.to_owned() + &fs::read_to_string(programs.join(format!("{name}.s"))).unwrap());
        folder
            .write("main.c", format!("#include <stdio.h>\nunsigned check(void);\nint main(void) {{ {} }}", main(name)));
        folder.run(&format!("icc --target {target} {level} -w main.c peer.c gcc.s"));
        assert_eq!(folder.run("icc run a.out"), checksum, "{name} {level}");
    }
}

const PRINT_CHECKSUM: &str = r#"printf("%u", check());"#;

#[test]
#[ignore = "reads ../shared"]
fn shared_i860_programs_give_their_checksums() {
    check_reference_programs("i860", "", |_| PRINT_CHECKSUM);
}

#[test]
#[ignore = "reads ../shared"]
fn shared_am29k_programs_give_their_checksums() {
    // One program is for a board whose memory moves only whole words.
    const WITH_WORD_MEMORY: &str = r#"__asm__("mtsrim cfg,0 @ mtsrim cps,0"); unsigned sum = check();
        __asm__("mtsrim cfg,32"); printf("%u", sum);"#;
    let main = |name: &str| if name == "bytes_nodw" { WITH_WORD_MEMORY } else { PRINT_CHECKSUM };
    check_reference_programs("am29k", ".set V_SPILL,64 @ .set V_FILL,65\n", main);
}
