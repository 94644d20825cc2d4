//! Writes Lcode as text. Blocks and values are numbered in layout order, so equal code prints equally.

use cranelift_entity::SecondaryMap;

use super::words::{PLAIN_OPS, VERSION, is_word_byte};
use crate::{
    Access, AliasClass, Block, Chunk, Edge, Effects, Exit, Function, InlineAsm, Inlining, Module, Op, Passed, Position,
    Signature, Symbol, SymbolData, Symbols, Type, Value, Visibility, Weights,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Everything that a later compilation needs.
    Full,
    /// No positions and no weights.
    CodeOnly,
}

pub fn print(module: &Module) -> String {
    let name = |symbol| symbol_name(&module.symbols, symbol);
    let mut lines = vec![format!("lcode {VERSION}"), format!("target {}", module.layout.target)];
    lines.extend(module.files.iter().map(|file| format!("file {}", quoted(file.as_bytes()))));
    lines.extend(module.symbols.iter().map(|(symbol, data)| format!("symbol {}{}", name(symbol), properties(data))));
    lines.extend(module.aliases.iter().map(|alias| format!("alias {} = {}", name(alias.symbol), name(alias.target))));
    lines.extend(module.assembly.iter().map(|text| format!("asm {}", quoted(text.as_bytes()))));
    for initializer in &module.initializers {
        let kind = if initializer.at_exit { "destructor" } else { "constructor" };
        let priority = initializer.priority.map_or(String::new(), |priority| format!(" priority {priority}"));
        lines.push(format!("{kind} {}{priority}", name(initializer.function)));
    }
    for data in &module.data {
        let chunks = list(data.chunks.iter().map(|chunk| match chunk {
            Chunk::Bytes(bytes) => quoted(bytes),
            Chunk::Zeros(count) => format!("zeros {count}"),
            Chunk::Address(symbol, offset) => name(*symbol) + &displacement(*offset),
        }));
        lines.push(format!("data {} align {} ({chunks})", name(data.symbol), data.align));
    }
    let functions = module.functions.iter().map(|function| print_function(function, &module.symbols, Detail::Full));
    lines.join("\n") + "\n" + &functions.map(|text| format!("\n{text}")).collect::<String>()
}

pub fn print_function(function: &Function, symbols: &Symbols, detail: Detail) -> String {
    let names = Names::new(function, symbols, detail);
    let mut text = names.heading() + " {\n";
    let mut is_used = vec![false; function.slots.len()];
    function.for_each_use(|value| {
        if let Op::SlotAddress(slot, _) = function[value].op {
            is_used[slot.as_u32() as usize] = true;
        }
    });
    for ((slot, data), _) in function.slots.iter().zip(is_used).filter(|(_, is_used)| *is_used) {
        text += &format!("    slot {slot} size {} align {}{}\n", data.size, data.align, flag(data.pinned, "pinned"));
    }
    for &block in &function.layout {
        text += &names.block_heading(block);
        for line in names.block_lines(block) {
            text += "\n    ";
            text += &line;
        }
        text += "\n";
    }
    text + "}\n"
}

/// Spells the parts of one function.
pub struct Names<'f> {
    function: &'f Function,
    symbols: &'f Symbols,
    detail: Detail,
    values: SecondaryMap<Value, Option<usize>>,
    blocks: SecondaryMap<Block, usize>,
}

