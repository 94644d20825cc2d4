//! The three solvers agree on random graphs, most of which are irreducible.

use icc_optimizer::dataflow::{BitSet, GenKill, Solver, Transfer};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn bits(mask: u128) -> BitSet {
    (0..128).filter(|bit| mask >> bit & 1 != 0).collect()
}

proptest! {
    #![proptest_config(Config { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn solvers_agree(nodes in vec((vec(0..1000usize, 0..4), any::<[u128; 4]>()), 1..24)) {
        let flow: Vec<Vec<usize>> = nodes.iter().map(|(edges, _)| edges.iter().map(|to| to % nodes.len()).collect()).collect();
        let transfers = nodes.iter().map(|(_, [a, b, c, d])| Transfer { generated: bits(a & b & c), killed: bits(d & !a) }).collect();
        let problem = GenKill { transfers };
        let iterated = problem.solve(&flow, Solver::Iterative);
        prop_assert_eq!(&problem.solve(&flow, Solver::Interval), &iterated);
        prop_assert_eq!(&problem.solve(&flow, Solver::T1T2), &iterated);
    }
}

#[test]
fn a_fact_goes_round_a_cycle_with_two_entries_until_it_is_killed() {
    let transfer = |generated, killed| Transfer { generated: bits(generated), killed: bits(killed) };
    let problem =
        GenKill { transfers: vec![transfer(0b001, 0), transfer(0b010, 0b001), transfer(0b100, 0b010), transfer(0, 0)] };
    for solver in [Solver::Iterative, Solver::Interval, Solver::T1T2] {
        assert_eq!(
            problem.solve(&[vec![1, 2], vec![2], vec![1, 3], vec![]], solver),
            [0, 0b101, 0b111, 0b101].map(bits)
        );
    }
}
