//! The machines. This is the only file of the driver that names them.

use icc_codegen::Machine;
use icc_elf::InstructionSet;
use icc_lcode::{ByteOrder, DataLayout};
use icc_sim::Outcome;

#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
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

use Architecture::*;

impl Default for Architecture {
    fn default() -> Architecture {
        if cfg!(all(target_arch = "x86_64", target_os = "linux")) { X86_64 } else { Mips }
    }
}

impl Target {
    pub fn new(architecture: Architecture) -> Target {
        Target { architecture, soft_float: false, sparc_v7: false }
    }

    /// The target that an ELF file is for.
    pub fn of_file(bytes: &[u8]) -> Option<Target> {
        let header = icc_elf::object_file::header(bytes)?;
        let mut all =
            <Architecture as clap::ValueEnum>::value_variants().iter().map(|&architecture| Target::new(architecture));
        all.find(|target| header.is_for(target.instruction_set().format()))
    }

    /// Whether the system's headers, C library and linker serve, rather than icc's own.
    pub fn is_native(self) -> bool {
        self.architecture == X86_64
    }

    pub fn name(self) -> &'static str {
        self.instruction_set().format().name
    }

    pub fn triple(self) -> &'static str {
        match self.architecture {
            X86_64 => "x86_64-linux-gnu",
            Mips => "mips-unknown-linux",
            Mipsel => "mipsel-unknown-linux",
            Sparc => "sparc-unknown-linux",
            I860 => "i860-unknown-elf",
            Am29k => "a29k-amd-elf",
        }
    }

    /// Its folder in the runtime.
    pub fn family(self) -> &'static str {
        if self.architecture == Mipsel { "mips" } else { self.name() }
    }

    pub fn instruction_set(self) -> &'static dyn InstructionSet {
        match self.architecture {
            X86_64 => &icc_elf::X86_64,
            Mips => &icc_mips::Mips::BIG,
            Mipsel => &icc_mips::Mips::LITTLE,
            Sparc => self.sparc(),
            I860 => &icc_i860::I860,
            Am29k => &icc_am29k::Am29000,
        }
    }

    fn sparc(self) -> &'static icc_sparc::Sparc {
        if self.sparc_v7 { &icc_sparc::Sparc::V7 } else { &icc_sparc::Sparc::V8 }
    }

    pub fn machine(self) -> Box<dyn Machine> {
        match self.architecture {
            X86_64 => Box::new(icc_x86_64::X86_64::default()),
            Mips => Box::new(icc_mips::R2000::new(ByteOrder::Big, !self.soft_float)),
            Mipsel => Box::new(icc_mips::R2000::new(ByteOrder::Little, !self.soft_float)),
            Sparc => Box::new(icc_sparc::BackEnd::new(*self.sparc(), !self.soft_float)),
            I860 => Box::new(icc_i860::BackEnd::default()),
            Am29k => Box::new(icc_am29k::BackEnd::default()),
        }
    }

    pub fn layout(self) -> DataLayout {
        self.machine().layout()
    }

    /// The macros by which programs recognize the machine, separated by spaces.
    pub fn macros(self) -> String {
        let float = |soft, hard| if self.soft_float { soft } else { hard };
        let mips = |order: &str| {
            let float = float("__mips_soft_float", "__mips_hard_float");
            format!(
                "__mips__ __mips=1 _mips _MIPS_SIM=1 _ABIO32=1 _MIPS_SZLONG=32 __{order}__ __{order} _{order} {float}"
            )
        };
        match self.architecture {
            X86_64 => {
                "__x86_64__ __x86_64 __amd64__ __amd64 __linux__ __linux __gnu_linux__ __unix__ __unix".to_owned()
            }
            Mips => mips("MIPSEB"),
            Mipsel => mips("MIPSEL"),
            Sparc => format!(
                "__sparc__ __sparc {} {}",
                if self.sparc_v7 { "" } else { "__sparc_v8__" },
                float("_SOFT_FLOAT", "")
            ),
            I860 => "__i860__ __i860".to_owned(),
            Am29k => "__am29k__ _AM29K _AM29000".to_owned(),
        }
    }

    /// Runs an executable in the target's simulator, if it has one.
    pub fn simulate(self, name: &str, bytes: &[u8], options: icc_sim::Options) -> Option<icc_elf::Result<Outcome>> {
        Some(match self.architecture {
            X86_64 => return None,
            Mips => icc_mips::simulate(&icc_mips::Mips::BIG, name, bytes, options),
            Mipsel => icc_mips::simulate(&icc_mips::Mips::LITTLE, name, bytes, options),
            Sparc => icc_sparc::simulate(self.sparc(), name, bytes, options),
            I860 => icc_i860::simulate(&icc_i860::I860, name, bytes, options),
            Am29k => icc_am29k::simulate(&icc_am29k::Am29000, name, bytes, options),
        })
    }
}
