//! The profile as JSON, with every block and edge.

use serde_json::json;

use super::summary::{Summary, summaries};
use crate::graph::Node;
use crate::{Profile, VERSION};

pub fn json(profile: &Profile) -> String {
    let function = |Summary { counts, calls, weight }: &Summary| {
        let block = |((node, count), taken): ((&Node, _), &Vec<u64>)| {
            let edges: Vec<_> =
                node.successors.iter().zip(taken).map(|(to, count)| json!({ "to": to, "count": count })).collect();
            json!({ "count": count, "lines": node.lines, "edges": edges })
        };
        let blocks: Vec<_> = counts.graph.nodes.iter().zip(&counts.blocks).zip(&counts.edges).map(block).collect();
        json!({
            "name": counts.name(), "file": counts.file(), "line": counts.graph.line,
            "calls": calls, "weight": *weight as u64, "blocks": blocks,
        })
    };
    let functions: Vec<_> = summaries(profile).iter().map(function).collect();
    json!({ "version": VERSION, "runs": profile.runs, "functions": functions }).to_string() + "\n"
}
