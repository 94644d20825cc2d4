//! Reads the text of one function.

use std::sync::Arc;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::operation::{access, asm, passed, signature, storage};
use super::scanner::{Parsed, Scanner};
use super::symbols::ModuleReader;
use crate::text::words::PLAIN_OPS;
use crate::{
    AtomicOp, BinaryOp, Block, BlockData, CallSite, Case, Condition, Edge, Exit, Function, Inlining, Instruction, Op,
    Operands, Position, Slot, SlotData, Symbol, Type, UnaryOp, Value, Weights,
};

pub fn function(scanner: &mut Scanner, module: &mut ModuleReader, symbol: Symbol) -> Parsed<Function> {
    let mut function = Function::new(symbol, Arc::new(signature(scanner)?), module.module.layout.pointer);
    function.layout.clear();
    function.attributes.inlining = scanner.eat_named(Inlining::from_name).unwrap_or(Inlining::Allowed);
    if scanner.peek_word() == "align" {
        function.attributes.align = scanner.alignment()?;
    }
    while scanner.eat("restrict") {
        function.attributes.restrict.push(scanner.number()?);
    }
    function.weights = scanner.eat_named(Weights::from_name).unwrap_or(Weights::Unknown);
    let mut reader = FunctionReader {
        module,
        function,
        values: FxHashMap::default(),
        blocks: FxHashMap::default(),
        slots: FxHashMap::default(),
        defined: EntitySet::new(),
    };
    reader.function.position = reader.position(scanner)?;
    scanner.expect("{")?;
    scanner.end_line()?;
    while scanner.eat("slot") {
        reader.slot(scanner)?;
    }
    loop {
        reader.block(scanner)?;
        if scanner.eat("}") {
            break;
        }
    }
    match reader.values.iter().filter(|(_, value)| !reader.defined.contains(**value)).min() {
        Some((name, _)) => scanner.fail(format!("{name} is never defined")),
        None => Ok(reader.function),
    }
}

struct FunctionReader<'m, 't> {
    module: &'m mut ModuleReader,
    function: Function,
    values: FxHashMap<&'t str, Value>,
    blocks: FxHashMap<&'t str, Block>,
    slots: FxHashMap<&'t str, Slot>,
    defined: EntitySet<Value>,
}

fn name<'t>(scanner: &mut Scanner<'t>) -> Parsed<&'t str> {
    scanner.named("a name", |word| word.starts_with(|first: char| first.is_ascii_alphabetic()).then_some(word))
}

