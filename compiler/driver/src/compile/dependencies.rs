//! The Make rules of `-M` and `-MD`.

use std::path::{Path, PathBuf};

use icc_frontend::Dependency;

use crate::error::Result;
use crate::input::Source;
use crate::output::{self, Mode};
use crate::settings::{Goal, Settings};

fn quote_for_make(name: &str) -> String {
    name.replace('$', "$$").replace('#', "\\#").replace(' ', "\\ ")
}

pub fn rule(source: &Source, headers: &[Dependency], settings: &Settings) -> String {
    let options = &settings.dependencies;
    let quote = |path: &Path| quote_for_make(&path.strip_prefix(".").unwrap_or(path).to_string_lossy());
    let quoted = options.targets_to_quote.iter().map(|target| quote_for_make(target));
    let named: Vec<String> = options.targets.iter().cloned().chain(quoted).collect();
    let targets = match &settings.output {
        _ if !named.is_empty() => named.join(" "),
        Some(output) if !matches!(settings.goal, Goal::Dependencies | Goal::Preprocessed(_)) => quote(output),
        _ => quote(&source.renamed("o")),
    };
    let headers = headers.iter().filter(|header| options.with_system_headers || !header.is_system);
    let headers: Vec<String> = headers.map(|header| quote(&header.path)).collect();
    let mut rule = format!("{targets}: {}", quote(&source.path));
    let mut line_start = 0;
    for header in &headers {
        if rule.len() - line_start + header.len() > 76 {
            rule += " \\\n";
            line_start = rule.len();
        }
        rule += &format!(" {header}");
    }
    let phony = headers.iter().filter(|_| options.phony_targets).map(|header| format!("{header}:\n"));
    rule + "\n" + &phony.collect::<String>()
}

/// Obeys `-MD`.
pub fn write_on_the_side(source: &Source, headers: &[Dependency], settings: &Settings) -> Result<()> {
    if !settings.dependencies.on_the_side {
        return Ok(());
    }
    let beside_output = || settings.output.as_ref().map(|output| output.with_extension("d"));
    let path: PathBuf =
        settings.dependencies.file.clone().or_else(beside_output).unwrap_or_else(|| source.renamed("d"));
    output::refuse_to_overwrite(&path, settings.files_read())?;
    output::write(&path, rule(source, headers, settings).as_bytes(), Mode::Data)
}
