//! `asm` statements: one instruction takes the inputs, one more gives each output, and then the outputs are stored.

use icc_lcode::{self as lcode, InlineAsm, Op};

use super::lowerer::Lowerer;
use crate::tree::{Asm, ExprKind};

impl Lowerer<'_> {
    pub fn asm(&mut self, Asm { template, operands, clobbers, location }: &Asm) {
        self.at(*location);
        // For each operand, where it is stored if it is an output.
        let mut places = Vec::new();
        let mut inputs = Vec::new();
        for (operand, expr) in operands {
            places.push(operand.is_result.then(|| self.place(expr)));
            let tied = operand.constraint.parse::<usize>().ok().and_then(|output| places.get(output)?.as_ref());
            match (&expr.kind, tied) {
                _ if operand.is_result => {}
                (ExprKind::Current, Some(place)) => inputs.push(self.read(place, &expr.ty)),
                _ => inputs.push(self.value(expr)),
            }
        }
        let id = self.code.asms.push(InlineAsm {
            template: template.clone(),
            operands: operands.iter().map(|(operand, _)| operand.clone()).collect(),
            clobbers: clobbers.clone(),
        });
        let asm = self.code.emit(Op::Asm(id), lcode::Type::Void, &inputs);

        let outputs = operands.iter().filter(|(operand, _)| operand.is_result);
        let mut results = Vec::new();
        for ((operand, expr), index) in outputs.zip(0..) {
            let result = self.code.emit(Op::Result(index), operand.storage.ty(), &[asm]);
            results.push((result, operand.storage, &expr.ty));
        }
        for ((result, storage, ty), place) in results.into_iter().zip(places.iter().flatten()) {
            let result = self.code.narrow(result, storage);
            self.write(place, ty, result);
        }
    }
}
