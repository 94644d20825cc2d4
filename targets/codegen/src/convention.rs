//! The words in which a machine describes its calling convention.

use icc_lcode::{Access, BinaryOp, Builder, Passed, Slot, Storage, Type, Value};
use smallvec::{SmallVec, smallvec};

use crate::register::Reg;

/// Machines with register windows name a register differently on the two sides of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Caller,
    Callee,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The register holds a value of this type.
    Register(Reg, Type),
    /// An offset into the area of stack arguments.
    Stack(u32),
}

/// Some bytes of an argument or result, counted as they lie in memory. A narrow scalar counts as four bytes unless
/// a piece on the stack says otherwise. A piece that is shorter than its register lies there as a load would put it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    pub offset: u32,
    pub bytes: u32,
    pub place: Place,
}

impl Piece {
    /// All of a scalar.
    pub fn whole(reg: Reg, ty: Type) -> Piece {
        Piece { offset: 0, bytes: ty.bytes(), place: Place::Register(reg, ty) }
    }
}

pub type Pieces = SmallVec<[Piece; 2]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// In rising order of offsets. A scalar may be cut into halves, and those again.
    Direct(Pieces),
    /// An aggregate of one or two bytes that travels as the integer of its size does.
    AsInteger(Piece),
    /// The address of a copy that the caller makes.
    Reference(Place),
}

impl Argument {
    pub fn single(piece: Piece) -> Argument {
        Argument::Direct(smallvec![piece])
    }
}

/// Where the arguments and the result of one signature travel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assignment {
    /// One for each of the signature's parameters.
    pub arguments: Vec<Argument>,
    /// Where the address for a result in memory is passed.
    pub result_address: Option<Place>,
    /// In registers. With a `result_address`, this is where that address is handed back, if anywhere.
    pub result: Pieces,
    /// The size of the area of stack arguments.
    pub stack_bytes: u32,
    /// Its alignment, if an argument needs more than the stack has.
    pub stack_align: Option<u32>,
    /// A register in which the caller passes the address of that area.
    pub stack_area_register: Option<Reg>,
    /// Constants that the caller passes besides.
    pub constants: Vec<(Reg, i32)>,
    /// How many integer and floating-point argument registers are taken.
    pub registers_taken: [u32; 2],
}

/// The entry block of a function while its parameters are being replaced by registers.
pub struct Entry<'a, 'f> {
    pub at: &'a mut Builder<'f>,
    /// The area of stack arguments.
    pub incoming: Slot,
    pub(crate) registers: Vec<Reg>,
}

impl Entry<'_, '_> {
    /// What `reg` holds on entry.
    pub fn receive(&mut self, reg: Reg, ty: Type) -> Value {
        self.registers.push(reg);
        let entry = self.at.entry();
        self.at.add_parameter(entry, ty)
    }

    /// Stores what `reg` holds on entry at `offset` in a slot.
    pub fn save(&mut self, reg: Reg, ty: Type, slot: Slot, offset: u32) {
        let (value, address) = (self.receive(reg, ty), self.at.slot_address(slot, offset.into()));
        self.at.store(Access::new(Storage::of(ty)), address, value);
    }
}

/// What `va_start` has to go by.
pub struct Variadic<'a> {
    /// Of the named parameters.
    pub assignment: &'a Assignment,
    /// What [`crate::machine::Convention::save_unnamed_arguments`] gave.
    pub saved: Value,
    /// The address of the area of stack arguments.
    pub stack_area: Value,
}

/// Rounds an address up.
pub fn align_address(at: &mut Builder, address: Value, align: u32) -> Value {
    let beyond = at.offset(address, i64::from(align) - 1);
    at.binary_with(BinaryOp::And, beyond, -i64::from(align))
}

/// Steps the pointer at `cursor` over an argument of `bytes` bytes, in units of pointers, and gives its address.
pub fn next_on_stack(at: &mut Builder, cursor: Value, bytes: u64, align: u32) -> Value {
    let (access, word) = (Access::new(Storage::of(at.pointer)), at.pointer.bytes());
    let mut address = at.load(access, cursor);
    if align > word {
        address = align_address(at, address, align);
    }
    let next = at.offset(address, bytes.next_multiple_of(word.into()) as i64);
    at.store(access, cursor, next);
    address
}

/// The value of `va_arg` for an argument that lies at `address`.
pub fn fetch_argument(at: &mut Builder, address: Value, passed: &Passed) -> Value {
    match passed {
        Passed::Scalar(storage) => at.load(Access::new(Storage::of(storage.ty())), address),
        Passed::Aggregate(_) => address,
    }
}
