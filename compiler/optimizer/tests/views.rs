//! The papers' worked examples, as `--emit=dot` and `--emit=analysis` show them.

use icc_lcode::{ByteOrder, DataLayout, Module};
use icc_optimizer::{Description, Solver, show};

fn module(text: &str) -> Module {
    icc_lcode::text::parse(&format!("lcode 1\ntarget mips\n{text}"), DataLayout::ilp32("mips", ByteOrder::Big)).unwrap()
}

/// Figure 4.1 of the thesis, with A to F as b1 to b6.
#[test]
fn the_traces_of_section_4_1() {
    let graph = show::flow_graphs(&module(
        "symbol @f export function
        function @f(i32) measured {
        b0(v0: i32) weight 1:
            jump b1
        b1 weight 100:
            branch v0, b2 chance 0.9, b3 chance 0.1
        b2 weight 90:
            branch v0, b4 chance 0, b5 chance 1
        b3 weight 10:
            jump b6
        b4 weight 0:
            jump b6
        b5 weight 90:
            jump b6
        b6 weight 100:
            branch v0, b1 chance 0.99, b7 chance 0.01
        b7 weight 1:
            return
        }",
    ));
    let trace_of = |block: usize| {
        let line = graph.lines().find(|line| line.starts_with(&format!("  b{block} ["))).unwrap();
        line.split("trace ").nth(1).unwrap().split('\\').next().unwrap().to_owned()
    };
    let [a, b, c, d, e, f] = [1, 2, 3, 4, 5, 6].map(trace_of);
    assert!(a == b && b == e && e == f && c != a && d != a && c != d, "{graph}");
}

#[test]
fn induction_triples_aliases_and_change_sets() {
    let text = "symbol @f export function
        symbol @total internal variable
        symbol @table export variable
        data @total align 4 (zeros 4)
        data @table align 4 (zeros 400)
        function @f(i32) {
        b0(v0: i32):
            store i32 @total, 7
            jump b1(0)
        b1(v1: i32):
            v2: i32 = mul v1, 4
            v3: i32 = add v2, 8
            v4: i32 = add v3, @table
            store i32 v4, v1
            v5: i32 = add v1, 1
            v6: i32 = lt v5, v0
            branch v6, b1(v5), b2
        b2:
            return
        }";
    let shown = |solver| show::analyses(&mut module(text), &Description::RISC, solver);
    let analyses = shown(Solver::Iterative);
    let expected = [
        "basic v1 from 0 by 1",
        "derived v3 = (v1, 4, 8)",
        "v4 -> @table",
        "changes {@total; shared memory}",
        "live {v0}",
        "constants {store i32 @total, 7}",
    ];
    expected.iter().for_each(|line| assert!(analyses.contains(line), "no '{line}' in\n{analyses}"));
    assert_eq!([shown(Solver::Interval), shown(Solver::T1T2)], [analyses.clone(), analyses]);
}
