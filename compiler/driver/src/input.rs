//! The files and linker options of a command line, in their order.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use icc_frontend::{EMBEDDED_ROOT, limits};

use crate::error::{About, Error, Result};

#[derive(Clone, Debug)]
pub enum Input {
    Source(Source),
    /// An object, an archive, a shared library or a linker script.
    Linkable(PathBuf),
    /// `-l`
    Library(OsString),
    LinkerOption(OsString),
}

#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub language: Language,
}

/// The names are those that `-x` takes.
#[derive(Clone, Copy, PartialEq, Eq, Debug, clap::ValueEnum)]
pub enum Language {
    #[value(alias = "c-header")]
    C,
    CppOutput,
    Lcode,
    Assembler,
    AssemblerWithCpp,
    /// Go by the file's name.
    None,
}

impl Input {
    pub fn of_file(path: PathBuf, language: Language) -> Result<Input> {
        let language = match (language, path.extension().and_then(|extension| extension.to_str())) {
            (Language::None, Some("c" | "h")) => Language::C,
            (Language::None, Some("i")) => Language::CppOutput,
            (Language::None, Some("lc")) => Language::Lcode,
            (Language::None, Some("s")) => Language::Assembler,
            (Language::None, Some("S" | "sx")) => Language::AssemblerWithCpp,
            (Language::None, Some("cc" | "cpp" | "cxx" | "C" | "m")) => return Err("icc compiles only C").about(&path),
            (Language::None, _) if path == Path::new("-") => Language::C,
            (Language::None, _) => return Ok(Input::Linkable(path)),
            _ => language,
        };
        Ok(Input::Source(Source { path, language }))
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Input::Source(Source { path, .. }) | Input::Linkable(path) => Some(path),
            Input::Library(_) | Input::LinkerOption(_) => None,
        }
    }

    pub fn as_source(&self) -> Option<&Source> {
        if let Input::Source(source) = self { Some(source) } else { None }
    }
}

impl Source {
    pub fn embedded(path: &str) -> Result<Source> {
        let input = Input::of_file(Path::new(EMBEDDED_ROOT).join(path), Language::None)?;
        input.as_source().cloned().ok_or_else(|| Error::new(format_args!("{path} is not a source file")))
    }

    /// What messages call it.
    pub fn name(&self) -> &Path {
        if self.path == Path::new("-") { Path::new("<stdin>") } else { &self.path }
    }

    pub fn is_assembly(&self) -> bool {
        matches!(self.language, Language::Assembler | Language::AssemblerWithCpp)
    }

    /// The file in the current folder that is named after this one.
    pub fn renamed(&self, extension: &str) -> PathBuf {
        Path::new(self.path.file_name().unwrap_or_default()).with_extension(extension)
    }

    pub fn read(&self) -> Result<Cow<'static, [u8]>> {
        if let Some(text) =
            self.path.strip_prefix(EMBEDDED_ROOT).ok().and_then(|path| icc_runtime::text(path.to_str()?))
        {
            return Ok(text.as_bytes().into());
        }
        read_file(&self.path, limits::SOURCE_BYTES).map(Cow::Owned)
    }
}

/// Reads a file, or standard input for `-`. A device that has no end runs into the limit.
pub fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let length = match path == Path::new("-") {
        true => std::io::stdin().take(limit as u64).read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|file| {
            bytes.reserve((file.metadata()?.len() as usize).min(limit) + 1);
            file.take(limit as u64).read_to_end(&mut bytes)
        }),
    };
    if length.about(path)? < limit {
        Ok(bytes)
    } else {
        Err(format!("the limit of {limit} bytes is exceeded")).about(path)
    }
}
