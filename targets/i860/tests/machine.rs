//! The assembler and the simulator, on programs of a few instructions.

use std::path::Path;

use icc_i860::{I860, simulate};
use icc_sim::testing::{assert_encodings, assert_rows_read_back, executable};
use icc_sim::{End, Options, Outcome};

/// Runs `text`, and exits with `r16`.
fn run(text: &str) -> Outcome {
    let program = executable(&I860, &format!("{text}; mov 1,%r31; trap %r31,%r0,%r0"));
    simulate(&I860, "test", &program, Options::default()).unwrap()
}

#[test]
fn every_row_reads_back() {
    assert_rows_read_back(&I860);
}

#[test]
#[ignore = "reads ../shared"]
fn shared_encodings_agree_with_gnu_as() {
    assert!(assert_encodings(&I860, Path::new("../../../shared/machines/i860/encodings.tsv")) > 800);
}

#[test]
fn each_freeze_costs_its_cycles() {
    for (text, frozen) in [
        ("ld.l 0(%sp),%r4; mov %r4,%r5", 1),
        ("ld.l 0(%sp),%r4; nop; mov %r4,%r5", 0),
        ("st.l %r0,-4(%sp); ld.l 0(%sp),%r4", 1),
        ("fld.l 0(%sp),%f4; fadd.ss %f4,%f4,%f4", 2),
        ("fmul.dd %f2,%f2,%f2; nop; fadd.ss %f4,%f4,%f4", 2),
        ("adds 1,%r0,%r0; bc 1f; 1:", 1),
        ("or 1,%r0,%r0; bc 1f; 1:", 0),
        ("or 0,%r0,%r0; bc 1f; 1:", 1),
        ("or 0,%r0,%r0; bc.t 1f; nop; 1:", 0),
        ("or 1,%r0,%r0; bc.t 1f; nop; 1:", 1),
        ("bte 0,%r0,1f; 1:", 2),
    ] {
        let statistics = run(text).statistics;
        assert_eq!(statistics.cycles - statistics.instructions, frozen, "{text}");
    }
}

#[test]
fn the_reciprocal_is_only_an_estimate() {
    let third = "orh 0x4040,%r0,%r4; ixfr %r4,%f4; frcp.ss %f4,%f4; fxfr %f4,%r4";
    assert_eq!(run(&format!("{third}; shr 12,%r4,%r16")).end, End::Exit(0xa8));
}

#[test]
fn a_branch_in_a_delay_slot_is_a_fault() {
    assert!(matches!(run("br 1f; bc 1f; 1:").end, End::Fault(fault) if fault.message.contains("delay slot")));
}
