//! The options, as clap reads them and as `--help` and the man page describe them.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};

use crate::input::Language;
use crate::settings::PROFILE_NAME;
use crate::target::Architecture;

/// An optimizing C toolchain with a profile feedback loop.
///
/// It takes GCC's options. All C files of one link command are optimized together.
#[derive(Parser)]
#[command(name = "icc", version, args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(disable_help_subcommand = true)]
pub struct CommandLine {
    #[command(subcommand)]
    pub subcommand: Option<Subcommand>,
    #[command(flatten)]
    pub compiler: CompilerOptions,
    #[command(flatten)]
    pub query: Query,
}

#[derive(clap::Subcommand)]
pub enum Subcommand {
    /// Run an executable of any target, or a C file
    #[command(args_override_self = true, override_usage = "icc run [OPTIONS] PROGRAM [ARG]...")]
    Run {
        #[command(flatten)]
        compiler: CompilerOptions,
        #[command(flatten)]
        run: RunOptions,
    },
    /// Build with probes, run the training commands, and build again with the profile
    #[command(args_override_self = true)]
    Pgo {
        #[command(flatten)]
        compiler: CompilerOptions,
        #[command(flatten)]
        training: Training,
    },
    /// Look at profiles, or add them up
    #[command(subcommand)]
    Profile(ProfileCommand),
}

