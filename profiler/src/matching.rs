//! Finds, in a profile, the counts that belong to a function and to each of its blocks.

use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::counts::FunctionCounts;
use crate::graph::{FlowGraph, file_name};

/// Comparing takes quadratic time at worst, so longer functions are matched only at their two ends.
const LONGEST_COMPARED: usize = 20_000;

/// The indices of the `namesakes` that describe `graph` best: all that fit exactly, or else one to match.
pub fn best_versions(graph: &FlowGraph, namesakes: &[usize], all: &[FunctionCounts]) -> Vec<usize> {
    let merit = |&index: &usize| {
        let old = all[index].graph;
        let (is_same_file, is_unchanged) = (file_name(&old.file) == file_name(&graph.file), old.is_unchanged_in(graph));
        // The build folder may have moved, so paths are compared from their ends.
        let shared_folders = old.file.rsplit('/').zip(graph.file.rsplit('/')).take_while(|(a, b)| a == b).count();
        // Every program has a `main`, and a static name means nothing outside its file.
        let is_unique = !old.is_static && !graph.is_static && graph.name != "main";
        let is_alike =
            || 2 * match_blocks(old, graph).iter().flatten().count() > old.nodes.len().max(graph.nodes.len()) + 2;
        (is_same_file || is_unique || is_unchanged || is_alike()).then_some((shared_folders, is_unchanged))
    };
    let merits: Vec<_> = namesakes.iter().map(merit).collect();
    let Some(best) = merits.iter().flatten().max().copied() else { return Vec::new() };
    let tied = namesakes.iter().zip(&merits).filter(|(_, merit)| **merit == Some(best)).map(|(&index, _)| index);
    if best.1 {
        tied.collect()
    } else {
        tied.max_by(|&a, &b| all[a].weight().total_cmp(&all[b].weight())).into_iter().collect()
    }
}

/// For each new block, the old one that it is, if any.
pub fn match_blocks(old: &FlowGraph, new: &FlowGraph) -> Vec<Option<usize>> {
    if old.is_unchanged_in(new) {
        return (0..new.nodes.len()).map(Some).collect();
    }
    let features = |graph: &FlowGraph| {
        graph.nodes.iter().map(|node| (node.fingerprint, node.successors.len())).collect::<Vec<_>>()
    };
    let (before, after) = (features(old), features(new));
    let mut matches = vec![None; after.len()];
    let mut pair =
        |old: usize, new: usize, length: usize| (0..length).for_each(|step| matches[new + step] = Some(old + step));
    if before.len() + after.len() > LONGEST_COMPARED {
        let suffix = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
        pair(before.len() - suffix, after.len() - suffix, suffix);
        pair(0, 0, before.iter().zip(&after).take_while(|(a, b)| a == b).count());
    } else {
        for change in capture_diff_slices(Algorithm::Patience, &before, &after) {
            if let DiffOp::Equal { old_index, new_index, len } = change {
                pair(old_index, new_index, len);
            }
        }
    }
    matches
}
