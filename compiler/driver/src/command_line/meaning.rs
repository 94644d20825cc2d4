//! Turns options into settings.

use std::ffi::OsString;

use clap::ArgMatches;
use icc_frontend::{Dialect, Listing, Prelude, SearchDirectory, SearchKind, Standard};

use super::flags;
use super::options::{CompilerOptions, Emit, LinkerOptions, PassOptions, PreprocessorOptions, Update};
use crate::error::{Error, Result, terminal_has_colour};
use crate::input::{Input, Language};
use crate::settings::{
    CodeSettings, DependencySettings, Feedback, Goal, LinkKind, LinkSettings, Settings, StudySettings, View,
};
use crate::target::Target;

pub fn settings(options: CompilerOptions, matches: &ArgMatches) -> Result<Settings> {
    let mut target = Target::new(options.target);
    options.machine_flags.iter().try_for_each(|flag| flags::machine_flag(flag, &mut target))?;
    let mut settings = Settings { goal: goal(&options), inputs: inputs(&options, matches)?, ..Settings::new(target) };
    settings.output = options.output;
    settings.verbose = options.verbose;
    match options.level.as_deref() {
        None | Some("0") => {}
        Some(level @ ("s" | "z" | "g" | "fast")) => {
            settings.code.optimize = true;
            settings.code.for_size = matches!(level, "s" | "z");
        }
        Some(level) if level.parse::<u32>().is_ok() => settings.code.optimize = true,
        Some(level) => return Err(Error::Usage(format!("unknown optimization level '-O{level}'"))),
    }
    study(options.passes, &mut settings.code)?;
    settings.code.shared_library = options.linker.shared;
    settings.code.assembler_options = options.assembler_options;
    settings.language.debug_info = options.debug.is_some_and(|level| level != "0");
    settings.language.colour = terminal_has_colour();
    settings.language.warnings.silent = options.silent;
    options.warnings.iter().for_each(|flag| settings.language.warnings.apply(flag));
    settings.language.prelude.extend(options.linker.pthread.then(|| Prelude::Define("_REENTRANT".to_owned())));
    preprocessor(options.preprocessor, matches, &mut settings)?;
    settings.link = linker(options.linker);
    let feedback = options.feedback;
    settings.code.atomic_counters = feedback.profile_update == Some(Update::Atomic);
    settings.feedback = feedback
        .profile_gen
        .map(Feedback::Generate)
        .or(feedback.profile_use.map(Feedback::Use))
        .unwrap_or(Feedback::None);
    options.flags.iter().try_for_each(|flag| flags::flag(flag, &mut settings))?;
    settings.code.optimize |= match settings.feedback {
        Feedback::None => false,
        Feedback::Generate(_) => options.level.is_none(),
        Feedback::Use(_) => true,
    };
    Ok(settings)
}

fn study(options: PassOptions, code: &mut CodeSettings) -> Result<()> {
    let listed = options.passes.iter().flatten().filter(|name| *name != "local");
    for name in listed.chain(&options.disable_pass).chain(&options.print_after) {
        icc_optimizer::find_pass(name).map_err(|error| Error::Usage(error.to_string()))?;
    }
    code.verify_each = options.verify_each;
    code.optimize |= options.passes.is_some();
    code.study = StudySettings {
        passes: options.passes,
        disabled: options.disable_pass,
        print_after: options.print_after,
        statistics: options.pass_stats,
        timing: options.time_passes,
        remarks: false,
        solver: options.dataflow,
    };
    Ok(())
}

fn goal(options: &CompilerOptions) -> Goal {
    let preprocessor = &options.preprocessor;
    match options.emit {
        _ if preprocessor.rule || preprocessor.user_rule => Goal::Dependencies,
        _ if options.preprocess && preprocessor.list_macros => Goal::Preprocessed(Listing::Macros),
        _ if options.preprocess && preprocessor.plain => Goal::Preprocessed(Listing::Plain),
        _ if options.preprocess => Goal::Preprocessed(Listing::WithLineMarkers),
        Some(Emit::Lcode) => Goal::Lcode(View::Text),
        Some(Emit::Dot) => Goal::Lcode(View::Graph),
        Some(Emit::Analysis) => Goal::Lcode(View::Analyses),
        None if options.assembly => Goal::Assembly,
        None if options.object => Goal::Object,
        None => Goal::Linked,
    }
}

/// The values of an option, each with its place on the command line.
fn placed<'v, T>(matches: &ArgMatches, id: &str, values: &'v [T]) -> Vec<(usize, &'v T)> {
    matches.indices_of(id).into_iter().flatten().zip(values).collect()
}

