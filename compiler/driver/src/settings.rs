//! What the user has asked for, with every flag interpreted.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use icc_frontend::{EMBEDDED_ROOT, Listing, Prelude, SearchDirectory, SearchKind};

use crate::host::folders;
use crate::input::Input;
use crate::target::Target;

pub const PROFILE_NAME: &str = "prof.dat";

/// What to do about a profile, and where that is.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Feedback {
    None,
    Generate(PathBuf),
    Use(PathBuf),
}

/// How optimized Lcode is shown.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum View {
    Text,
    Graph,
    Analyses,
}

/// The last step to take.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Goal {
    Dependencies,
    Preprocessed(Listing),
    SyntaxOnly,
    Lcode(View),
    Assembly,
    Object,
    Linked,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub target: Target,
    pub goal: Goal,
    pub inputs: Vec<Input>,
    /// The `@FILE`s that the command line was read from.
    pub response_files: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub verbose: bool,
    /// With only the user's own macros and folders; see [`Settings::front_end`].
    pub language: icc_frontend::Options,
    pub standard_headers: bool,
    /// `-idirafter`
    pub last_headers: Vec<PathBuf>,
    pub dependencies: DependencySettings,
    pub feedback: Feedback,
    pub code: CodeSettings,
    pub link: LinkSettings,
}

#[derive(Clone, Debug, Default)]
pub struct DependencySettings {
    /// `-MD`: a rule is written beside the ordinary output.
    pub on_the_side: bool,
    pub with_system_headers: bool,
    pub phony_targets: bool,
    pub file: Option<PathBuf>,
    /// `-MT`
    pub targets: Vec<String>,
    /// `-MQ`
    pub targets_to_quote: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct CodeSettings {
    pub optimize: bool,
    pub for_size: bool,
    /// `-fPIC`
    pub shared_library: bool,
    pub keep_frame_pointer: bool,
    pub separate_sections: bool,
    pub atomic_counters: bool,
    pub verify_each: bool,
    /// `-Wa,`, for the system's assembler.
    pub assembler_options: Vec<OsString>,
    pub study: StudySettings,
}

/// The flags for those who study the optimizer.
#[derive(Clone, Debug, Default)]
pub struct StudySettings {
    pub passes: Option<Vec<String>>,
    pub disabled: Vec<String>,
    pub print_after: Vec<String>,
    pub statistics: bool,
    pub timing: bool,
    /// `-fopt-info`
    pub remarks: bool,
    pub solver: icc_optimizer::Solver,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LinkKind {
    #[default]
    PositionIndependent,
    Fixed,
    Static,
    StaticPositionIndependent,
    Shared,
    Relocatable,
}

#[derive(Clone, Debug, Default)]
pub struct LinkSettings {
    pub kind: LinkKind,
    pub folders: Vec<PathBuf>,
    pub without_start_files: bool,
    pub without_libraries: bool,
    pub strip: bool,
    /// `-fuse-ld`
    pub linker: Option<OsString>,
}

impl LinkSettings {
    /// The file in the user's folders that `-l` means.
    pub fn find_library(&self, name: &OsStr, target: Target) -> Option<PathBuf> {
        let is_static = matches!(self.kind, LinkKind::Static | LinkKind::StaticPositionIndependent);
        let (name, extensions) =
            (name.to_string_lossy(), &["so", "a"][usize::from(is_static || !target.is_native())..]);
        let files: Vec<String> = match name.strip_prefix(':') {
            Some(file) => vec![file.to_owned()],
            None => extensions.iter().map(|extension| format!("lib{name}.{extension}")).collect(),
        };
        self.folders.iter().flat_map(|folder| files.iter().map(|file| folder.join(file))).find(|path| path.exists())
    }
}

impl Settings {
    pub fn new(target: Target) -> Settings {
        let embedded_file = |path: &str| icc_runtime::text(path).map(str::as_bytes);
        Settings {
            target,
            goal: Goal::Linked,
            inputs: Vec::new(),
            response_files: Vec::new(),
            output: None,
            verbose: false,
            language: icc_frontend::Options { embedded_file, ..icc_frontend::Options::new(target.layout()) },
            standard_headers: true,
            last_headers: Vec::new(),
            dependencies: DependencySettings::default(),
            feedback: Feedback::None,
            code: CodeSettings::default(),
            link: LinkSettings::default(),
        }
    }

    /// The files that the command reads, other than headers. No output may replace one.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let mut files = self.response_files.clone();
        for input in &self.inputs {
            files.extend(input.path().map(Path::to_owned));
            if let (Input::Library(name), Goal::Linked) = (input, self.goal) {
                files.extend(self.link.find_library(name, self.target));
            }
        }
        if let Feedback::Use(profile) = &self.feedback {
            files.push(profile.clone());
        }
        files
    }

    /// The front end's options, with the macros and headers that go with the target and the flags.
    pub fn front_end(&self) -> icc_frontend::Options {
        let mut options = self.language.clone();
        let (is_native, code) = (self.target.is_native(), &self.code);
        // Headers must expand alike when probing and when using the profile.
        let is_optimized = code.optimize || self.feedback != Feedback::None;
        let machine_macros = self.target.definition().macros;
        let macros = [
            (&*machine_macros, true),
            ("linux unix", is_native && options.dialect.gnu),
            ("__STDC_IEC_559__ __STDC_IEC_559_COMPLEX__ __STDC_ISO_10646__=201706L", is_native && options.is_hosted),
            ("__PIC__=2 __pic__=2", is_native),
            ("__PIE__=2 __pie__=2", is_native && !code.shared_library),
            ("__OPTIMIZE__", is_optimized),
            ("__OPTIMIZE_SIZE__", code.for_size),
            ("__NO_INLINE__", !is_optimized),
        ];
        let enabled =
            macros.iter().filter(|(_, is_enabled)| *is_enabled).flat_map(|(names, _)| names.split_whitespace());
        options.prelude.splice(..0, enabled.map(|definition| Prelude::Define(definition.to_owned())));

        let own = |folder: &str| PathBuf::from(format!("{EMBEDDED_ROOT}/include/{folder}"));
        let mut system = vec![own("freestanding")];
        if is_native {
            system.extend(folders::of_headers())
        } else {
            system.push(own("libc"))
        }
        system.retain(|_| self.standard_headers);
        // As in GCC, naming a system folder with -I does not move it ahead of the compiler's own headers.
        options.search_path.retain(|folder| folder.kind == SearchKind::Quoted || !system.contains(&folder.path));
        let system = system.into_iter().chain(self.last_headers.iter().cloned());
        options.search_path.extend(system.map(|path| SearchDirectory { path, kind: SearchKind::System }));
        options
    }
}
