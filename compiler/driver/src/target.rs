//! The machines. This is the only file of the driver that names them.

use clap::ValueEnum;
use icc_codegen::Machine;
use icc_elf::InstructionSet;
use icc_lcode::{ByteOrder, DataLayout};
use icc_sim::Simulator;

use self::Architecture::*;

#[derive(Clone, Copy, PartialEq, Eq, Debug, ValueEnum)]
pub enum Architecture {
    #[value(name = "x86_64", alias = "x86_64-linux-gnu")]
    X86_64,
    Mips,
    Mipsel,
    Sparc,
    I860,
    Am29k,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Target {
    pub architecture: Architecture,
    pub soft_float: bool,
    /// `-mcpu=v7`: a SPARC without multiplication and division.
    pub sparc_v7: bool,
}

/// What the driver needs of a target.
pub struct Definition {
    pub triple: &'static str,
    /// Its folder in the runtime.
    pub family: &'static str,
    /// The macros by which programs recognize the machine, separated by spaces.
    pub macros: String,
    pub machine: Box<dyn Machine>,
    pub simulator: Option<Simulator>,
}

impl Default for Architecture {
    fn default() -> Architecture {
        if cfg!(all(target_arch = "x86_64", target_os = "linux")) { X86_64 } else { Mips }
    }
}

impl Target {
    pub fn new(architecture: Architecture) -> Target {
        Target { architecture, soft_float: false, sparc_v7: false }
    }

    pub fn definition(self) -> Definition {
        let has_float = !self.soft_float;
        let mips = |triple, byte_order, order: &str| Definition {
            triple,
            family: "mips",
            macros: format!(
                "__mips__ __mips=1 _mips _MIPS_SIM=1 _ABIO32=1 _MIPS_SZLONG=32 __{order}__ __{order} _{order} {}",
                if has_float { "__mips_hard_float" } else { "__mips_soft_float" }
            ),
            machine: Box::new(icc_mips::BackEnd::new(byte_order, has_float)),
            simulator: Some(icc_mips::simulate),
        };
        match self.architecture {
            X86_64 => Definition {
                triple: "x86_64-linux-gnu",
                family: "x86_64",
                macros: "__x86_64__ __x86_64 __amd64__ __amd64 __linux__ __linux __gnu_linux__ __unix__ __unix".into(),
                machine: Box::new(icc_x86_64::BackEnd::default()),
                simulator: None,
            },
            Mips => mips("mips-unknown-linux", ByteOrder::Big, "MIPSEB"),
            Mipsel => mips("mipsel-unknown-linux", ByteOrder::Little, "MIPSEL"),
            Sparc => {
                let (version, version_macro) =
                    if self.sparc_v7 { (icc_sparc::Version::V7, "") } else { (icc_sparc::Version::V8, "__sparc_v8__") };
                Definition {
                    triple: "sparc-unknown-linux",
                    family: "sparc",
                    macros: format!("__sparc__ __sparc {version_macro} {}", if has_float { "" } else { "_SOFT_FLOAT" }),
                    machine: Box::new(icc_sparc::BackEnd::new(version, has_float)),
                    simulator: Some(icc_sparc::simulate),
                }
            }
            I860 => Definition {
                triple: "i860-unknown-elf",
                family: "i860",
                macros: "__i860__ __i860".into(),
                machine: Box::new(icc_i860::BackEnd::default()),
                simulator: Some(icc_i860::simulate),
            },
            Am29k => Definition {
                triple: "a29k-amd-elf",
                family: "am29k",
                macros: "__am29k__ _AM29K _AM29000".into(),
                machine: Box::new(icc_am29k::BackEnd::default()),
                simulator: Some(icc_am29k::simulate),
            },
        }
    }

    /// The target that an ELF file is for.
    pub fn of_file(bytes: &[u8]) -> Option<Target> {
        let header = icc_elf::object_file::header(bytes)?;
        let mut all = Architecture::value_variants().iter().map(|&architecture| Target::new(architecture));
        all.find(|target| header.is_for(&target.instruction_set().format))
    }

    /// Whether the system's headers, C library and linker serve, rather than icc's own.
    pub fn is_native(self) -> bool {
        self.architecture == X86_64
    }

    pub fn name(self) -> &'static str {
        self.instruction_set().format.name
    }

    pub fn machine(self) -> Box<dyn Machine> {
        self.definition().machine
    }

    pub fn instruction_set(self) -> &'static InstructionSet {
        self.machine().instruction_set()
    }

    pub fn layout(self) -> DataLayout {
        self.machine().layout()
    }
}
