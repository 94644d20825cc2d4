//! Checks the invariants that passes rely on: types agree, and each definition dominates its uses.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::graph::{Cfg, Dominators};
use crate::{AtomicOp, BinaryOp, Block, Condition, Exit, Function, Linkage, Module, Op, Symbols, Type, UnaryOp, Value};

#[derive(Debug, PartialEq, Eq)]
pub struct VerifyError {
    pub symbol: String,
    pub message: String,
}

impl std::fmt::Display for VerifyError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "invalid Lcode in '{}': {}", self.symbol, self.message)
    }
}

impl std::error::Error for VerifyError {}

pub fn verify(module: &Module) -> Result<(), VerifyError> {
    let mut definitions: SecondaryMap<_, u32> = SecondaryMap::new();
    module.functions.iter().for_each(|function| definitions[function.symbol] += 1);
    module.data.iter().for_each(|data| definitions[data.symbol] += 1);
    module.aliases.iter().for_each(|alias| definitions[alias.symbol] += 1);
    for (symbol, data) in module.symbols.iter() {
        let expected = u32::from(data.linkage.is_defined() || data.linkage == Linkage::Inline);
        if definitions[symbol] != expected {
            let message = format!("a symbol with {} linkage has {} definitions", data.linkage, definitions[symbol]);
            return Err(VerifyError { symbol: data.name.clone(), message });
        }
    }
    module.functions.iter().try_for_each(|function| verify_function(function, &module.symbols))
}

pub fn verify_function(function: &Function, symbols: &Symbols) -> Result<(), VerifyError> {
    check_blocks(function)
        .and_then(|()| check_dominance(function))
        .map_err(|message| VerifyError { symbol: symbols[function.symbol].name.clone(), message })
}

type Checked = Result<(), String>;

fn require(holds: bool, message: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(message()) }
}

fn have_types(function: &Function, values: &[Value], types: impl Iterator<Item = Type>) -> bool {
    values.iter().map(|&value| function[value].ty).eq(types)
}

fn check_blocks(function: &Function) -> Checked {
    let mut laid_out = EntitySet::new();
    for &block in &function.layout {
        require(laid_out.insert(block), || format!("{block} is in the layout twice"))?;
    }
    let expected = function.signature.argument_types(function.pointer);
    require(have_types(function, &function[function.entry()].parameters, expected), || {
        "the entry block's parameters differ from the signature".into()
    })?;
    for &block in &function.layout {
        let data = &function[block];
        require(data.weight.is_finite() && data.weight >= 0.0, || format!("{block} has weight {}", data.weight))?;
        let is_parameter = |&value: &Value| function[value].op == Op::Parameter && function[value].ty != Type::Void;
        require(data.parameters.iter().all(is_parameter), || format!("{block} has a bad parameter"))?;
        for (index, &value) in data.body.iter().enumerate() {
            require(is_well_typed(function, value) && follows_producer(function, value, &data.body[..index]), || {
                let types: Vec<_> = function[value].operands.iter().map(|&operand| function[operand].ty).collect();
                format!("{value} in {block} is ill-formed: {:?} of {types:?}", function[value])
            })?;
        }
        require(exit_is_well_formed(function, block), || format!("the exit of {block} is ill-formed"))?;
        for edge in &data.edges {
            let target = edge.target;
            require(laid_out.contains(target) && target != function.entry(), || format!("{block} leads to {target}"))?;
            let expected = function[target].parameters.iter().map(|&parameter| function[parameter].ty);
            require(have_types(function, &edge.arguments, expected), || {
                format!("the arguments from {block} differ from the parameters of {target}")
            })?;
        }
        let total: f32 = data.edges.iter().map(|edge| edge.probability).sum();
        let is_distribution = (total - 1.0).abs() < 0.02 && data.edges.iter().all(|edge| edge.probability >= 0.0);
        require(data.edges.is_empty() || is_distribution, || format!("the probabilities of {block} sum to {total}"))?;
    }
    Ok(())
}

fn exit_is_well_formed(function: &Function, block: Block) -> bool {
    let edges = function[block].edges.len();
    match &function[block].exit {
        Exit::Jump => edges == 1,
        Exit::Branch(condition) => edges == 2 && function[*condition].ty.is_plain_integer(),
        Exit::Switch(value, cases) => {
            let ty = function[*value].ty;
            let is_canonical = |bound| ty.wrap(bound) == bound;
            edges > 0
                && ty.is_plain_integer()
                && cases.iter().all(|case| case.low <= case.high && (case.edge as usize) < edges)
                && cases.iter().all(|case| is_canonical(case.low) && is_canonical(case.high))
                && cases.windows(2).all(|pair| pair[0].high < pair[1].low)
        }
        Exit::Return(values) => {
            let result = Some(function.signature.result_type()).filter(|&ty| ty != Type::Void);
            edges == 0 && have_types(function, values, result.into_iter())
        }
        Exit::Unreachable => edges == 0,
    }
}

fn follows_producer(function: &Function, value: Value, before: &[Value]) -> bool {
    let is_result = |value: Value| matches!(function[value].op, Op::Result(_));
    !is_result(value) || before.iter().rfind(|&&earlier| !is_result(earlier)) == function[value].operands.first()
}

