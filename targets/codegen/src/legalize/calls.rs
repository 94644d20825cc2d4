//! Applies the calling convention. Afterwards calls, returns and the entry block pass only values that fit a
//! register, a call's results are `Op::Result`s, and stack arguments are loads and stores of two special slots.

use std::sync::Arc;

use cranelift_entity::EntitySet;
use icc_lcode::{
    Access, BinaryOp, Builder, CallId, DataLayout, Exit, Function, Op, Operands, Passed, Rewrite, Signature, Slot,
    SlotData, Storage, Type, Value,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pieces::{self, Stored};
use crate::Context;
use crate::convention::{Argument, Assignment, Entry, Piece, Place, Side, Variadic};
use crate::register::Reg;

/// The registers that go with the values of a lowered function.
pub struct Interface {
    /// For the parameters of the entry block.
    pub parameters: Vec<Reg>,
    /// For the operands of each return.
    pub results: SmallVec<[Reg; 2]>,
    pub incoming: Slot,
    pub outgoing: Slot,
    pub calls: FxHashMap<CallId, CallRegisters>,
    /// The loads and stores of half of an aligned integer that are at its lower address.
    pub aligned_halves: EntitySet<Value>,
}

pub struct CallRegisters {
    pub arguments: SmallVec<[Reg; 6]>,
    pub results: SmallVec<[(Reg, Type); 2]>,
    pub uses_stack: bool,
    /// As it was before lowering.
    pub signature: Arc<Signature>,
}

fn register_of(piece: &Piece) -> (Reg, Type) {
    match piece.place {
        Place::Register(reg, ty) => (reg, ty),
        Place::Stack(_) => unreachable!("results travel in registers"),
    }
}

fn alignment(passed: &Passed, layout: &DataLayout) -> u32 {
    match passed {
        Passed::Scalar(storage) => layout.align_of(storage.bytes()),
        Passed::Aggregate(aggregate) => aggregate.align,
    }
}

/// Room for an argument or result, padded so that whole registers can be stored in it.
fn temporary(at: &mut Builder, passed: &Passed, layout: &DataLayout) -> Value {
    let slot = at.add_slot(passed.size().next_multiple_of(8), alignment(passed, layout).max(layout.pointer.bytes()));
    at.slot_address(slot, 0)
}

/// How a piece of a scalar lies on the stack.
fn stack_access(piece: &Piece, offset: u32, scalar: Storage, layout: &DataLayout) -> Access {
    let storage = match piece.bytes {
        bytes if bytes == scalar.bytes() => scalar,
        bytes => Storage::integer(bytes, false),
    };
    Access {
        unaligned: !offset.is_multiple_of(layout.align_of(storage.bytes())),
        ..Access::new(storage).at(offset as i32)
    }
}

/// One register's share of an argument or result.
fn piece_value(at: &mut Builder, value: Value, passed: &Passed, piece: Piece, layout: &DataLayout) -> Value {
    let (_, ty) = register_of(&piece);
    match passed {
        Passed::Aggregate(aggregate) => Stored { address: value, align: aggregate.align, layout }.load(at, piece, ty),
        Passed::Scalar(_) => {
            let part = pieces::extract(at, value, piece.offset, piece.bytes, layout);
            at.bitcast(part, ty)
        }
    }
}

pub(super) fn lower_entry_and_returns(function: &mut Function, context: &Context) -> Interface {
    let (signature, layout) = (function.signature.clone(), &context.module.layout);
    let assignment = context.machine.assign(&signature, Side::Callee);
    let align = context.machine.registers().stack_align;
    let [incoming, outgoing] = [1 << 30, 0].map(|size| function.slots.push(SlotData { size, align, pinned: true }));
    let block = function.entry();
    let mut old_parameters = std::mem::take(&mut function[block].parameters).into_iter();
    let body = std::mem::take(&mut function[block].body);
    let mut at = Builder::new(function, block);
    at.position = at.function.position;
    let mut entry = Entry { at: &mut at, incoming, registers: Vec::new() };
    let stack_area = match assignment.stack_area_register {
        Some(reg) => entry.receive(reg, layout.pointer),
        None => entry.at.slot_address(incoming, 0),
    };
    let result_address = match (assignment.result_address, &signature.result) {
        (Some(place), _) => Some(receive_pointer(&mut entry, place, stack_area)),
        (None, Some(passed @ Passed::Aggregate(_))) => Some(temporary(entry.at, passed, layout)),
        _ => None,
    };
    let mut values: Vec<_> = result_address.filter(|_| signature.returns_aggregate()).into_iter().collect();
    for (passed, argument) in signature.parameters.iter().zip(&assignment.arguments) {
        values.push(receive(&mut entry, passed, argument, stack_area, layout));
    }
    let is_variadic = signature.named.is_some() && body_starts_varargs(entry.at, &body);
    let saved = is_variadic.then(|| context.machine.save_unnamed_arguments(&mut entry, &assignment));
    let parameters = entry.registers;
    values.into_iter().for_each(|new| function.replace(old_parameters.next().expect("one for each argument"), new));
    function[block].body.extend(body);
    function.attributes.restrict.clear();
    function.forward_copies();
    if let Some(saved) = saved {
        let variadic = Variadic { assignment: &assignment, saved, stack_area };
        function.rewrite(|at, value| match at[value].op {
            Op::VaStart => {
                context.machine.va_start(at, at[value].operands[0], &variadic);
                Rewrite::Remove
            }
            _ => Rewrite::Keep,
        });
    }
    lower_returns(function, &assignment, result_address, layout);
    let results = assignment.result.iter().map(|piece| register_of(piece).0).collect();
    Interface { parameters, results, incoming, outgoing, calls: FxHashMap::default(), aligned_halves: EntitySet::new() }
}

fn body_starts_varargs(function: &Function, entry_body: &[Value]) -> bool {
    entry_body.iter().copied().chain(function.instructions()).any(|value| function[value].op == Op::VaStart)
}

fn receive_pointer(entry: &mut Entry, place: Place, stack_area: Value) -> Value {
    match place {
        Place::Register(reg, ty) => entry.receive(reg, ty),
        Place::Stack(offset) => entry.at.load(Access::new(Storage::of(entry.at.pointer)).at(offset as i32), stack_area),
    }
}

fn receive(entry: &mut Entry, passed: &Passed, argument: &Argument, stack_area: Value, layout: &DataLayout) -> Value {
    match (passed, argument) {
        (_, Argument::AsInteger(piece)) => {
            let storage = Storage::integer(passed.size() as u32, false);
            let value = receive(entry, &Passed::Scalar(storage), &Argument::single(*piece), stack_area, layout);
            let copy = temporary(entry.at, passed, layout);
            entry.at.store(Access::new(storage), copy, value);
            copy
        }
        (Passed::Aggregate(_), Argument::Reference(place)) => receive_pointer(entry, *place, stack_area),
        (Passed::Scalar(storage), Argument::Reference(place)) => {
            let address = receive_pointer(entry, *place, stack_area);
            entry.at.load(Access::new(*storage), address)
        }
        (Passed::Scalar(storage), Argument::Direct(pieces)) => {
            let part = |piece: &Piece| match piece.place {
                Place::Register(reg, ty) => (*piece, entry.receive(reg, ty)),
                Place::Stack(offset) => {
                    (*piece, entry.at.load(stack_access(piece, offset, *storage, layout), stack_area))
                }
            };
            let parts: SmallVec<[_; 2]> = pieces.iter().map(part).collect();
            let value = pieces::join(entry.at, storage.ty(), 0, &parts, layout);
            entry.at.narrow(value, *storage)
        }
        (Passed::Aggregate(aggregate), Argument::Direct(pieces)) => {
            if let [Piece { offset: 0, place: Place::Stack(offset), .. }] = pieces[..]
                && offset.is_multiple_of(aggregate.align)
                && aggregate.align <= entry.at.slots[entry.incoming].align
            {
                return entry.at.offset(stack_area, offset.into());
            }
            let word = layout.pointer.bytes();
            let copy =
                Stored { address: temporary(entry.at, passed, layout), align: aggregate.align.max(word), layout };
            for &piece in pieces {
                match piece.place {
                    Place::Register(reg, ty) => {
                        let value = entry.receive(reg, ty);
                        copy.store(entry.at, Piece { bytes: ty.bytes(), ..piece }, value);
                    }
                    Place::Stack(offset) => {
                        let to = entry.at.offset(copy.address, piece.offset.into());
                        let from = entry.at.offset(stack_area, offset.into());
                        entry.at.copy_memory(to, from, piece.bytes.into(), word);
                    }
                }
            }
            copy.address
        }
    }
}

fn lower_returns(function: &mut Function, assignment: &Assignment, address: Option<Value>, layout: &DataLayout) {
    let Some(passed) = function.signature.result.clone() else { return };
    for index in 0..function.layout.len() {
        let block = function.layout[index];
        let Exit::Return(values) = &function[block].exit else { continue };
        let value = values.first().copied().or(address).expect("a result is a value or lies at an address");
        let mut at = Builder::new(function, block);
        let values = match address.filter(|_| assignment.result_address.is_some()) {
            Some(address) => {
                if let Passed::Scalar(storage) = passed {
                    at.store(Access::new(storage), address, value);
                }
                assignment.result.iter().map(|_| address).collect()
            }
            None => {
                assignment.result.iter().map(|&piece| piece_value(&mut at, value, &passed, piece, layout)).collect()
            }
        };
        function[block].exit = Exit::Return(values);
    }
}

/// Lowers the calls that have not been lowered yet.
pub(super) fn lower_calls(function: &mut Function, interface: &mut Interface, context: &Context) {
    function.rewrite(|at, value| match at[value].op {
        Op::Call(site) if !interface.calls.contains_key(&site) => lower_call(at, value, site, interface, context),
        _ => Rewrite::Keep,
    });
}

fn lower_call(at: &mut Builder, call: Value, site: CallId, interface: &mut Interface, context: &Context) -> Rewrite {
    let (signature, layout) = (at.calls[site].signature.clone(), &context.module.layout);
    let assignment = context.machine.assign(&signature, Side::Caller);
    let operands = at[call].operands.clone();
    let area = &mut at.slots[interface.outgoing];
    area.size = area.size.max(assignment.stack_bytes.into());
    let mut sent =
        Outgoing { slot: interface.outgoing, registers: SmallVec::new(), values: Operands::new(), uses_stack: false };
    let result_address = match &signature.result {
        Some(Passed::Aggregate(_)) => Some(operands[1]),
        Some(passed) if assignment.result_address.is_some() => Some(temporary(at, passed, layout)),
        _ => None,
    };
    let old_stack = assignment.stack_align.map(|align| align_stack(at, align));
    let arguments = &operands[operands.len() - signature.parameters.len()..];
    for ((passed, argument), &value) in signature.parameters.iter().zip(&assignment.arguments).zip(arguments) {
        sent.argument(at, value, passed, argument, layout);
    }
    if let (Some(place), Some(address)) = (assignment.result_address, result_address) {
        sent.word(at, place, address);
    }
    if let Some(reg) = assignment.stack_area_register {
        let area = at.slot_address(interface.outgoing, 0);
        sent.word(at, Place::Register(reg, layout.pointer), area);
    }
    for &(reg, number) in &assignment.constants {
        let constant = at.constant(Type::I32, number.into());
        sent.word(at, Place::Register(reg, Type::I32), constant);
    }

    let lowered = Signature::of_scalars(sent.values.iter().map(|&value| at.ty(value)), Type::Void);
    let call = at.call(Arc::new(lowered), operands[0], &sent.values);
    let Op::Call(site) = at[call].op else { unreachable!("a call was built") };
    let results: SmallVec<[_; 2]> = assignment.result.iter().map(register_of).collect();
    let taken = results.iter().zip(0..).map(|(&(_, ty), index)| at.emit(Op::Result(index), ty, &[call]));
    let parts: SmallVec<[_; 2]> = assignment.result.iter().copied().zip(taken).collect();
    if let Some(old_stack) = old_stack {
        at.emit(Op::RestoreStack, Type::Void, &[old_stack]);
    }
    let outcome = match (&signature.result, result_address) {
        (Some(Passed::Scalar(storage)), Some(address)) => Rewrite::Replace(at.load(Access::new(*storage), address)),
        (Some(Passed::Scalar(storage)), None) => {
            let value = pieces::join(at, storage.ty(), 0, &parts, layout);
            Rewrite::Replace(at.narrow(value, *storage))
        }
        (Some(Passed::Aggregate(aggregate)), Some(address)) if assignment.result_address.is_none() => {
            let result = Stored { address, align: aggregate.align, layout };
            parts.iter().for_each(|&(piece, value)| result.store(at, piece, value));
            Rewrite::Remove
        }
        _ => Rewrite::Remove,
    };
    interface
        .calls
        .insert(site, CallRegisters { arguments: sent.registers, results, uses_stack: sent.uses_stack, signature });
    outcome
}

/// Rounds the stack pointer down, and gives what it was.
fn align_stack(at: &mut Builder, align: u32) -> Value {
    let old = at.emit(Op::SaveStack, at.pointer, &[]);
    let aligned = at.binary_with(BinaryOp::And, old, -i64::from(align));
    at.emit(Op::RestoreStack, Type::Void, &[aligned]);
    old
}

/// The arguments of one call, as they are put in place.
struct Outgoing {
    slot: Slot,
    registers: SmallVec<[Reg; 6]>,
    values: Operands,
    uses_stack: bool,
}

impl Outgoing {
    fn area(&mut self, at: &mut Builder) -> Value {
        self.uses_stack = true;
        at.slot_address(self.slot, 0)
    }

    fn word(&mut self, at: &mut Builder, place: Place, value: Value) {
        match place {
            Place::Register(reg, _) => {
                self.registers.push(reg);
                self.values.push(value);
            }
            Place::Stack(offset) => {
                let area = self.area(at);
                at.store(Access::new(Storage::of(at.ty(value))).at(offset as i32), area, value);
            }
        }
    }

    fn argument(&mut self, at: &mut Builder, value: Value, passed: &Passed, argument: &Argument, layout: &DataLayout) {
        let pieces = match argument {
            Argument::Direct(pieces) => pieces,
            Argument::AsInteger(piece) => {
                let storage = Storage::integer(passed.size() as u32, false);
                let unaligned = alignment(passed, layout) < storage.bytes();
                let integer = at.load(Access { unaligned, ..Access::new(storage) }, value);
                return self.argument(at, integer, &Passed::Scalar(storage), &Argument::single(*piece), layout);
            }
            Argument::Reference(place) => {
                let copy = temporary(at, passed, layout);
                match passed {
                    Passed::Scalar(storage) => _ = at.store(Access::new(*storage), copy, value),
                    Passed::Aggregate(aggregate) => at.copy_memory(copy, value, aggregate.size, aggregate.align),
                }
                return self.word(at, *place, copy);
            }
        };
        for &piece in pieces {
            match (piece.place, passed) {
                (Place::Register(..), _) => {
                    let part = piece_value(at, value, passed, piece, layout);
                    self.word(at, piece.place, part);
                }
                (Place::Stack(offset), Passed::Scalar(storage)) => {
                    let (area, part) = (self.area(at), pieces::extract(at, value, piece.offset, piece.bytes, layout));
                    at.store(stack_access(&piece, offset, *storage, layout), area, part);
                }
                (Place::Stack(offset), Passed::Aggregate(aggregate)) => {
                    let area = self.area(at);
                    let (to, from) = (at.offset(area, offset.into()), at.offset(value, piece.offset.into()));
                    at.copy_memory(to, from, piece.bytes.into(), aggregate.align.min(layout.pointer.bytes()));
                }
            }
        }
    }
}
