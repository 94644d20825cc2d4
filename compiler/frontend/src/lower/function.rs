//! Lowers one function: its parameters, its statements, and the return at its closing brace.

use std::sync::Arc;

use cranelift_entity::EntitySet;
use icc_lcode::{self as lcode, Block, DataLayout, Function, Inlining, Op, Symbol, Value};

use super::debug::Slots;
use super::lowerer::Lowerer;
use super::place::{Path, Place};
use super::signature::{passed_as, signature_of};
use crate::session::Session;
use crate::tree::{Body, Flags, Global, Program};
use crate::types::{FunctionType, Qualifiers, Type};

pub struct Lowered {
    pub function: Function,
    /// The files that its positions refer to.
    pub files: Vec<Arc<str>>,
    pub lacks_return: bool,
    pub slots: Slots,
}

pub fn lower(symbol: Symbol, body: &Body, program: &Program, session: &Session) -> Lowered {
    let global = &program.globals[symbol];
    let ty = global.ty.as_function().expect("only functions have bodies");
    let mut function = empty_function(symbol, global, ty, &session.options.layout);
    let mut lowerer = Lowerer::new(&mut function, body, program, session);
    lowerer.at(global.location);
    lowerer.code.function.position = lowerer.code.position;
    lowerer.receive_parameters(&ty.parameters);
    lowerer.statements(&body.statements);

    let is_main = global.link_name == "main";
    lowerer.at(body.end);
    let end = lowerer.code.block;
    let result = (is_main && ty.result.is_alike(&Type::int())).then(|| lowerer.code.constant(lcode::Type::I32, 0));
    lowerer.leave(result);
    lowerer.finish_cleanups();
    lowerer.finish_dispatch();
    let slots = if session.options.debug_info { lowerer.slots() } else { Slots::new() };
    let files = lowerer.files;

    place_forgotten_blocks(&mut function);
    function.remove_unreachable_blocks();
    let lacks_return = !ty.result.is_void() && !is_main && function.layout.contains(&end);
    function.compact();
    Lowered { function, files, lacks_return, slots }
}

fn empty_function(symbol: Symbol, global: &Global, ty: &FunctionType, layout: &DataLayout) -> Function {
    let signature = signature_of(&ty.result, &ty.parameters, ty.is_variadic.then_some(ty.parameters.len()), layout);
    let mut function = Function::new(symbol, Arc::new(signature), layout.pointer);
    function.attributes.align = global.attributes.align.unwrap_or(0);
    function.attributes.inlining = match global.attributes.flags {
        flags if flags.contains(Flags::NO_INLINE) => Inlining::Never,
        flags if flags.contains(Flags::ALWAYS_INLINE) => Inlining::Always,
        _ if global.inline.any_inline => Inlining::Hinted,
        _ => Inlining::Allowed,
    };
    function
}

/// A label whose address is taken may have been folded away with the code around it.
fn place_forgotten_blocks(function: &mut Function) {
    let mut placed = EntitySet::<Block>::new();
    placed.extend(function.layout.iter().copied());
    function.layout.extend(function.blocks.keys().filter(|&block| !placed.contains(block)));
}

impl Lowerer<'_> {
    /// The types in which the parameters arrive differ from their own in an old-style definition, or if they are
    /// transparent unions in one declaration.
    fn receive_parameters(&mut self, declared: &[Type]) {
        let mut incoming = self.code[self.code.block].parameters.clone().into_iter().zip(0..);
        if self.code.signature.returns_aggregate() {
            self.result_address = incoming.next().map(|(address, _)| address);
        }
        for ((&local, declared), (value, index)) in self.body.parameters.iter().zip(declared).zip(incoming) {
            let (ty, arriving) = (&self.body.locals[local].ty, passed_as(declared, &self.layout));
            if ty.is(Qualifiers::RESTRICT) {
                self.code.attributes.restrict.push(index);
            }
            if ty.is_record() && !arriving.is_record() {
                let union = Place { path: Path::Punned, ..self.local_place(local) };
                self.write(&union, arriving, value);
            } else if ty.storage(&self.layout).is_none() && !self.session.options.debug_info {
                self.addresses[local] = Some(value);
            } else {
                let (value, place) = (self.convert(value, arriving, ty), self.local_place(local));
                self.write(&Place { is_atomic: false, ..place }, ty, value);
            }
        }
    }

    /// Returns. A result that the function should give but does not is undefined.
    pub fn leave(&mut self, result: Option<Value>) {
        let ty = self.code.signature.result_type();
        let result = (ty != lcode::Type::Void).then(|| result.unwrap_or_else(|| self.code.undefined(ty)));
        self.code.ret(result);
        self.begin_unreachable();
    }

    fn slots(&self) -> Slots {
        let mut slots = Slots::new();
        for (local, address) in self.addresses.iter() {
            if let Some(Op::SlotAddress(slot, _)) = address.map(|address| self.code[address].op) {
                slots[local] = Some(slot);
            }
        }
        slots
    }
}
