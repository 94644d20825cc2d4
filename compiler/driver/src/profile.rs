//! The driver's side of the feedback loop: the two build steps, `icc pgo` and `icc profile`.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use icc_lcode::Module;
use icc_profiler::{ProbeOptions, Profile, report};

use crate::command_line::{Merge, ProfileForm, Training};
use crate::error::{About, Error, Result, tell, warn};
use crate::input::{self, Input, Language};
use crate::output::{self, Mode, Temporary};
use crate::settings::{Feedback, Goal, PROFILE_NAME, Settings};
use crate::{build, generate, library, link};

const LARGEST_PROFILE: usize = 1 << 30;

pub fn read(path: &Path) -> Result<Profile> {
    Profile::from_bytes(&input::read_file(path, LARGEST_PROFILE)?).about(path)
}

/// Like the monitor, leaves alone a file that is not a profile.
fn refuse_to_replace_other_file(path: &Path) -> Result<()> {
    let old = path.is_file().then(|| input::read_file(path, LARGEST_PROFILE)).transpose()?.unwrap_or_default();
    match old.is_empty() || old.starts_with(icc_profiler::MAGIC) {
        true => Ok(()),
        false => Err("not a profile, so it is left as it is").about(path),
    }
}

/// Inserts probes or attaches counts, as the settings say.
pub fn apply(module: &mut Module, settings: &Settings) -> Result<()> {
    match &settings.feedback {
        Feedback::None => {}
        Feedback::Generate(path) => {
            let options =
                ProbeOptions { path: path.as_os_str().as_bytes().to_vec(), atomic: settings.code.atomic_counters };
            icc_profiler::insert_probes(module, &options);
        }
        Feedback::Use(path) => {
            let mismatch = icc_profiler::attach(module, &read(path)?);
            if let Some(mismatch) = mismatch.filter(|_| !settings.language.warnings.silent) {
                warn(format_args!("{}: {mismatch}", path.display()));
            }
        }
    }
    Ok(())
}

/// The archive that probed programs are linked with. Without a C library it has no part that uses files.
pub fn monitor(settings: &Settings) -> Result<Vec<u8>> {
    let mut own = library::library_settings(settings.target);
    own.code.shared_library = settings.target.is_native();
    own.language.is_hosted = !settings.link.without_libraries;
    let (name, files): (_, &[_]) = match own.language.is_hosted {
        true => ("monitor", &["monitor/counts.c", "monitor/file.c"]),
        false => ("bare-monitor", &["monitor/counts.c"]),
    };
    library::cached(name, settings.target, || library::compile(files, &own))
}

/// `icc pgo`. The probed program stands where the final one will, so that the training commands can name it.
pub fn train_and_build(training: &Training, settings: Settings) -> Result<()> {
    if settings.goal != Goal::Linked || settings.feedback != Feedback::None {
        return Err(Error::Usage("'icc pgo' links a program, and makes its own profile".to_owned()));
    }
    let (program, profile) =
        (settings.output.clone().unwrap_or("a.out".into()), Temporary::holding(&[], PROFILE_NAME)?);
    let inputs = || settings.inputs.iter().filter_map(Input::path);
    [&program]
        .into_iter()
        .chain(&training.keep_profile)
        .try_for_each(|path| output::refuse_to_overwrite(path, inputs()))?;
    training.keep_profile.iter().try_for_each(|path| refuse_to_replace_other_file(path))?;
    let step = |feedback, output: &Path| {
        let mut settings = Settings { feedback, output: Some(output.to_owned()), ..settings.clone() };
        settings.code.optimize = true;
        settings
    };
    let probed = Temporary::holding(&[], "a.out")?;
    build::build(&step(Feedback::Generate(profile.path().to_owned()), probed.path()))?;
    let stand_in = output::StandIn::at(&program, &std::fs::read(probed.path()).about(probed.path())?)?;
    training.train.iter().try_for_each(|command| train(command, &program, profile.path(), &settings))?;
    drop(stand_in);

    let counts = std::fs::read(profile.path()).about(profile.path())?;
    if counts.is_empty() {
        return Err(Error::new(format_args!(
            "no training command ran '{}' to its end, so there is no profile",
            program.display()
        )));
    }
    training.keep_profile.iter().try_for_each(|path| output::write(path, &counts, Mode::Data))?;
    let mut last = step(Feedback::Use(profile.path().to_owned()), &program);
    last.language.warnings.silent = true;
    build::build(&last)
}

