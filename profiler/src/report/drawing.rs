//! Draws a weighted flow graph in SVG. Its traces, from which superblocks are formed, lie one below another.

use std::fmt::Write;

use super::markup::{grouped, heat};
use crate::FunctionCounts;

const MOST_BLOCKS: usize = 48;
/// A trace grows only along an edge that is at least this likely, seen from both its ends.
const LIKELY: f64 = 0.6;

const LEFT: usize = 150;
const WIDTH: usize = 230;
const HEIGHT: usize = 22;
const PITCH: usize = 34;

/// The chains of forward edges that are likely from both ends, as many of the heaviest as there is room for.
fn traces(counts: &FunctionCounts) -> Vec<Vec<usize>> {
    let (mut next, mut previous) = (vec![None; counts.blocks.len()], vec![None; counts.blocks.len()]);
    for (from, to, taken) in edges(counts).filter(|&(from, to, _)| to > from) {
        if taken as f64 >= LIKELY * counts.blocks[from].max(counts.blocks[to]) as f64 {
            (next[from], previous[to]) = (Some(to), Some(from));
        }
    }
    let heads = (0..counts.blocks.len()).filter(|&block| counts.blocks[block] > 0 && previous[block].is_none());
    let mut traces: Vec<Vec<usize>> =
        heads.map(|head| std::iter::successors(Some(head), |&block| next[block]).take(MOST_BLOCKS).collect()).collect();
    traces.sort_by_key(|trace| std::cmp::Reverse(trace.iter().map(|&block| counts.blocks[block]).max()));
    let mut room = MOST_BLOCKS;
    traces.retain(|trace| room.checked_sub(trace.len()).inspect(|&left| room = left).is_some());
    traces.sort();
    traces
}

/// Those that were taken.
fn edges(counts: &FunctionCounts) -> impl Iterator<Item = (usize, usize, u64)> {
    let nodes = counts.graph.nodes.iter().zip(&counts.edges).enumerate();
    let all = nodes.flat_map(|(from, (node, taken))| {
        node.successors.iter().zip(taken).map(move |(&to, &taken)| (from, to as usize, taken))
    });
    all.filter(|&(_, _, taken)| taken > 0)
}

pub fn flow_graph(counts: &FunctionCounts) -> String {
    let traces = traces(counts);
    let mut tops = vec![None; counts.blocks.len()];
    let (mut shapes, mut top) = (String::new(), 12);
    let hottest = counts.blocks.iter().copied().max().unwrap_or(1);
    for trace in &traces {
        let (class, height) = (if trace.len() > 1 { "trace" } else { "alone" }, trace.len() * PITCH - 2);
        let _ = write!(
            shapes,
            "<rect class='{class}' x='{}' y='{}' width='{}' height='{height}' rx='7'/>",
            LEFT - 6,
            top - 5,
            WIDTH + 12
        );
        for &block in trace {
            let line =
                counts.graph.nodes[block].lines.first().map(|line| format!(" · line {line}")).unwrap_or_default();
            let (count, heat) = (counts.blocks[block], heat(counts.blocks[block], hottest));
            let _ = write!(
                shapes,
                "<rect class='block h{heat}' x='{LEFT}' y='{top}' width='{WIDTH}' height='{HEIGHT}' rx='4'/>"
            );
            let _ = write!(shapes, "<text x='{}' y='{}'>b{block}{line}</text>", LEFT + 8, top + 15);
            let _ = write!(
                shapes,
                "<text text-anchor='end' x='{}' y='{}'>{}</text>",
                LEFT + WIDTH - 8,
                top + 15,
                grouped(count)
            );
            tops[block] = Some(top);
            top += PITCH;
        }
        top += 10;
    }
    for (from, to, taken) in edges(counts) {
        let (Some(start), Some(end)) = (tops[from], tops[to]) else { continue };
        let bulge = (24 + start.abs_diff(end) / 6).min(LEFT + 30) as isize;
        let path = match end {
            _ if end > start && end - start <= PITCH + 10 => format!("M{} {}V{end}", LEFT + WIDTH / 2, start + HEIGHT),
            _ if end > start => {
                format!("M{} {}c{bulge} 0 {bulge} {fall} 0 {fall}", LEFT + WIDTH, start + 15, fall = end - start - 8)
            }
            _ => format!("M{LEFT} {}c-{bulge} 0 -{bulge} -{rise} 0 -{rise}", start + 15, rise = start - end + 8),
        };
        let (width, share) =
            (0.7 + 2.8 * taken as f64 / hottest as f64, 100.0 * taken as f64 / counts.blocks[from].max(1) as f64);
        let _ = write!(
            shapes,
            "<path d='{path}' stroke-width='{width:.1}'><title>b{from} to b{to}: {taken} times, {share:.0}%</title></path>"
        );
    }
    format!("<svg role='img' aria-label='flow graph' width='{}' height='{top}'>{shapes}</svg>", 2 * LEFT + WIDTH)
}