fn is_well_typed(function: &Function, value: Value) -> bool {
    let instruction = &function[value];
    let (ty, pointer) = (instruction.ty, function.pointer);
    let types: smallvec::SmallVec<[Type; 8]> = instruction.operands.iter().map(|&used| function[used].ty).collect();
    let is = |result: Type, operands: &[Type]| ty == result && types[..] == *operands;
    match (instruction.op, &types[..]) {
        (Op::Result(index), [Type::Void]) => match function[instruction.operands[0]].op {
            Op::Asm(asm) => {
                let mut results = function.asms[asm].operands.iter().filter(|operand| operand.is_result);
                results.nth(index as usize).is_some_and(|result| result.storage.ty() == ty)
            }
            _ => false,
        },
        (_, types) if types.contains(&Type::Void) => false,
        (Op::Copy, _) => is(ty, &[ty]),
        (Op::Unary(op), &[from]) => is_valid_unary(op, from, ty),
        (Op::Binary(BinaryOp::Pair), _) => ty.bytes() >= 8 && is(ty, &[ty.half(), ty.half()]),
        (Op::Binary(op), _) if op.is_shift() => ty.is_integer() && is(ty, &[ty, Type::I32]),
        (Op::Binary(op), _) => op.is_float() == ty.is_float() && is(ty, &[ty, ty]),
        (Op::Compare(condition), &[left, _]) => {
            let suits = if left.is_float() { !condition.is_unsigned() } else { condition != Condition::Unordered };
            suits && is(Type::I32, &[left, left])
        }
        (Op::Select, &[condition, ..]) => condition.is_plain_integer() && is(ty, &[condition, ty, ty]),
        (Op::Expect, _) => ty.is_plain_integer() && is(ty, &[ty, ty]),
        (Op::Load(access), _) => is(access.storage.ty(), &[pointer]),
        (Op::Store(access), _) => is(Type::Void, &[pointer, access.storage.ty()]),
        (Op::CopyMemory { align }, _) => align.is_power_of_two() && is(Type::Void, &[pointer; 3]),
        (Op::FillMemory { align }, _) => align.is_power_of_two() && is(Type::Void, &[pointer, Type::I32, pointer]),
        (Op::Atomic(op, storage), _) => {
            let count = match op {
                AtomicOp::Load => 1,
                AtomicOp::CompareExchange => 3,
                _ => 2,
            };
            ty.is_integer() && is(storage.ty(), &[pointer, ty, ty][..count])
        }
        (Op::Call(site), [callee, arguments @ ..]) => {
            let signature = &function.calls[site].signature;
            let arguments_agree = signature.argument_types(pointer).eq(arguments.iter().copied());
            *callee == pointer && ty == signature.result_type() && arguments_agree
        }
        (Op::Asm(asm), _) => {
            let inputs = function.asms[asm].operands.iter().filter(|operand| !operand.is_result);
            ty == Type::Void && inputs.count() == types.len()
        }
        (Op::Allocate, _) => is(pointer, &[pointer]),
        (Op::SaveStack | Op::FrameAddress | Op::ReturnAddress, _) => is(pointer, &[]),
        (Op::RestoreStack, _) => is(Type::Void, &[pointer]),
        (Op::VaStart, _) => function.signature.named.is_some() && is(Type::Void, &[pointer]),
        (Op::VaArg(shape), _) => is(function.shapes[shape].ty(pointer), &[pointer]),
        (Op::Fence | Op::Trap, _) => is(Type::Void, &[]),
        _ => false,
    }
}

fn is_valid_unary(op: UnaryOp, from: Type, to: Type) -> bool {
    use UnaryOp::*;
    match op {
        Negate | Not | LeadingZeros | TrailingZeros | CountOnes | ByteSwap => from.is_integer() && from == to,
        SignExtend8 | SignExtend16 => from == Type::I32 && to == Type::I32,
        SignExtend | ZeroExtend => from.is_integer() && to.is_integer() && from.bytes() < to.bytes(),
        Low => to.is_integer() && to.bytes() < from.bytes(),
        High => from.bytes() >= 8 && to == from.half(),
        Bitcast => from != to && from.bytes() == to.bytes() && from.is_float() != to.is_float(),
        FloatNegate | FloatAbs => from.is_float() && from == to,
        SignedToFloat | UnsignedToFloat => from.is_integer() && to.is_float(),
        FloatToSigned | FloatToUnsigned => from.is_float() && to.is_integer(),
        FloatToFloat => from.is_float() && to.is_float() && from != to,
    }
}

fn check_dominance(function: &Function) -> Checked {
    let cfg = Cfg::of(function);
    let dominators = Dominators::new(&cfg);
    let mut places: SecondaryMap<Value, Option<(Block, usize)>> = SecondaryMap::new();
    for &block in &function.layout {
        for (index, value) in function[block].values().enumerate() {
            require(places[value].replace((block, index)).is_none(), || format!("{value} is defined twice"))?;
        }
    }
    for &block in &function.layout {
        let in_body = function[block]
            .values()
            .enumerate()
            .flat_map(|(index, value)| function[value].operands.iter().map(move |&used| (index, used)));
        for (index, used) in in_body.chain(function[block].exit_uses().map(|used| (usize::MAX, used))) {
            let is_available = match places[used] {
                None => function[used].op.is_floating(),
                Some((home, at)) if home == block => at < index,
                Some((home, _)) => !cfg.reaches(block) || dominators.dominates(home, block),
            };
            require(is_available, || format!("{used} is used in {block}, which its definition does not dominate"))?;
        }
    }
    Ok(())
}
