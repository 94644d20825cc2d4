//! Which calls certainly come back, once. After any other, such as one that may reach `exit`, `longjmp` or `fork`,
//! a block is not left as often as it is entered.

use cranelift_entity::{EntitySet, SecondaryMap};
use icc_lcode::{Effects, Function, Linkage, Module, Op, Symbol, Value};

/// Library functions that call nothing of the program's.
#[rustfmt::skip]
const PLAIN: &[&str] = &[
    "memcpy", "memmove", "memset", "memcmp", "memchr", "strcpy", "strncpy", "strcat", "strcmp", "strncmp", "strlen",
    "strchr", "strtod", "strtol", "malloc", "calloc", "realloc", "free", "printf", "fprintf", "sprintf", "snprintf",
    "puts", "fputs", "putc", "fputc", "putchar", "getc", "fgetc", "getchar", "ungetc", "fread", "fwrite", "sqrt", "floor",
    "pow", "fmod", "exp", "log", "sin", "cos",
];

pub struct Returning {
    doubtful: EntitySet<Symbol>,
}

impl Returning {
    pub fn analyze(module: &Module) -> Returning {
        let mut callers = SecondaryMap::<Symbol, Vec<Symbol>>::new();
        let mut has_body = EntitySet::new();
        let mut pending = Vec::new();
        for function in &module.functions {
            has_body.insert(function.symbol);
            for call in function.instructions().filter(|&value| matches!(function[value].op, Op::Call(_))) {
                match function.direct_callee(call) {
                    Some(callee) => callers[callee].push(function.symbol),
                    None => pending.push(function.symbol),
                }
            }
        }
        for (symbol, data) in module.symbols.iter() {
            let is_known = has_body.contains(symbol) && matches!(data.linkage, Linkage::Internal | Linkage::Export);
            let is_plain = data.effects != Effects::Any || (!data.linkage.is_defined() && PLAIN.contains(&&*data.name));
            pending.extend((data.never_returns || data.returns_twice || !(is_known || is_plain)).then_some(symbol));
        }
        let mut doubtful = EntitySet::new();
        while let Some(symbol) = pending.pop() {
            if doubtful.insert(symbol) {
                pending.append(&mut callers[symbol]);
            }
        }
        Returning { doubtful }
    }

    pub fn is_doubtful(&self, function: &Function, value: Value) -> bool {
        matches!(function[value].op, Op::Call(_))
            && function.direct_callee(value).is_none_or(|callee| self.doubtful.contains(callee))
    }
}
