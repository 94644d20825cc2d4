//! The assembler and the simulator, on programs of a few instructions.

use std::path::Path;

use icc_am29k::{AM29000, simulate};
use icc_sim::testing::{assert_encodings, assert_rows_read_back, executable};
use icc_sim::{End, Options, Outcome};

/// Runs `text`, and exits with `gr96`.
fn run(text: &str) -> Outcome {
    let program = executable(&AM29000, &format!("{text} @ add lr2,gr96,0 @ const gr121,1 @ asneq 69,gr1,gr1"));
    simulate(&AM29000, "test", &program, Options::default()).unwrap()
}

#[test]
fn every_row_reads_back() {
    assert_rows_read_back(&AM29000);
}

#[test]
#[ignore = "reads ../shared"]
fn shared_encodings_agree_with_gnu_as() {
    assert!(assert_encodings(&AM29000, Path::new("../../../shared/machines/am29k/encodings.tsv")) > 800);
}

#[test]
fn the_steps_multiply_and_divide() {
    let multiply = "constn gr97,-6 @ constn gr98,-7 @ mtsr q,gr98 @ mul gr96,gr97,0
        .rept 30 @ mul gr96,gr97,gr96 @ .endr @ mull gr96,gr97,gr96 @ mfsr gr97,q @ add gr96,gr96,gr97";
    assert_eq!(run(multiply).end, End::Exit(42));
    let divide = "mtsrim q,1003 @ div0 gr96,0 @ .rept 31 @ div gr96,gr96,10 @ .endr
        divl gr96,gr96,10 @ divrem gr96,gr96,10 @ mfsr gr97,q @ add gr96,gr96,gr97";
    assert_eq!(run(divide).end, End::Exit(103));
}

#[test]
fn a_trapping_instruction_is_charged_for() {
    let outcome = run("const gr96,9 @ multiply gr96,gr96,gr96");
    assert_eq!((outcome.end, outcome.statistics.stalls["multiply_divide"]), (End::Exit(81), 41));
}

#[test]
fn local_registers_move_one_instruction_after_gr1() {
    assert_eq!(run("const lr0,7 @ sub gr1,gr1,8 @ nop @ add gr96,lr2,0").end, End::Exit(7));
    assert!(matches!(run("sub gr1,gr1,8 @ add gr96,lr2,0").end, End::Fault(fault) if fault.message.contains("hazard")));
}

#[test]
fn the_linker_extends_a_far_call() {
    let far = ".section .text.far @ .space 0x30000 @ far: jmpi lr0 @ const gr96,5 @ .text";
    assert_eq!(run(&format!("call lr0,far @ nop @ {far}")).end, End::Exit(5));
}
