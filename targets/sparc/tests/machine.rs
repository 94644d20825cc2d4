//! The assembler and the simulator, on programs of a few instructions.

use icc_sim::testing::{assert_rows_read_back, executable, words};
use icc_sim::{End, Options, Outcome};
use icc_sparc::{SPARC_V7, SPARC_V8, simulate};

/// Runs `text`, and exits with `%o0`.
fn run(machine: icc_elf::InstructionSet, text: &str) -> Outcome {
    simulate(&machine, "test", &executable(&SPARC_V8, &format!("{text}; mov 1,%g1; ta 0x10")), Options::default())
        .unwrap()
}

#[test]
fn every_row_reads_back() {
    assert_rows_read_back(&SPARC_V8);
}

#[test]
fn synthetic_instructions_become_real_ones() {
    let written = words(&SPARC_V8, "set 0x12345678,%o0; ld [%o0],%o1; clr [4+%fp]; call %g1; blu,a .; restore");
    assert_eq!(written, [0x1104_8d15, 0x9012_2278, 0xd202_0000, 0xc027_a004, 0x9fc0_4000, 0x2a80_0000, 0x81e8_0000]);
}

#[test]
fn windows_spill_and_fill_around_a_deep_recursion() {
    let sum = "sum: save %sp,-96,%sp; cmp %i0,0; be 1f; nop; call sum; sub %i0,1,%o0; add %i0,%o0,%i0; 1: ret; restore";
    let outcome = run(SPARC_V8, &format!("call sum; mov 20,%o0; ba,a done; {sum}; done:"));
    assert_eq!(outcome.end, End::Exit(210));
    assert_eq!(outcome.statistics.stalls["register_window"], 15 * (60 + 55));
}

#[test]
fn an_annulled_slot_runs_only_if_the_branch_is_taken() {
    let text = "mov 0,%o0; cmp %o0,0; bne,a 1f; add %o0,1,%o0; 1: be,a 2f; add %o0,2,%o0; add %o0,4,%o0; 2:";
    assert_eq!(run(SPARC_V8, text).end, End::Exit(2));
}

#[test]
fn what_the_chip_lacks_or_leaves_undefined_is_a_fault() {
    for (machine, text, problem) in [
        (SPARC_V7, "smul %o0,3,%o0", "illegal instruction"),
        (SPARC_V8, "wr %g0,%y; nop; nop; udiv %o0,3,%o0", "hazard: %y"),
        (SPARC_V8, "fcmps %f0,%f1; fbe 1f; nop; 1:", "hazard: %fcc"),
        (SPARC_V8, "ldd [%sp+4],%o0", "unaligned"),
        (SPARC_V8, "udiv %o0,%g0,%o0", "division by zero"),
    ] {
        let end = run(machine, text).end;
        assert!(matches!(&end, End::Fault(fault) if fault.message.contains(problem)), "'{text}' gives {end:?}");
    }
}