fn train(command: &str, program: &Path, profile: &Path, settings: &Settings) -> Result<()> {
    let icc = std::env::current_exe().about(Path::new("icc"))?;
    let quoted = |path: &Path| format!("'{}'", path.to_string_lossy().replace('\'', "'\\''"));
    let runner = if settings.target.is_native() { String::new() } else { format!("{} run ", quoted(&icc)) };
    let program = std::path::absolute(program).about(program)?;
    let first_word = command.split_whitespace().next().unwrap_or_default();
    let names_program = std::path::absolute(first_word).is_ok_and(|path| path == program);
    let line = if names_program { command.replacen(first_word, "{}", 1) } else { command.to_owned() };

    // The commands can say `icc run` even if icc is not installed.
    let search = std::env::var_os("PATH").unwrap_or_default();
    let search =
        std::env::join_paths(icc.parent().map(PathBuf::from).into_iter().chain(std::env::split_paths(&search)))
            .unwrap_or(search);
    tell(format_args!("icc: training: {command}\n"));
    let line = line.replace("{}", &(runner + &quoted(&program)));
    let status = Command::new("sh")
        .args(["-c", &line])
        .env("ICC_PROFILE", profile)
        .env("PATH", search)
        .status()
        .about(Path::new("sh"))?;
    match status.success() {
        true => Ok(()),
        false => Err(Error::new(format_args!(
            "the training command '{command}' failed ({status}); end it with '|| true' if that is expected"
        ))),
    }
}

pub fn show(file: &Path, form: ProfileForm) -> Result<()> {
    let render = match form {
        ProfileForm { json: true, .. } => report::json,
        ProfileForm { lcov: true, .. } => report::lcov,
        _ => report::table,
    };
    output::print(render(&read(file)?))
}

pub fn merge(Merge { output, weights, files }: &Merge) -> Result<()> {
    if !weights.is_empty() && weights.len() != files.len() {
        return Err(Error::Usage(format!("--weights needs one number for each of the {} files", files.len())));
    }
    refuse_to_replace_other_file(output)?;
    let mut sum = Profile::default();
    for (file, &weight) in files.iter().zip(weights.iter().chain(std::iter::repeat(&1))) {
        sum.merge(read(file)?, weight);
    }
    output::write(output, &sum.to_bytes(), Mode::Data)
}

/// `icc profile report`. To learn what the optimizer decides, it compiles the sources again.
pub fn write_report(file: &Path, page: &Path, mut settings: Settings) -> Result<()> {
    let profile = read(file)?;
    let named = report::source_files(&profile);
    let given: Vec<PathBuf> = settings.inputs.iter().filter_map(Input::path).map(Path::to_owned).collect();
    let find = |name: &str| {
        let beside_profile = file.parent().map(|folder| folder.join(name));
        let namesakes = given.iter().filter(|path| path.file_name() == Path::new(name).file_name()).cloned();
        [PathBuf::from(name)].into_iter().chain(beside_profile).chain(namesakes).find(|path| path.is_file())
    };
    let found: Vec<PathBuf> = named.iter().filter_map(|name| find(name)).collect();
    output::refuse_to_overwrite(page, found.iter().chain(&given).map(PathBuf::as_path).chain([file]))?;
    if given.is_empty() {
        let sources = found.iter().filter(|path| path.extension().is_some_and(|extension| extension == "c"));
        settings.inputs = sources.map(|path| Input::of_file(path.clone(), Language::C)).collect::<Result<_>>()?;
    }
    (settings.feedback, settings.code.optimize, settings.language.warnings.silent) =
        (Feedback::Use(file.to_owned()), true, true);

    let sources: Vec<_> = settings.inputs.iter().filter_map(Input::as_source).collect();
    let program = (!sources.is_empty()).then(|| build::program(&sources, &settings).ok()).flatten();
    let decisions = program.and_then(|mut program| {
        if program.find_symbol("main").is_some() {
            link::hide_private_symbols(&mut program, &[], None, &settings);
        }
        generate::decisions(program, &settings).ok()
    });
    let excuse = "The optimizer's decisions are left out, since the sources did not compile. Give 'icc profile report' the files and options of the build.";
    if decisions.is_none() {
        warn(excuse);
    }
    let text =
        |name: &str| Some(String::from_utf8_lossy(&input::read_file(&find(name)?, LARGEST_PROFILE).ok()?).into_owned());
    let html = report::html(&profile, &file.to_string_lossy(), text, decisions.as_deref().ok_or(excuse));
    output::write(page, html.as_bytes(), Mode::Data)
}