#[derive(Args)]
#[command(next_help_heading = "Training")]
pub struct Training {
    /// A shell command that runs the program, which it may call {}; give several for several inputs
    #[arg(long, value_name = "COMMAND", required = true)]
    pub train: Vec<String>,
    /// Save the profile as FILE
    #[arg(long, value_name = "FILE")]
    pub keep_profile: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
pub enum ProfileCommand {
    /// Print the busiest functions, or all counts
    Show {
        file: PathBuf,
        #[command(flatten)]
        form: ProfileForm,
    },
    /// Add profiles up
    Merge(Merge),
    /// Write a web page of hot functions, shaded source, flow graphs and the optimizer's decisions
    #[command(args_override_self = true)]
    Report {
        /// The profile; the sources and options of the build may follow
        #[arg(value_name = "PROFILE")]
        file: PathBuf,
        /// Where to write the page
        #[arg(long, value_name = "OUT")]
        html: PathBuf,
        #[command(flatten)]
        compiler: Box<CompilerOptions>,
    },
}

#[derive(Args, Clone, Copy)]
#[group(multiple = false)]
pub struct ProfileForm {
    /// Print every count as JSON
    #[arg(long)]
    pub json: bool,
    /// Print line, function and branch coverage in lcov's format
    #[arg(long)]
    pub lcov: bool,
}

#[derive(Args)]
pub struct Merge {
    /// Where to write the sum
    #[arg(short = 'o', value_name = "OUT")]
    pub output: PathBuf,
    /// How many times each file counts
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', value_parser = clap::value_parser!(u64).range(1..))]
    pub weights: Vec<u64>,
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Update {
    Single,
    #[value(alias = "prefer-atomic")]
    Atomic,
}

#[derive(Args)]
#[command(next_help_heading = "Profiles")]
pub struct FeedbackOptions {
    /// Make each run of the program add to prof.dat, or FILE, or $ICC_PROFILE
    #[arg(long, value_name = "FILE", require_equals = true, num_args = 0..=1, default_missing_value = PROFILE_NAME)]
    pub profile_gen: Option<PathBuf>,
    /// Optimize with the profile in FILE
    #[arg(long, value_name = "FILE", conflicts_with = "profile_gen")]
    pub profile_use: Option<PathBuf>,
    /// How probes count; threads need atomic
    #[arg(long, value_name = "HOW")]
    pub profile_update: Option<Update>,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct RunOptions {
    /// Print the simulator's counts of cycles and instructions, or write them to FILE as JSON
    #[arg(long, value_name = "FILE", require_equals = true)]
    pub stats: Option<Option<PathBuf>>,
    /// Print each instruction as the simulator runs it
    #[arg(long)]
    pub trace: bool,
    /// Write each instruction that ran to FILE, with how often
    #[arg(long, value_name = "FILE")]
    pub listing: Option<PathBuf>,
    /// Stop the simulator after this many cycles, with status 124
    #[arg(long, value_name = "N")]
    pub max_cycles: Option<u64>,
    /// Interpret the Lcode instead of compiling it, and let --stats count its blocks
    #[arg(long)]
    pub interpret: bool,
    #[arg(last = true, hide = true)]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
#[command(next_help_heading = "Questions (one dash or two)")]
pub struct Query {
    /// Print the target's triple
    #[arg(long)]
    pub dumpmachine: bool,
    /// List the passes of the optimizer
    #[arg(long)]
    pub list_passes: bool,
    /// Print the version of GCC whose dialect icc follows
    #[arg(long)]
    pub dumpversion: bool,
    #[arg(long, hide = true)]
    pub dumpfullversion: bool,
    /// Print the folders that are searched for libraries
    #[arg(long)]
    pub print_search_dirs: bool,
    /// Print the path of a library or start-up file
    #[arg(long, value_name = "FILE")]
    pub print_file_name: Option<String>,
    #[arg(long, hide = true)]
    pub print_libgcc_file_name: bool,
    /// Print the path of a tool such as ld
    #[arg(long, value_name = "TOOL")]
    pub print_prog_name: Option<String>,
    #[arg(long, hide = true)]
    pub print_multiarch: bool,
    #[arg(long, hide = true)]
    pub print_multi_os_directory: bool,
    /// Print the man page
    #[arg(long)]
    pub print_man_page: bool,
    /// Print a script that completes icc's options in a shell
    #[arg(long, value_name = "SHELL")]
    pub print_completions: Option<clap_complete::Shell>,
}

impl Query {
    pub fn is_asked(&self) -> bool {
        let flags =
            [self.dumpmachine, self.dumpversion, self.dumpfullversion, self.print_search_dirs, self.print_man_page];
        flags.contains(&true)
            || [self.print_libgcc_file_name, self.print_multiarch, self.print_multi_os_directory].contains(&true)
            || self.print_file_name.is_some()
            || self.print_prog_name.is_some()
            || self.list_passes
            || self.print_completions.is_some()
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    Lcode,
    /// Weighted flow graphs, for Graphviz
    Dot,
    /// The results of the analyses
    Analysis,
}

#[derive(Args)]
pub struct CompilerOptions {
    /// .c .i .lc .s .S .o .a or .so; - is standard input; @FILE holds more arguments
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The machine to compile for
    #[arg(long, value_enum, default_value_t)]
    pub target: Architecture,
    /// Write the result to FILE
    #[arg(short = 'o', value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Only preprocess
    #[arg(short = 'E')]
    pub preprocess: bool,
    /// Write assembly text
    #[arg(short = 'S')]
    pub assembly: bool,
    /// Write an object file
    #[arg(short = 'c')]
    pub object: bool,
    /// Write the program in another form
    #[arg(long, value_name = "FORM")]
    pub emit: Option<Emit>,
    /// Optimize, unless LEVEL is 0
    #[arg(short = 'O', value_name = "LEVEL", require_equals = true, num_args = 0..=1, default_missing_value = "1")]
    pub level: Option<String>,
    /// Write debugging information, unless LEVEL is 0
    #[arg(short = 'g', value_name = "LEVEL", require_equals = true, num_args = 0..=1, default_missing_value = "2")]
    pub debug: Option<String>,
    /// The language of the files that follow
    #[arg(short = 'x', value_name = "LANGUAGE", hide_possible_values = true)]
    pub languages: Vec<Language>,
    /// A flag such as -fPIC, -fwrapv, -fno-strict-aliasing, -fcommon, -funsigned-char or -ffreestanding
    #[arg(short = 'f', value_name = "FLAG")]
    pub flags: Vec<String>,
    /// A flag for the machine: -msoft-float, -mcpu=v7
    #[arg(short = 'm', value_name = "FLAG")]
    pub machine_flags: Vec<String>,
    /// -Wall, -Werror, -WNAME, -Wno-NAME, -Werror=NAME
    #[arg(short = 'W', value_name = "WARNING")]
    pub warnings: Vec<String>,
    /// Pass an option to the system's assembler, as -Wa,OPTION does
    #[arg(long = "Xassembler", value_name = "OPTION", help_heading = "Linking (one dash or two)")]
    pub assembler_options: Vec<OsString>,
    /// Give no warnings
    #[arg(short = 'w')]
    pub silent: bool,
    /// Print the version and the tools that are run
    #[arg(short = 'v', long)]
    pub verbose: bool,
    #[command(flatten)]
    pub feedback: FeedbackOptions,
    #[command(flatten)]
    pub passes: PassOptions,
    #[command(flatten)]
    pub preprocessor: PreprocessorOptions,
    #[command(flatten)]
    pub linker: LinkerOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Studying the optimizer")]
pub struct PassOptions {
    /// Check the Lcode after every pass
    #[arg(long)]
    pub verify_each: bool,
    /// Run these passes instead of the usual ones; `local` is the local level
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub passes: Option<Vec<String>>,
    /// Leave a pass out
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub disable_pass: Vec<String>,
    /// Print the Lcode after a pass, on standard error
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub print_after: Vec<String>,
    /// Count how often each rule fires
    #[arg(long)]
    pub pass_stats: bool,
    /// Time each pass
    #[arg(long)]
    pub time_passes: bool,
    /// The solver of gen/kill dataflow problems: iterative, interval or t1-t2
    #[arg(long, value_name = "SOLVER", default_value = "iterative")]
    pub dataflow: icc_optimizer::Solver,
}

#[derive(Args)]
#[command(next_help_heading = "Language and preprocessor (one dash or two)")]
pub struct PreprocessorOptions {
    /// c89 to c23, or gnu89 to gnu23 [default: gnu17]
    #[arg(long, value_name = "STANDARD")]
    pub std: Option<String>,
    /// Means -std=c89
    #[arg(long)]
    pub ansi: bool,
    /// Replace trigraphs
    #[arg(long)]
    pub trigraphs: bool,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    pub define: Vec<String>,
    /// Undefine a macro
    #[arg(short = 'U', value_name = "NAME")]
    pub undefine: Vec<String>,
    /// Search DIR for headers
    #[arg(short = 'I', value_name = "DIR")]
    pub include_folders: Vec<PathBuf>,
    /// Search DIR for headers named in quotes
    #[arg(long, value_name = "DIR")]
    pub iquote: Vec<PathBuf>,
    /// Search DIR for system headers
    #[arg(long, value_name = "DIR")]
    pub isystem: Vec<PathBuf>,
    /// Search DIR after the system's folders
    #[arg(long, value_name = "DIR")]
    pub idirafter: Vec<PathBuf>,
    /// Read FILE before the first line
    #[arg(long, value_name = "FILE")]
    pub include: Vec<PathBuf>,
    /// Do not search the standard folders
    #[arg(long)]
    pub nostdinc: bool,
    /// With -E, leave out line markers
    #[arg(short = 'P')]
    pub plain: bool,
    /// With -E, print the macros instead
    #[arg(long = "dM")]
    pub list_macros: bool,
    /// Print a Make rule that names the headers
    #[arg(long = "M")]
    pub rule: bool,
    /// Like -M, without system headers
    #[arg(long = "MM")]
    pub user_rule: bool,
    /// Write the rule to a .d file while compiling
    #[arg(long = "MD")]
    pub side_rule: bool,
    /// Like -MD, without system headers
    #[arg(long = "MMD")]
    pub user_side_rule: bool,
    /// Write the rule to FILE
    #[arg(long = "MF", value_name = "FILE")]
    pub rule_file: Option<PathBuf>,
    /// The target of the rule
    #[arg(long = "MT", value_name = "TARGET")]
    pub rule_targets: Vec<String>,
    /// Like -MT, quoted for Make
    #[arg(long = "MQ", value_name = "TARGET")]
    pub quoted_rule_targets: Vec<String>,
    /// Add an empty rule for each header
    #[arg(long = "MP")]
    pub phony_targets: bool,
    /// Take missing headers to be generated
    #[arg(long = "MG")]
    pub generated_headers: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Linking (one dash or two)")]
pub struct LinkerOptions {
    /// Link the library libNAME
    #[arg(short = 'l', value_name = "NAME")]
    pub libraries: Vec<OsString>,
    /// Search DIR for libraries
    #[arg(short = 'L', value_name = "DIR")]
    pub library_folders: Vec<PathBuf>,
    /// Pass an option to the linker, as -Wl,OPTION does
    #[arg(long = "Xlinker", value_name = "OPTION")]
    pub linker_options: Vec<OsString>,
    /// Start the program at SYMBOL
    #[arg(short = 'e', value_name = "SYMBOL")]
    pub entry: Option<OsString>,
    #[arg(short = 'T', hide = true)]
    pub script: Option<OsString>,
    #[arg(short = 'u', hide = true)]
    pub undefined: Vec<OsString>,
    #[arg(short = 'z', hide = true)]
    pub keywords: Vec<OsString>,
    /// Make a shared library
    #[arg(long)]
    pub shared: bool,
    /// Use no shared libraries
    #[arg(long = "static")]
    pub is_static: bool,
    /// Make a position-independent executable that uses no shared libraries
    #[arg(long)]
    pub static_pie: bool,
    /// Make a position-independent executable, which is the default on the host
    #[arg(long, overrides_with = "no_pie")]
    pub pie: bool,
    /// Make an executable with fixed addresses
    #[arg(long)]
    pub no_pie: bool,
    /// Join objects into one
    #[arg(short = 'r')]
    pub relocatable: bool,
    /// Let shared libraries see the program's symbols
    #[arg(long)]
    pub rdynamic: bool,
    /// Compile and link for POSIX threads
    #[arg(long)]
    pub pthread: bool,
    /// Link neither start-up code nor the C library
    #[arg(long)]
    pub nostdlib: bool,
    /// Link no start-up code
    #[arg(long)]
    pub nostartfiles: bool,
    /// Do not link the C library
    #[arg(long)]
    pub nodefaultlibs: bool,
    /// Leave out the symbol table
    #[arg(short = 's')]
    pub strip: bool,
}
