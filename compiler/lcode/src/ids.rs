//! Indices into the tables of a function, and into the symbols of a module.

use cranelift_entity::entity_impl;

macro_rules! entities {
    ($($name:ident = $prefix:literal),*) => {$(
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}
entities!(Value = "v", Block = "b", Slot = "s", CallId = "call", AsmId = "asm", ShapeId = "shape");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);
entity_impl!(Symbol, "symbol");
