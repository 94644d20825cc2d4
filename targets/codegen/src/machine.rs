//! What a machine tells the shared back end. Each trait is one module of the machine's folder.

use icc_elf::{InstructionSet, Statement};
use icc_lcode::{Builder, DataLayout, Op, Passed, Rewrite, Signature, Storage, Type, Value};
use icc_optimizer::Description;

use crate::code::{Code, Inst, Operand};
use crate::convention::{Assignment, Entry, Side, Variadic};
use crate::frame::{Frame, Needs};
use crate::register::{Class, Reg, RegisterFile};
use crate::select::{Call, Constant, Constraint, Operation, Selector};
use crate::{Context, Result, SmallData};

pub trait Machine: Convention + Selection + Frames + Emission + Sync {
    fn layout(&self) -> DataLayout;

    /// What the optimizer may know.
    fn description(&self) -> Description;

    fn instruction_set(&self) -> &'static InstructionSet;

    fn registers(&self) -> &RegisterFile;

    /// The same registers, in the order that suits one function.
    fn registers_for(&self, _code: &Code) -> &RegisterFile {
        self.registers()
    }

    /// Whether the instruction opens or closes a register window, so that no other may cross it.
    fn moves_window(&self, _inst: &Inst) -> bool {
        false
    }

    /// Whether calls are so short that the linker must be able to put stubs between functions.
    fn needs_separate_sections(&self) -> bool {
        false
    }

    /// The number by which DWARF knows a register.
    fn dwarf_register(&self, reg: Reg) -> u16 {
        reg.number()
    }

    /// Library routines that [`Selection::expand`] calls, beyond libgcc's.
    fn extra_helpers(&self) -> &'static [&'static str] {
        &[]
    }

    fn small_data(&self) -> SmallData {
        SmallData::None
    }
}

/// The calling convention.
pub trait Convention {
    fn assign(&self, signature: &Signature, side: Side) -> Assignment;

    /// At the entry of a variadic function, stores the registers that may hold unnamed arguments, and says where.
    fn save_unnamed_arguments(&self, entry: &mut Entry, assignment: &Assignment) -> Value;

    fn va_start(&self, at: &mut Builder, list: Value, variadic: &Variadic);

    /// Gives the next scalar argument, or the address of the next aggregate one.
    fn va_arg(&self, at: &mut Builder, list: Value, passed: &Passed) -> Value;
}

/// Instruction selection.
pub trait Selection {
    /// The class that holds a type. `None` has integers split in halves, and floats kept as integers.
    fn class_of(&self, ty: Type) -> Option<Class>;

    /// Whether [`Selection::select`] can do `op`, whose first operand has type `from`. Asked only of arithmetic and
    /// atomic operations on types that have a class, and of unaligned accesses; shared code rewrites what is refused.
    fn supports(&self, op: Op, from: Type, to: Type) -> bool;

    /// Rewrites an operation in the machine's own way, before the shared rules see it.
    fn expand(&self, _at: &mut Builder, _value: Value, _context: &Context) -> Rewrite {
        Rewrite::Keep
    }

    /// The widest unit for copying memory.
    fn widest_move(&self) -> Storage {
        Storage::I32
    }

    /// Emits the recipe for a constant into [`Reg::RECEIVER`].
    fn materialize(&self, selector: &mut Selector, constant: Constant);

    /// A register that always reads as zero.
    fn zero_register(&self) -> Option<Reg> {
        None
    }

    fn select(&self, selector: &mut Selector, operation: Operation);

    /// Ends with an instruction that goes to [`Operand::target`] if `condition` is not zero.
    fn select_branch(&self, selector: &mut Selector, condition: Value);

    /// Ends with a jump through entry `index` of the table at `table`.
    fn select_table_jump(&self, selector: &mut Selector, index: Value, table: icc_elf::Symbol);

    /// Gives the call instruction. Shared code puts the arguments in place before it, and adds them to its operands.
    fn select_call(&self, selector: &mut Selector, call: &Call) -> Inst;

    /// Whether a call with nothing on the stack may become a jump.
    fn allows_tail_call(&self, _call: &Call) -> bool {
        true
    }

    /// Gives the return instruction.
    fn select_return(&self, selector: &mut Selector) -> Inst;

    /// What one letter of an `asm` constraint asks for, if it is a register of this machine.
    fn constraint(&self, letter: char, ty: Type) -> Option<Constraint>;

    /// The register of this name in a clobber list or a register variable, to hold a value of type `ty`.
    fn register_named(&self, name: &str, ty: Type) -> Option<Reg>;

    /// Whether operand `index` may be a stack slot instead of a register.
    fn accepts_spilled(&self, _inst: &Inst, _index: usize) -> bool {
        false
    }

    /// A chance to schedule.
    fn before_allocation(&self, _code: &mut Code, _context: &Context) {}
}

/// Stack frames, and the moves that the register allocator asks for.
pub trait Frames {
    fn lay_out_frame(&self, needs: Needs) -> Frame;

    fn prologue(&self, frame: &Frame, out: &mut Vec<Inst>);

    /// Emits the epilogue and then `leave`, which is a return or a tail call.
    fn epilogue(&self, frame: &Frame, leave: Inst, out: &mut Vec<Inst>);

    fn move_register(&self, class: Class, to: Reg, from: Reg, out: &mut Vec<Inst>);

    fn spill(&self, class: Class, from: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>);

    fn reload(&self, class: Class, to: Reg, base: Reg, offset: i64, out: &mut Vec<Inst>);

    /// Emits `inst`, whose slot offsets have become immediates and may not fit.
    fn finish(&self, inst: Inst, frame: &Frame, out: &mut Vec<Inst>);
}

/// The last steps.
pub trait Emission {
    /// Improves allocated code, whose blocks have no order yet.
    fn after_allocation(&self, _code: &mut Code, _frame: &Frame, _context: &Context) {}

    /// Makes a conditional branch test the opposite.
    fn invert(&self, branch: &mut Inst);

    /// An unconditional jump to [`Operand::target`].
    fn jump(&self) -> Inst;

    /// How many instructions, as they stand before delay slots are added, a conditional branch can surely cross.
    fn branch_reach(&self) -> usize {
        usize::MAX
    }

    /// Whether [`Emission::emit`] can put the blocks from [`Code::cold_part`] on into another section.
    fn can_split_functions(&self) -> bool {
        false
    }

    /// Whether jump tables hold distances from their own start, in four bytes, instead of addresses.
    fn has_relative_tables(&self) -> bool {
        false
    }

    fn function_align(&self) -> u32 {
        4
    }

    /// Spells an operand of an `asm` statement. `storage` is `None` for one in memory, whose address this is.
    fn asm_operand(
        &self,
        operand: Operand,
        storage: Option<Storage>,
        modifier: Option<char>,
        context: &Context,
    ) -> String;

    fn emit(&self, code: &mut Code, frame: &Frame, context: &Context, out: &mut Vec<Statement>) -> Result<()>;
}
