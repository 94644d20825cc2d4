//! How text and counts appear on the web page and in its drawings.

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

pub fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// From 0 for code that never ran to 5 for the hottest, a step for each factor of eight.
pub fn heat(count: u64, hottest: u64) -> u32 {
    hottest.checked_div(count).map_or(0, |ratio| 5 - (ratio.max(1).ilog2() / 3).min(4))
}