impl<'f> Names<'f> {
    pub fn new(function: &'f Function, symbols: &'f Symbols, detail: Detail) -> Names<'f> {
        let mut names = Names { function, symbols, detail, values: SecondaryMap::new(), blocks: SecondaryMap::new() };
        function.layout.iter().enumerate().for_each(|(number, &block)| names.blocks[block] = number);
        let uses = function.use_counts();
        let values = function.layout.iter().flat_map(|&block| function[block].values());
        let named = values.filter(|&value| function[value].ty != Type::Void || uses[value] > 0);
        named.enumerate().for_each(|(number, value)| names.values[value] = Some(number));
        names
    }

    pub fn block(&self, block: Block) -> String {
        format!("b{}", self.blocks[block])
    }

    pub fn value(&self, value: Value) -> String {
        let ty = self.function[value].ty;
        match self.function[value].op {
            Op::Constant(bits) => constant(ty, bits),
            Op::Address(symbol, offset) => symbol_name(self.symbols, symbol) + &displacement(offset),
            Op::SlotAddress(slot, offset) => format!("{slot}{}", displacement(offset)),
            Op::Undefined => format!("undefined:{ty}"),
            _ => self.values[value].map_or_else(|| format!("lost_{value}"), |number| format!("v{number}")),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        list(values.iter().map(|&value| self.value(value)))
    }

    fn shows_weights(&self) -> bool {
        self.detail == Detail::Full && self.function.weights != Weights::Unknown
    }

    fn position(&self, Position { file, line, column }: Position) -> String {
        if self.detail == Detail::Full && line != 0 { format!(" !{file}:{line}:{column}") } else { String::new() }
    }

    fn heading(&self) -> String {
        let function = self.function;
        let attributes = &function.attributes;
        let mut text =
            format!("function {}{}", symbol_name(self.symbols, function.symbol), signature(&function.signature));
        text += &flag(attributes.inlining != Inlining::Allowed, attributes.inlining.name());
        text += &flag(attributes.align != 0, &format!("align {}", attributes.align));
        text.extend(attributes.restrict.iter().map(|index| format!(" restrict {index}")));
        text + &flag(self.shows_weights(), function.weights.name()) + &self.position(function.position)
    }

    pub fn block_heading(&self, block: Block) -> String {
        let data = &self.function[block];
        let mut text = self.block(block);
        if !data.parameters.is_empty() {
            let typed = |&value: &Value| format!("{}: {}", self.value(value), self.function[value].ty);
            text += &format!("({})", list(data.parameters.iter().map(typed)));
        }
        text + &flag(self.shows_weights(), &format!("weight {}", data.weight)) + ":"
    }

    /// The instructions of a block, then its exit.
    pub fn block_lines(&self, block: Block) -> impl Iterator<Item = String> {
        let data = &self.function[block];
        let body =
            data.body.iter().map(|&value| self.instruction(value) + &self.position(self.function[value].position));
        body.chain([self.exit(block) + &self.position(data.exit_position)])
    }

    pub fn instruction(&self, value: Value) -> String {
        let instruction = &self.function[value];
        let mut text = match (self.values[value], instruction.ty) {
            (None, _) => String::new(),
            (Some(number), ty) => format!("v{number}: {ty} = "),
        };
        text += &self.operation(instruction.op);
        text += &flag(instruction.no_wrap, "nowrap");
        text + &flag(!instruction.operands.is_empty(), &self.values(&instruction.operands))
    }

    fn operation(&self, op: Op) -> String {
        match op {
            Op::Unary(op) => op.to_string(),
            Op::Binary(op) => op.to_string(),
            Op::Compare(condition) => condition.to_string(),
            Op::Load(how) => format!("load {}", access(how)),
            Op::Store(how) => format!("store {}", access(how)),
            Op::CopyMemory { align } => format!("copy_memory align {align}"),
            Op::FillMemory { align } => format!("fill_memory align {align}"),
            Op::Atomic(op, storage) => format!("atomic {op} {storage}"),
            Op::Call(site) => {
                let site = &self.function.calls[site];
                let likely =
                    site.likely_target.map(|(to, share)| format!(" likely {} {share}", symbol_name(self.symbols, to)));
                format!("call {}{}", signature(&site.signature), likely.unwrap_or_default())
            }
            Op::Asm(id) => asm(&self.function.asms[id]),
            Op::Result(index) => format!("result {index}"),
            Op::VaArg(shape) => format!("va_arg {}", passed(&self.function.shapes[shape])),
            _ => PLAIN_OPS.iter().find(|plain| plain.1 == op).map_or("?", |plain| plain.0).into(),
        }
    }

    fn exit(&self, block: Block) -> String {
        let data = &self.function[block];
        let edges = list(data.edges.iter().map(|edge| self.edge(edge, data.edges.len())));
        match &data.exit {
            Exit::Jump => format!("jump {edges}"),
            Exit::Branch(condition) => format!("branch {}, {edges}", self.value(*condition)),
            Exit::Switch(value, cases) => {
                let cases = list(cases.iter().map(|case| {
                    let range = flag(case.low != case.high, &format!("to {}", case.high));
                    format!("{}{range}: {}", case.low, case.edge)
                }));
                format!("switch ({cases}) {}, {edges}", self.value(*value))
            }
            Exit::Return(values) => format!("return{}", flag(!values.is_empty(), &self.values(values))),
            Exit::Unreachable => "unreachable".into(),
        }
    }

    fn edge(&self, edge: &Edge, siblings: usize) -> String {
        let mut text = self.block(edge.target);
        if !edge.arguments.is_empty() {
            text += &format!("({})", self.values(&edge.arguments));
        }
        text + &flag(self.shows_weights() && siblings > 1, &format!("chance {}", edge.probability))
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn flag(present: bool, text: &str) -> String {
    if present { format!(" {text}") } else { String::new() }
}

fn displacement(offset: i64) -> String {
    if offset == 0 { String::new() } else { format!("{offset:+}") }
}

fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b' '..=b'~' if byte != b'"' && byte != b'\\' => text.push(byte.into()),
            _ => text += &format!("\\{byte:02x}"),
        }
    }
    text + "\""
}

