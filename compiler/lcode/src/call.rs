//! Calls, described without a calling convention: that is the back end's business.

use std::sync::Arc;

use crate::{Storage, Symbol, Type};

/// A struct, union or complex number that is passed by value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Aggregate {
    pub size: u64,
    pub align: u32,
    /// Every scalar inside, with its offset; a bit-field counts as the bytes that it touches.
    /// May be left empty above [`Aggregate::LARGEST_WITH_FIELDS`] bytes.
    pub fields: Vec<(u32, Storage)>,
    pub is_complex: bool,
}

impl Aggregate {
    pub const LARGEST_WITH_FIELDS: u64 = 32;
}

/// The shape of an argument or result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Passed {
    /// A narrow scalar travels as an `I32` that is already extended.
    Scalar(Storage),
    /// Travels as an address. A callee gets a copy of its own of each argument. The address for a result is the
    /// first argument and the first parameter; the callee must have no other way to reach that memory.
    Aggregate(Aggregate),
}

impl Passed {
    pub fn of(ty: Type) -> Passed {
        Passed::Scalar(Storage::of(ty))
    }

    pub fn ty(&self, pointer: Type) -> Type {
        match self {
            Passed::Scalar(storage) => storage.ty(),
            Passed::Aggregate(_) => pointer,
        }
    }

    pub fn size(&self) -> u64 {
        match self {
            Passed::Scalar(storage) => storage.bytes().into(),
            Passed::Aggregate(aggregate) => aggregate.size,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    /// For a call, this includes the arguments that match `...`.
    pub parameters: Vec<Passed>,
    pub result: Option<Passed>,
    /// For a variadic function, how many parameters come before the `...`.
    /// A call without a prototype counts as variadic with every argument named.
    pub named: Option<u32>,
}

impl Signature {
    pub fn of_scalars(parameters: impl IntoIterator<Item = Type>, result: Type) -> Signature {
        let parameters = parameters.into_iter().map(Passed::of).collect();
        Signature { parameters, result: (result != Type::Void).then(|| Passed::of(result)), named: None }
    }

    pub fn returns_aggregate(&self) -> bool {
        matches!(self.result, Some(Passed::Aggregate(_)))
    }

    /// The type of the value of a call.
    pub fn result_type(&self) -> Type {
        match self.result {
            Some(Passed::Scalar(storage)) => storage.ty(),
            _ => Type::Void,
        }
    }

    /// The types of a call's arguments and of the entry block's parameters.
    pub fn argument_types(&self, pointer: Type) -> impl Iterator<Item = Type> {
        let result_address = self.returns_aggregate().then_some(pointer);
        result_address.into_iter().chain(self.parameters.iter().map(move |passed| passed.ty(pointer)))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct CallSite {
    pub signature: Arc<Signature>,
    /// The function that this indirect call reached most often in training, and its share of the calls.
    pub likely_target: Option<(Symbol, f32)>,
}
