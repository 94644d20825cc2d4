//! The profile in lcov's coverage format.

use super::summary::{by_file, summaries};
use crate::Profile;

pub fn lcov(profile: &Profile) -> String {
    let (summaries, mut out) = (summaries(profile), Vec::new());
    for (path, file) in by_file(&summaries) {
        let totals = |kind: &str, counts: Vec<u64>| {
            [
                format!("{kind}F:{}", counts.len()),
                format!("{kind}H:{}", counts.iter().filter(|&&count| count > 0).count()),
            ]
        };
        out.extend(["TN:".to_owned(), format!("SF:{path}")]);
        out.extend(
            file.functions
                .iter()
                .map(|function| format!("FN:{},{}", function.counts.graph.line, function.counts.name())),
        );
        out.extend(file.functions.iter().map(|function| format!("FNDA:{},{}", function.calls, function.counts.name())));
        out.extend(totals("FN", file.functions.iter().map(|function| function.calls).collect()));
        for (number, line) in &file.lines {
            for (branch, taken) in line.branches.iter().enumerate() {
                let spell =
                    |count: &u64| if taken.iter().any(|&count| count > 0) { count.to_string() } else { "-".to_owned() };
                out.extend(
                    taken
                        .iter()
                        .enumerate()
                        .map(|(edge, count)| format!("BRDA:{number},{branch},{edge},{}", spell(count))),
                );
            }
        }
        out.extend(totals("BR", file.lines.values().flat_map(|line| line.branches.concat()).collect()));
        out.extend(file.lines.iter().map(|(number, line)| format!("DA:{number},{}", line.count)));
        out.extend(totals("L", file.lines.values().map(|line| line.count).collect()));
        out.push("end_of_record".to_owned());
    }
    out.into_iter().map(|line| line + "\n").collect()
}