fn symbol_name(symbols: &Symbols, symbol: Symbol) -> String {
    let name = &symbols[symbol].name;
    let is_plain = !name.is_empty() && name.bytes().all(is_word_byte);
    if is_plain { format!("@{name}") } else { format!("@{}", quoted(name.as_bytes())) }
}

fn constant(ty: Type, bits: i64) -> String {
    let (single, double) = (f32::from_bits(bits as u32), f64::from_bits(bits as u64));
    match ty {
        Type::I32 => bits.to_string(),
        Type::F32 if single.is_finite() => format!("{single:?}:f32"),
        Type::F64 if double.is_finite() => format!("{double:?}:f64"),
        Type::F32 | Type::F64 => format!("{:#x}:{ty}", ty.unsigned(bits)),
        _ => format!("{bits}:{ty}"),
    }
}

fn properties(data: &SymbolData) -> String {
    let section = data.section.as_ref().map(|name| format!(" section {}", quoted(name.as_bytes())));
    [
        format!(" {} {}", data.linkage, data.kind),
        flag(data.visibility != Visibility::Default, data.visibility.name()),
        flag(data.effects != Effects::Any, data.effects.name()),
        flag(data.used, "used"),
        flag(data.never_returns, "never_returns"),
        flag(data.returns_twice, "returns_twice"),
        flag(data.allocates, "allocates"),
        flag(data.cold, "cold"),
        section.unwrap_or_default(),
    ]
    .concat()
}

fn access(access: Access) -> String {
    let AliasClass { scalar, member } = access.class;
    [
        access.storage.to_string(),
        flag(access.offset != 0, &format!("offset {}", access.offset)),
        flag(access.volatile, "volatile"),
        flag(access.unaligned, "unaligned"),
        flag(access.class != AliasClass::ANY, &format!("class {scalar}:{member}")),
    ]
    .concat()
}

fn passed(passed: &Passed) -> String {
    match passed {
        Passed::Scalar(storage) => storage.to_string(),
        Passed::Aggregate(aggregate) => {
            let kind = if aggregate.is_complex { "complex" } else { "struct" };
            let fields = list(aggregate.fields.iter().map(|(offset, storage)| format!("{offset}: {storage}")));
            format!("{kind} size {} align {} ({fields})", aggregate.size, aggregate.align)
        }
    }
}

fn signature(signature: &Signature) -> String {
    let mut parameters: Vec<String> = signature.parameters.iter().map(passed).collect();
    if let Some(named) = signature.named {
        parameters.insert((named as usize).min(parameters.len()), "...".into());
    }
    let result = signature.result.as_ref().map(|result| format!(" -> {}", passed(result)));
    format!("({}){}", parameters.join(", "), result.unwrap_or_default())
}

fn asm(asm: &InlineAsm) -> String {
    let operands = list(asm.operands.iter().map(|operand| {
        format!("{} {}{}", quoted(operand.constraint.as_bytes()), operand.storage, flag(operand.is_result, "result"))
    }));
    let clobbers = list(asm.clobbers.iter().map(|clobber| quoted(clobber.as_bytes())));
    format!("asm {} ({operands}) ({clobbers})", quoted(asm.template.as_bytes()))
}
