//! The assembler and the simulator, on programs of a few instructions.

use icc_mips::{MIPS, MIPSEL, simulate};
use icc_sim::testing::{assert_rows_read_back, executable, words};
use icc_sim::{End, Options, Outcome};

/// Runs `text`, and exits with `$4`.
fn run_on(machine: &icc_elf::InstructionSet, text: &str) -> Outcome {
    let program = executable(machine, &format!("{text}; li $2,4001; syscall"));
    simulate(machine, "test", &program, Options { max_cycles: Some(1000), ..Options::default() }).unwrap()
}

fn run(text: &str) -> Outcome {
    run_on(&MIPS, text)
}

fn fault(text: &str) -> String {
    match run(text).end {
        End::Fault(fault) => fault.to_string(),
        end => panic!("'{text}' ends with {end:?}"),
    }
}

#[test]
fn every_row_reads_back() {
    assert_rows_read_back(&MIPS);
    assert_rows_read_back(&MIPSEL);
}

#[test]
fn reorder_mode_pads_slots_and_hazards() {
    let padded = words(&MIPS, ".set reorder; lw $2,0($4); addu $2,$2,1; mflo $3; mult $2,$3; j $31");
    assert_eq!(padded, [0x8c82_0000, 0, 0x2442_0001, 0x1812, 0, 0, 0x0043_0018, 0x03e0_0008, 0]);
}

#[test]
fn a_fault_names_the_address_function_and_instruction() {
    let report = "hazard: $2 is read before its new value has arrived\n  at 0x00400004 <_start+0x4>: move $4,$2";
    assert_eq!(fault("lw $2,0($sp); move $4,$2"), report);
}

#[test]
fn what_the_chip_leaves_undefined_is_a_fault() {
    for (text, problem) in [
        ("b 1f; lw $2,0($sp); nop; 1: move $4,$2", "hazard: $2"),
        ("mtc1 $0,$f1; add.d $f2,$f0,$f0", "hazard: $f1"),
        ("c.eq.s $f0,$f0; bc1t 1f; nop; 1:", "hazard: the floating-point condition"),
        ("mflo $2; nop; mult $2,$2", "hazard: lo"),
        ("b 1f; b 1f; 1: nop", "delay slot"),
        ("lw $2,2($sp)", "unaligned"),
        ("sw $2,0($0)", "unmapped"),
        ("la $2,_start; sw $2,0($2)", "read-only"),
        ("jr $0; nop", "holds no instruction"),
        (".word 0x70000002", "illegal instruction"),
        ("1: b 1b; nop", "limit of 1000 cycles"),
    ] {
        assert!(fault(text).contains(problem), "'{text}' gives: {}", fault(text));
    }
}

#[test]
fn a_product_stalls_its_reader_only() {
    let outcome = run("li $4,6; li $5,7; mult $4,$5; nop; nop; mflo $4");
    assert_eq!(outcome.end, End::Exit(42));
    let statistics = outcome.statistics;
    assert_eq!((statistics.instructions, statistics.nops, statistics.stalls["multiply_divide"]), (8, 2, 9));
    assert_eq!(statistics.cycles, 17);
}

#[test]
fn an_unaligned_word_moves_in_either_byte_order() {
    let text = "li $8,0x01020304; usw $8,-7($sp); ulw $9,-7($sp); lbu $4,-7($sp); subu $9,$9,$8; addu $4,$4,$9";
    assert_eq!(run_on(&MIPS, text).end, End::Exit(1));
    assert_eq!(run_on(&MIPSEL, text).end, End::Exit(4));
}

#[test]
fn code_that_lies_far_apart_is_not_loaded() {
    let mut program = executable(&MIPS, "j far; nop; .section .far,\"ax\"; far: nop");
    let word_at = |at: usize| u32::from_be_bytes(program[at..at + 4].try_into().unwrap()) as usize;
    let address_of_second_section = word_at(32) + 2 * 40 + 12;
    program[address_of_second_section] = 0x0f;
    let error = simulate(&MIPS, "test", &program, Options::default()).err().unwrap();
    assert!(error.to_string().contains("too far apart"), "{error}");
}
