//! Interprocedural constant propagation: a parameter to which every call passes the same constant is that constant.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Op, Passed, Symbol};

use crate::analysis::call_graph::CallGraph;
use crate::facts::reached_from_data;
use crate::runner::Program;

pub fn run(program: &mut Program) {
    let graph = CallGraph::new(&program.functions);
    // For each function that has been called so far, what each argument has always been.
    let mut agreed = SecondaryMap::<Symbol, Option<Vec<Option<Op>>>>::new();
    reached_from_data(program.module).for_each(|symbol| agreed[symbol] = Some(Vec::new()));
    for caller in &program.functions {
        for call in caller.instructions() {
            let (Op::Call(site), Some(index)) =
                (caller[call].op, caller.direct_callee(call).and_then(|callee| graph.indices[callee]))
            else {
                continue;
            };
            let callee = &program.functions[index];
            let constant = |&argument: &icc_lcode::Value| {
                Some(caller[argument].op).filter(|op| matches!(op, Op::Constant(_) | Op::Address(..)))
            };
            let mut passed: Vec<Option<Op>> = caller[call].operands[1..].iter().map(constant).collect();
            if caller.calls[site].signature != callee.signature
                || graph.calls[callee.symbol] != graph.mentions[callee.symbol]
            {
                passed.clear();
            }
            let known = agreed[callee.symbol].get_or_insert_with(|| passed.clone());
            known.truncate(passed.len());
            known.iter_mut().zip(passed).for_each(|(known, passed)| *known = known.filter(|_| *known == passed));
        }
    }
    for index in 0..program.functions.len() {
        let function = &mut program.functions[index];
        let is_plain = function
            .signature
            .parameters
            .iter()
            .chain(&function.signature.result)
            .all(|passed| matches!(passed, Passed::Scalar(_)));
        let parameters = function[function.entry()].parameters.clone();
        let known = parameters.into_iter().zip(agreed[function.symbol].iter().flatten().filter(|_| is_plain));
        let constants: Vec<_> = known
            .filter_map(|(parameter, op)| Some((parameter, function.floating((*op)?, function[parameter].ty))))
            .collect();
        if !constants.is_empty() {
            function.map_uses(|value| constants.iter().find(|pair| pair.0 == value).map_or(value, |pair| pair.1));
            program.fired("constant-arguments", "constant argument");
        }
    }
}
