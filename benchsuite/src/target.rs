//! The machines, and how to reach GCC for each.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    #[value(name = "x86_64")]
    X86_64,
    Mips,
    Mipsel,
    Sparc,
    I860,
    Am29k,
}

/// A GCC whose objects icc can link and simulate.
pub struct CrossGcc {
    pub command: &'static str,
    /// They select the instructions that the simulator has, and the static calling convention of icc's library.
    pub flags: &'static [&'static str],
    /// Runs the probed build, which needs glibc.
    pub emulator: &'static str,
}

const MIPS_GCC: CrossGcc = CrossGcc {
    command: "mips-linux-gnu-gcc",
    flags: &["-march=mips1", "-mfp32", "-mno-abicalls", "-fno-pic"],
    emulator: "qemu-mips",
};

const SPARC_GCC: CrossGcc = CrossGcc {
    command: "sparc64-linux-gnu-gcc",
    flags: &["-m32", "-mcpu=v8", "-fno-pic"],
    emulator: "qemu-sparc32plus",
};

impl Target {
    pub fn is_native(self) -> bool {
        self == Target::X86_64
    }

    /// A target that GCC has, with the same size of word and order of bytes.
    pub fn nearest_with_gcc(self) -> Target {
        match self {
            Target::I860 => Target::Mipsel,
            Target::Am29k => Target::Mips,
            _ => self,
        }
    }

    pub fn qemu(self) -> Option<String> {
        self.cross_gcc().map(|_| format!("qemu-{}", name_of(self)))
    }

    pub fn cross_gcc(self) -> Option<CrossGcc> {
        match self {
            Target::Mips => Some(MIPS_GCC),
            Target::Mipsel => Some(CrossGcc { command: "mipsel-linux-gnu-gcc", emulator: "qemu-mipsel", ..MIPS_GCC }),
            Target::Sparc => Some(SPARC_GCC),
            Target::X86_64 | Target::I860 | Target::Am29k => None,
        }
    }
}

/// What the command line calls a value.
pub fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