fn inputs(options: &CompilerOptions, matches: &ArgMatches) -> Result<Vec<Input>> {
    let (languages, linker) = (placed(matches, "languages", &options.languages), &options.linker);
    let mut inputs = Vec::new();
    for (place, path) in placed(matches, "files", &options.files) {
        let language =
            languages.iter().rfind(|(earlier, _)| *earlier < place).map_or(Language::None, |(_, language)| **language);
        let is_only_preprocessed = language == Language::None && options.preprocess;
        inputs.push(match Input::of_file(path.clone(), language)? {
            Input::Linkable(path) if is_only_preprocessed => (place, Input::of_file(path, Language::C)?),
            input => (place, input),
        });
    }
    inputs.extend(
        placed(matches, "libraries", &linker.libraries)
            .into_iter()
            .map(|(place, name)| (place, Input::Library(name.clone()))),
    );
    inputs.extend(
        placed(matches, "linker_options", &linker.linker_options)
            .into_iter()
            .map(|(place, word)| (place, Input::LinkerOption(word.clone()))),
    );
    inputs.sort_by_key(|(place, _)| *place);

    let passed_on = [
        ("-e", linker.entry.as_slice()),
        ("-T", linker.script.as_slice()),
        ("-u", &linker.undefined),
        ("-z", &linker.keywords),
    ];
    let pairs = passed_on
        .into_iter()
        .flat_map(|(name, values)| values.iter().flat_map(move |value| [name.into(), value.clone()]));
    let words = pairs.chain(linker.rdynamic.then(|| OsString::from("--export-dynamic")));
    let threads = linker.pthread.then(|| Input::Library("pthread".into()));
    Ok(words.map(Input::LinkerOption).chain(inputs.into_iter().map(|(_, input)| input)).chain(threads).collect())
}

fn preprocessor(options: PreprocessorOptions, matches: &ArgMatches, settings: &mut Settings) -> Result<()> {
    let language = &mut settings.language;
    if let Some(name) = options.std.as_deref().or(options.ansi.then_some("c89")) {
        language.dialect =
            Dialect::from_name(name).ok_or_else(|| Error::Usage(format!("unknown standard '-std={name}'")))?;
    }
    language.trigraphs = options.trigraphs || (!language.dialect.gnu && language.dialect.standard < Standard::C23);
    language.missing_headers_are_generated = options.generated_headers;

    let defined = placed(matches, "define", &options.define)
        .into_iter()
        .map(|(place, text)| (place, Prelude::Define(text.clone())));
    let undefined = placed(matches, "undefine", &options.undefine)
        .into_iter()
        .map(|(place, name)| (place, Prelude::Undefine(name.clone())));
    let mut macros: Vec<_> = defined.chain(undefined).collect();
    macros.sort_by_key(|(place, _)| *place);
    language.prelude.extend(
        macros.into_iter().map(|(_, directive)| directive).chain(options.include.into_iter().map(Prelude::Include)),
    );

    let from_environment =
        |name| std::env::var_os(name).map(|list| std::env::split_paths(&list).collect()).unwrap_or_default();
    let folders: [(SearchKind, Vec<_>); 5] = [
        (SearchKind::Quoted, options.iquote),
        (SearchKind::User, options.include_folders),
        (SearchKind::User, from_environment("CPATH")),
        (SearchKind::System, options.isystem),
        (SearchKind::System, from_environment("C_INCLUDE_PATH")),
    ];
    for (kind, path) in folders.into_iter().flat_map(|(kind, paths)| paths.into_iter().map(move |path| (kind, path))) {
        // A folder that is searched twice would make `#include_next` find the same file again.
        if !language.search_path.iter().any(|known| known.path == path && known.kind != SearchKind::Quoted) {
            language.search_path.push(SearchDirectory { path, kind });
        }
    }
    settings.standard_headers = !options.nostdinc;
    settings.last_headers = options.idirafter;
    settings.dependencies = DependencySettings {
        on_the_side: options.side_rule || options.user_side_rule,
        with_system_headers: options.rule || options.side_rule,
        phony_targets: options.phony_targets,
        file: options.rule_file,
        targets: options.rule_targets,
        targets_to_quote: options.quoted_rule_targets,
    };
    Ok(())
}

fn linker(options: LinkerOptions) -> LinkSettings {
    let kinds = [
        (options.relocatable, LinkKind::Relocatable),
        (options.shared, LinkKind::Shared),
        (options.static_pie, LinkKind::StaticPositionIndependent),
        (options.is_static, LinkKind::Static),
        (options.no_pie, LinkKind::Fixed),
    ];
    let is_bare = options.nostdlib || options.relocatable;
    LinkSettings {
        kind: kinds.into_iter().find_map(|(is_asked, kind)| is_asked.then_some(kind)).unwrap_or_default(),
        folders: options.library_folders,
        without_start_files: is_bare || options.nostartfiles,
        without_libraries: is_bare || options.nodefaultlibs,
        strip: options.strip,
        linker: None,
    }
}