impl<'t> FunctionReader<'_, 't> {
    fn position(&self, scanner: &mut Scanner) -> Parsed<Position> {
        if !scanner.sees("!") {
            return Ok(Position::default());
        }
        let position =
            Position { file: scanner.labelled("!")?, line: scanner.labelled(":")?, column: scanner.labelled(":")? };
        if (position.file as usize) < self.module.module.files.len() {
            Ok(position)
        } else {
            scanner.fail("no such file")
        }
    }

    fn slot(&mut self, scanner: &mut Scanner<'t>) -> Parsed<()> {
        let name = name(scanner)?;
        scanner.expect("size")?;
        let data = SlotData { size: scanner.size()?, align: scanner.alignment()?, pinned: scanner.eat("pinned") };
        self.slots.insert(name, self.function.slots.push(data));
        scanner.end_line()
    }

    fn block_named(&mut self, scanner: &mut Scanner<'t>) -> Parsed<Block> {
        Ok(*self.blocks.entry(name(scanner)?).or_insert_with(|| self.function.blocks.push(BlockData::default())))
    }

    fn value_named(&mut self, name: &'t str) -> Value {
        let placeholder = || self.function.values.push(Instruction::new(Op::Parameter, Type::Void, &[]));
        *self.values.entry(name).or_insert_with(placeholder)
    }

    /// The `: type` after the name of a value that is being defined.
    fn define(&mut self, scanner: &mut Scanner<'t>, name: &'t str) -> Parsed<Value> {
        let value = self.value_named(name);
        if !self.defined.insert(value) {
            return scanner.fail(format!("{name} is defined twice"));
        }
        scanner.expect(":")?;
        self.function[value].ty = scanner.named("a type", Type::from_name)?;
        Ok(value)
    }

    fn block(&mut self, scanner: &mut Scanner<'t>) -> Parsed<()> {
        let block = self.block_named(scanner)?;
        self.function.layout.push(block);
        if scanner.sees("(") {
            self.function[block].parameters =
                scanner.list(|scanner| name(scanner).and_then(|name| self.define(scanner, name)))?;
        }
        self.function[block].weight = if scanner.eat("weight") { scanner.number()? } else { 1.0 };
        scanner.expect(":")?;
        scanner.end_line()?;
        while !self.exit(scanner, block)? {
            let value = self.instruction(scanner)?;
            self.function[block].body.push(value);
            scanner.end_line()?;
        }
        self.function[block].exit_position = self.position(scanner)?;
        scanner.end_line()
    }

    fn instruction(&mut self, scanner: &mut Scanner<'t>) -> Parsed<Value> {
        let mut word = name(scanner)?;
        let value = if scanner.sees(":") {
            let value = self.define(scanner, word)?;
            scanner.expect("=")?;
            word = name(scanner)?;
            value
        } else {
            self.function.values.push(Instruction::new(Op::Parameter, Type::Void, &[]))
        };
        let (op, no_wrap, operands) = (self.operation(scanner, word)?, scanner.eat("nowrap"), self.operands(scanner)?);
        let (ty, position) = (self.function[value].ty, self.position(scanner)?);
        self.function[value] = Instruction { op, ty, no_wrap, operands, position };
        Ok(value)
    }

    fn operation(&mut self, scanner: &mut Scanner, word: &str) -> Parsed<Op> {
        Ok(match word {
            "load" => Op::Load(access(scanner)?),
            "store" => Op::Store(access(scanner)?),
            "copy_memory" => Op::CopyMemory { align: scanner.alignment()? },
            "fill_memory" => Op::FillMemory { align: scanner.alignment()? },
            "atomic" => Op::Atomic(scanner.named("an atomic operation", AtomicOp::from_name)?, storage(scanner)?),
            "call" => {
                let signature = Arc::new(signature(scanner)?);
                let likely = scanner.eat("likely").then(|| Ok((self.module.symbol(scanner)?, scanner.number()?)));
                Op::Call(self.function.calls.push(CallSite { signature, likely_target: likely.transpose()? }))
            }
            "asm" => Op::Asm(self.function.asms.push(asm(scanner)?)),
            "result" => Op::Result(scanner.number()?),
            "va_arg" => Op::VaArg(self.function.shapes.push(passed(scanner)?)),
            _ => {
                let plain = PLAIN_OPS.iter().find(|plain| plain.0 == word).map(|plain| plain.1);
                let known = plain
                    .or(UnaryOp::from_name(word).map(Op::Unary))
                    .or(BinaryOp::from_name(word).map(Op::Binary))
                    .or(Condition::from_name(word).map(Op::Compare));
                return known.map_or_else(|| scanner.fail(format!("unknown operation {word:?}")), Ok);
            }
        })
    }

    fn operands(&mut self, scanner: &mut Scanner<'t>) -> Parsed<Operands> {
        let mut operands = Operands::new();
        let mut more = !(scanner.sees("\n") || scanner.sees("!"));
        while more {
            operands.push(self.operand(scanner)?);
            more = scanner.eat(",");
        }
        Ok(operands)
    }

    fn operand(&mut self, scanner: &mut Scanner<'t>) -> Parsed<Value> {
        if scanner.sees("@") {
            return Ok(self.function.address(self.module.symbol(scanner)?, scanner.displacement()?));
        }
        if scanner.eat("undefined") {
            scanner.expect(":")?;
            return Ok(self.function.undefined(scanner.named("a type", Type::from_name)?));
        }
        if !scanner.peek_word().starts_with(|first: char| first.is_ascii_alphabetic()) {
            return self.constant(scanner);
        }
        let name = name(scanner)?;
        Ok(match self.slots.get(name) {
            Some(&slot) => self.function.slot_address(slot, scanner.displacement()?),
            None => self.value_named(name),
        })
    }

    fn constant(&mut self, scanner: &mut Scanner) -> Parsed<Value> {
        let numeral = scanner.numeral();
        let ty = if scanner.eat(":") { scanner.named("a type", Type::from_name)? } else { Type::I32 };
        let bits = match (numeral.strip_prefix("0x"), ty) {
            (Some(digits), _) => u64::from_str_radix(digits, 16).ok().map(|bits| bits as i64),
            (None, Type::F32) => numeral.parse().ok().map(|number: f32| number.to_bits().into()),
            (None, Type::F64) => numeral.parse().ok().map(|number: f64| number.to_bits() as i64),
            (None, _) => numeral.parse().ok(),
        };
        match bits {
            Some(bits) if matches!(ty.bytes(), 4 | 8) => Ok(self.function.constant(ty, bits)),
            _ => scanner.fail("expected an operand"),
        }
    }

    /// Reads the exit if that comes next.
    fn exit(&mut self, scanner: &mut Scanner<'t>, block: Block) -> Parsed<bool> {
        let is_exit = |word| ["jump", "branch", "switch", "return", "unreachable"].contains(&word).then_some(word);
        let exit = match scanner.eat_named(is_exit) {
            None => return Ok(false),
            Some("jump") => Exit::Jump,
            Some("branch") => Exit::Branch(self.operand(scanner)?),
            Some("switch") => {
                let cases = scanner.list(case)?;
                Exit::Switch(self.operand(scanner)?, cases)
            }
            Some("return") => Exit::Return(self.operands(scanner)?),
            Some(_) => Exit::Unreachable,
        };
        let mut edges = Vec::new();
        while (exit == Exit::Jump && edges.is_empty()) || scanner.eat(",") {
            let target = self.block_named(scanner)?;
            let arguments = if scanner.sees("(") { scanner.list(|scanner| self.operand(scanner))? } else { Vec::new() };
            edges.push((Edge::new(target, &arguments), scanner.eat("chance").then(|| scanner.number()).transpose()?));
        }
        let even = 1.0 / edges.len() as f32;
        let weighed = edges.into_iter().map(|(edge, chance)| Edge { probability: chance.unwrap_or(even), ..edge });
        self.function[block].edges = weighed.collect();
        self.function[block].exit = exit;
        Ok(true)
    }
}

fn case(scanner: &mut Scanner) -> Parsed<Case> {
    let low = scanner.number()?;
    let high = if scanner.eat("to") { scanner.number()? } else { low };
    Ok(Case { low, high, edge: scanner.labelled(":")? })
}
