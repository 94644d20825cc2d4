//! `icc pgo`: builds with probes, runs the training commands, and builds again.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::build;
use crate::command_line::Training;
use crate::compile::feedback::refuse_to_replace_other_file;
use crate::error::{About, Error, Result, tell};
use crate::output::{self, Mode};
use crate::settings::{Feedback, Goal, PROFILE_NAME, Settings};
use crate::temporary::Temporary;

/// The probed program stands where the final one will, so that the training commands can name it.
pub fn train_and_build(training: &Training, settings: Settings) -> Result<()> {
    if settings.goal != Goal::Linked || settings.feedback != Feedback::None {
        return Err(Error::Usage("'icc pgo' links a program, and makes its own profile".to_owned()));
    }
    let (program, profile) =
        (settings.output.clone().unwrap_or("a.out".into()), Temporary::holding(&[], PROFILE_NAME)?);
    [&program]
        .into_iter()
        .chain(&training.keep_profile)
        .try_for_each(|path| output::refuse_to_overwrite(path, settings.files_read()))?;
    training.keep_profile.iter().try_for_each(|path| refuse_to_replace_other_file(path))?;
    let step = |feedback, output: &Path| {
        let mut settings = Settings { feedback, output: Some(output.to_owned()), ..settings.clone() };
        settings.code.optimize = true;
        settings
    };
    let probed = Temporary::holding(&[], "a.out")?;
    build::build(&step(Feedback::Generate(profile.path().to_owned()), probed.path()))?;
    let stand_in = output::stand_in(&program, &std::fs::read(probed.path()).about(probed.path())?)?;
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
