//! Makes an `int` counter as wide as a pointer if the loop keeps extending it. It may, since the counter cannot wrap.

use icc_lcode::{BinaryOp, Builder, Function, Instruction, Op, Type, UnaryOp, Value};

use crate::analysis::induction::{Basic, Nest, SimpleLoop};
use crate::context::Context;
use crate::edit::preheaders::nest_with_preheaders;

pub fn run(function: &mut Function, context: &mut Context) {
    if function.pointer != Type::I64 {
        return;
    }
    let mut nest = nest_with_preheaders(function, context);
    for at in nest.simple_loops(function) {
        let values: Vec<Value> =
            nest.loops[at.id].blocks.iter().flat_map(|&block| &function[block].body).copied().collect();
        for basic in nest.basics(function, at) {
            let is_extended = |&value: &Value| {
                function[value].ty == Type::I64
                    && function
                        .as_unary(value, UnaryOp::SignExtend)
                        .is_some_and(|narrow| [basic.value, basic.next].contains(&narrow))
            };
            if function[basic.value].ty == Type::I32 && function[basic.next].no_wrap && values.iter().any(is_extended) {
                widen(function, &mut nest, at, basic, &values);
                context.fired("counter widened");
            }
        }
    }
    function.forward_copies();
}

fn widen(function: &mut Function, nest: &mut Nest, at: SimpleLoop, basic: Basic, values: &[Value]) {
    let extend = |function: &mut Function, nest: &mut Nest, narrow: Value| {
        let wide = Builder::new(function, at.entry.from).resize(narrow, Type::I64, true);
        nest.homes[wide] = at.entry.from.into();
        wide
    };
    let (start, step) = (extend(function, nest, basic.start), extend(function, nest, basic.step));
    let wide = function.add_parameter(at.header, Type::I64);
    let next = function.values.push(Instruction {
        op: Op::Binary(BinaryOp::Add),
        ty: Type::I64,
        operands: [wide, step][..].into(),
        ..function[basic.next]
    });
    function[at.entry].arguments.push(start);
    function[at.back].arguments.push(next);
    let widened = |narrow: Value| {
        [(basic.value, wide), (basic.next, next)].into_iter().find(|pair| pair.0 == narrow).map(|pair| pair.1)
    };
    for &value in values {
        match (function[value].op, &function[value].operands[..]) {
            (Op::Unary(UnaryOp::SignExtend), &[narrow]) if function[value].ty == Type::I64 => {
                widened(narrow).into_iter().for_each(|wide| function.replace(value, wide))
            }
            // Extending both sides keeps the order, signed or unsigned.
            (Op::Compare(_), &[left, right])
                if [left, right].map(|side| widened(side).is_some() || nest.is_invariant(function, at.id, side))
                    == [true; 2]
                    && widened(left).or(widened(right)).is_some() =>
            {
                function[value].operands =
                    [left, right].map(|side| widened(side).unwrap_or_else(|| extend(function, nest, side)))[..].into();
            }
            _ => {}
        }
    }
    // The old counter stays as the low half of the new one, and its own cycle falls dead.
    let home = nest.homes[basic.next].unwrap();
    let index = function[home].body.iter().position(|&value| value == basic.next).expect("the step lies in its home");
    function[home].body.insert(index, next);
    function[basic.next] = Instruction {
        position: function[next].position,
        ..Instruction::new(Op::Unary(UnaryOp::Low), Type::I32, &[next])
    };
    let index = function[at.header]
        .parameters
        .iter()
        .position(|&parameter| parameter == basic.value)
        .expect("a counter is a parameter");
    function[at.header].parameters[index] = function.values.push(Instruction::new(Op::Parameter, Type::I32, &[]));
    function[basic.value] = Instruction::new(Op::Unary(UnaryOp::Low), Type::I32, &[wide]);
    function[at.header].body.insert(0, basic.value);
}
