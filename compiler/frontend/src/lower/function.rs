//! The state of lowering one function, and what happens on entry and at the end.

use std::sync::Arc;

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::{
    self as lcode, Block, BlockData, Builder, DataLayout, Function, Inlining, Op, Position, Symbol, Value,
};

use super::call::signature_of;
use super::debug::Slots;
use super::place::Place;
use crate::Session;
use crate::source::Location;
use crate::tree::{Body, Flags, LabelId, LocalId, Program};
use crate::types::{Qualifiers, Type};

pub struct Lowered {
    pub function: Function,
    /// The files that its positions refer to.
    pub files: Vec<Arc<str>>,
    pub lacks_return: bool,
    pub slots: Slots,
}

pub struct Lowerer<'a> {
    pub session: &'a Session<'a>,
    pub layout: DataLayout,
    pub program: &'a Program,
    pub body: &'a Body,
    /// The function's own attributes.
    pub flags: Flags,
    pub code: Builder<'a>,
    pub addresses: SecondaryMap<LocalId, Option<Value>>,
    pub blocks: SecondaryMap<LabelId, Option<Block>>,
    /// The one block that all computed gotos pass through, so that the graph grows with their sum and not product.
    pub dispatch: Option<Block>,
    /// What `ExprKind::Current` stands for.
    pub current: Option<Value>,
    pub result_address: Option<Value>,
    files: Vec<Arc<str>>,
}

pub fn lower(symbol: Symbol, body: &Body, program: &Program, session: &Session) -> Lowered {
    let (global, layout) = (&program.globals[symbol], session.options.layout);
    let ty = global.ty.as_function().expect("only functions have bodies");
    let signature = signature_of(&ty.result, &ty.parameters, ty.is_variadic.then_some(ty.parameters.len()), &layout);
    let mut function = Function::new(symbol, Arc::new(signature), layout.pointer);
    function.attributes.align = global.attributes.align.unwrap_or(0);
    function.attributes.inlining = match global.attributes.flags {
        flags if flags.contains(Flags::NO_INLINE) => Inlining::Never,
        flags if flags.contains(Flags::ALWAYS_INLINE) => Inlining::Always,
        _ if global.inline.any_inline => Inlining::Hinted,
        _ => Inlining::Allowed,
    };
    let entry = function.entry();
    let (addresses, blocks, dispatch, current, result_address, files) = Default::default();
    let code = Builder::new(&mut function, entry);
    let mut lowerer = Lowerer {
        session,
        layout,
        program,
        body,
        flags: global.attributes.flags,
        code,
        addresses,
        blocks,
        dispatch,
        current,
        result_address,
        files,
    };
    lowerer.at(global.location);
    lowerer.code.function.position = lowerer.code.position;
    lowerer.receive_parameters(&ty.parameters);
    lowerer.statements(&body.statements);

    let is_main = global.link_name == "main";
    lowerer.at(body.end);
    let end = lowerer.code.block;
    let result = (is_main && ty.result.is_alike(&Type::int())).then(|| lowerer.code.constant(lcode::Type::I32, 0));
    lowerer.leave(result);
    lowerer.finish_dispatch();
    let mut slots = Slots::new();
    for (local, address) in lowerer.addresses.iter().filter(|_| session.options.debug_info) {
        if let Some(Op::SlotAddress(slot, _)) = address.map(|address| lowerer.code[address].op) {
            slots[local] = Some(slot);
        }
    }
    let files = lowerer.files;

    // A label whose address is taken may have been folded away with the code around it.
    let mut placed = EntitySet::<Block>::new();
    placed.extend(function.layout.iter().copied());
    function.layout.extend(function.blocks.keys().filter(|&block| !placed.contains(block)));
    function.remove_unreachable_blocks();
    let lacks_return = !ty.result.is_void() && !is_main && function.layout.contains(&end);
    function.compact();
    Lowered { function, files, lacks_return, slots }
}

impl Lowerer<'_> {
    pub fn position(&mut self, location: Location) -> Position {
        let place = self.session.sources.root_place(location);
        let file =
            self.files.iter().rposition(|name| Arc::ptr_eq(name, place.name) || name == place.name).unwrap_or_else(
                || {
                    self.files.push(place.name.clone());
                    self.files.len() - 1
                },
            );
        Position { file: file as u32, line: place.line, column: place.column }
    }

    /// Sets the position of the instructions that follow.
    pub fn at(&mut self, location: Location) {
        self.code.position = self.position(location);
    }

    /// A block that gets its place in the layout when it is begun.
    pub fn new_block(&mut self) -> Block {
        self.code.blocks.push(BlockData { weight: 1.0, ..BlockData::default() })
    }

    /// Goes on in `block`. The current one must have its exit.
    pub fn begin(&mut self, block: Block) {
        self.code.function.layout.push(block);
        self.code.block = block;
    }

    pub fn fall_into(&mut self, block: Block) {
        self.code.jump(block, &[]);
        self.begin(block);
    }

    /// Whatever follows a jump goes in a block that nothing leads to.
    pub fn begin_unreachable(&mut self) {
        let block = self.new_block();
        self.begin(block);
    }

    pub fn size(&self, ty: &Type) -> u64 {
        ty.size(&self.layout)
    }

    /// The type of the register that holds a value, or its address if it is an aggregate.
    pub fn register_type(&self, ty: &Type) -> lcode::Type {
        ty.storage(&self.layout).map_or(self.layout.pointer, lcode::Storage::ty)
    }

    /// Stands for the value of a `void` expression.
    pub fn no_value(&mut self) -> Value {
        self.code.undefined(self.layout.pointer)
    }

    /// The types in which the parameters arrive differ from their own in an old-style definition.
    fn receive_parameters(&mut self, passed_as: &[Type]) {
        let mut incoming = self.code[self.code.block].parameters.clone().into_iter().zip(0..);
        if self.code.signature.returns_aggregate() {
            self.result_address = incoming.next().map(|(address, _)| address);
        }
        for ((&local, passed_as), (value, index)) in self.body.parameters.iter().zip(passed_as).zip(incoming) {
            let ty = &self.body.locals[local].ty;
            if ty.is(Qualifiers::RESTRICT) {
                self.code.attributes.restrict.push(index);
            }
            if ty.storage(&self.layout).is_none() && !self.session.options.debug_info {
                self.addresses[local] = Some(value);
            } else {
                let (value, place) = (self.convert(value, passed_as, ty), self.local_place(local));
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
}
