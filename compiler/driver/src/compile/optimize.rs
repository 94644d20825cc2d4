//! Runs the optimizer, and prints what the user asked to know of its work.

use icc_lcode::Module;
use icc_optimizer::{Options, Report};
use icc_profiler::report::Decision;

use crate::error::{Error, Result, tell};
use crate::settings::Settings;

fn run(module: &mut Module, settings: &Settings, report: bool) -> Result<Report> {
    let (code, study) = (&settings.code, &settings.code.study);
    let options = Options {
        passes: if code.optimize { study.passes.clone() } else { Some(vec!["inline-required".to_owned()]) },
        disabled: study.disabled.clone(),
        print_after: study.print_after.clone(),
        verify_each: code.verify_each,
        report,
        for_size: code.for_size,
        interposable: code.shared_library,
        has_library: settings.language.is_hosted && settings.language.knows_library,
    };
    icc_optimizer::optimize(module, &settings.target.machine().description(), &options).map_err(Error::new)
}

pub fn optimize(module: &mut Module, settings: &Settings) -> Result<()> {
    let study = &settings.code.study;
    let report = run(module, settings, study.statistics || study.timing || study.remarks)?;
    let mut text = report.listing.clone();
    for remark in report.remarks.iter().filter(|_| study.remarks) {
        let (file, position) = (file_of(module, remark), remark.position);
        text +=
            &format!("{file}:{}:{}: optimized: {} [{}]\n", position.line, position.column, remark.message, remark.pass);
    }
    text.extend(study.statistics.then(|| report.statistics()).into_iter().chain(study.timing.then(|| report.timing())));
    tell(format_args!("{text}"));
    Ok(())
}

pub fn decisions(module: &mut Module, settings: &Settings) -> Result<Vec<Decision>> {
    let decision = |module: &Module, remark: icc_optimizer::Remark| Decision {
        file: file_of(module, &remark).to_owned(),
        function: remark.function,
        line: remark.position.line,
        text: remark.message,
    };
    Ok(run(module, settings, true)?.remarks.into_iter().map(|remark| decision(module, remark)).collect())
}

fn file_of<'m>(module: &'m Module, remark: &icc_optimizer::Remark) -> &'m str {
    module.files.get(remark.position.file as usize).map_or("", String::as_str)
}
