//! The state of lowering one function. Blocks enter the layout as they are begun, so it follows the source.

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use icc_lcode::{self as lcode, Block, BlockData, Builder, DataLayout, Exit, Function, Position, Value};

use super::cleanup::SharedCleanups;
use crate::ids::{LabelId, LocalId};
use crate::session::Session;
use crate::source::Location;
use crate::tree::{Body, Flags, Program};
use crate::types::Type;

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
    pub shared_cleanups: SharedCleanups,
    /// What `ExprKind::Current` stands for.
    pub current: Option<Value>,
    /// Where an aggregate result goes.
    pub result_address: Option<Value>,
    /// Those that the positions refer to.
    pub files: Vec<Arc<str>>,
}

impl<'a> Lowerer<'a> {
    pub fn new(function: &'a mut Function, body: &'a Body, program: &'a Program, session: &'a Session) -> Self {
        let entry = function.entry();
        Lowerer {
            session,
            layout: session.options.layout,
            program,
            body,
            flags: program.globals[function.symbol].attributes.flags,
            code: Builder::new(function, entry),
            addresses: SecondaryMap::new(),
            blocks: SecondaryMap::new(),
            dispatch: None,
            shared_cleanups: SharedCleanups::default(),
            current: None,
            result_address: None,
            files: Vec::new(),
        }
    }

    fn position(&mut self, location: Location) -> Position {
        let place = self.session.sources.root_place(location);
        let known = self.files.iter().rposition(|name| Arc::ptr_eq(name, place.name) || name == place.name);
        let file = known.unwrap_or_else(|| {
            self.files.push(place.name.clone());
            self.files.len() - 1
        });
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

    /// Ends the block with an exit that control never gets to.
    pub fn dead_end(&mut self) {
        self.code.exit(Exit::Unreachable, []);
        self.begin_unreachable();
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
}
