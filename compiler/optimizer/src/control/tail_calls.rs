//! Calls that are the last thing a function does.

use icc_lcode::{Builder, Exit, Function, Op, Value};

use crate::context::Context;

/// Gives a block that ends in a call its own copy of the bare return that follows.
pub fn run(function: &mut Function, context: &mut Context) {
    for index in 0..function.layout.len() {
        let data = &function[function.layout[index]];
        let (Exit::Jump, Some(&last)) = (&data.exit, data.body.last()) else { continue };
        let (edge, target) = (&data.edges[0], &function[data.edges[0].target]);
        let (Op::Call(_), Exit::Return(values), true) = (function[last].op, &target.exit, target.body.is_empty())
        else {
            continue;
        };
        let passes_result =
            |value: &Value| target.parameters.iter().zip(&edge.arguments).any(|pair| pair == (value, &last));
        if values.iter().all(passes_result) {
            let (returned, block) = (values.first().map(|_| last), function.layout[index]);
            Builder::new(function, block).ret(returned);
            context.fired("return after a call");
        }
    }
    function.remove_unreachable_blocks();
}
