//! Drives selection over the blocks of a function, and leaves SSA form.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use icc_elf::Symbol;
use icc_lcode::graph::Cfg;
use icc_lcode::{Block, Edge, Exit, Function, Op, Value, Weights};
use rustc_hash::FxHashMap;

use super::{Constants, Selector};
use crate::code::{Code, CodeBlock, Ending, Inst, PoolEntry};
use crate::legalize::Interface;
use crate::{Context, Result};

/// No block counts for less than this, so that code which training never reached is still allocated with care.
const LEAST_WEIGHT: f32 = 1e-5;

pub(crate) fn select(function: &Function, interface: &Interface, context: &Context) -> Result<Code> {
    let cfg = Cfg::of(function);
    let mut selector = Selector {
        function,
        context,
        interface,
        code: empty_code(function, interface, &cfg, context),
        current: Value::default(),
        out: Vec::new(),
        block: function.entry(),
        position: function.position,
        memory: None,
        registers: SecondaryMap::with_capacity(function.values.len()),
        use_counts: function.use_counts(),
        defining_blocks: function.defining_blocks(),
        epochs: SecondaryMap::with_capacity(function.values.len()),
        epoch: 0,
        twins: FxHashMap::default(),
        scratch: None,
        constants: Constants::new(function, &cfg, context.options.optimize),
    };
    let frame_is_private = selector.frame_is_private();
    // In postorder, every use of a value is seen before its definition.
    for &block in cfg.order.iter().rev() {
        selector.select_block(block, frame_is_private)?;
    }
    let Selector { mut code, mut constants, .. } = selector;
    for (block, definitions) in constants.definitions.iter_mut().filter(|entry| !entry.1.is_empty()) {
        define_constants(&mut code.blocks[block], std::mem::take(definitions));
    }
    if context.options.optimize {
        code.order = code.cfg().order;
    }
    Ok(code)
}

fn empty_code(function: &Function, interface: &Interface, cfg: &Cfg, context: &Context) -> Code {
    let entry_weight = function[function.entry()].weight;
    let scale = if entry_weight > 0.0 { entry_weight.recip() } else { 1.0 };
    let empty = |weight: f32| CodeBlock { weight: (weight * scale).clamp(LEAST_WEIGHT, 1e15), ..CodeBlock::default() };
    let moves_stack = |value: Value| {
        matches!(function[value].op, Op::Allocate | Op::RestoreStack | Op::FrameAddress | Op::ReturnAddress)
    };
    let returns_twice =
        |value| function.direct_callee(value).is_some_and(|callee| context.symbol(callee).returns_twice);
    Code {
        symbol: function.symbol,
        position: function.position,
        blocks: function.blocks.values().map(|block| empty(block.weight)).collect(),
        order: function.layout.iter().copied().filter(|&block| cfg.reaches(block)).collect(),
        classes: Vec::new(),
        recipes: PrimaryMap::new(),
        slots: function.slots.clone(),
        incoming: interface.incoming,
        outgoing: interface.outgoing,
        parameters: interface.parameters.iter().copied().collect(),
        pool: Vec::new(),
        asms: function.asms.clone(),
        uses_frame_pointer: context.options.keep_frame_pointer || function.instructions().any(moves_stack),
        returns_twice: function.instructions().any(returns_twice),
        is_measured: function.weights == Weights::Measured,
        unreached_weight: if function.weights == Weights::Measured {
            (0.5 * scale).max(1.5 * LEAST_WEIGHT)
        } else {
            0.0
        },
        cold_part: None,
        is_cold: (function.weights == Weights::Measured && entry_weight < 0.5) || context.symbol(function.symbol).cold,
    }
}

/// Sets each constant before its first use in the block, or else at the end.
fn define_constants(block: &mut CodeBlock, definitions: Vec<Inst>) {
    let reg_of = |definition: &Inst| definition.operands[0].reg().expect("a constant goes to a register");
    let mut waiting: FxHashMap<_, _> = definitions.iter().map(|definition| (reg_of(definition), definition)).collect();
    let old = std::mem::take(&mut block.insts);
    let last = if block.ending == Ending::Jump { None } else { old.len().checked_sub(1) };
    let mut insts = Vec::with_capacity(old.len() + definitions.len());
    let finish = |insts: &mut Vec<Inst>, waiting: &mut FxHashMap<_, &Inst>| {
        insts.extend(definitions.iter().filter(|definition| waiting.remove(&reg_of(definition)).is_some()).cloned());
    };
    for (index, inst) in old.into_iter().enumerate() {
        if Some(index) == last {
            finish(&mut insts, &mut waiting);
        }
        let needed = inst.registers().filter_map(|(reg, _)| waiting.remove(&reg));
        insts.extend(needed.map(|definition| Inst { position: inst.position, ..definition.clone() }));
        insts.push(inst);
    }
    finish(&mut insts, &mut waiting);
    block.insts = insts;
}

impl Selector<'_> {
    fn select_block(&mut self, block: Block, frame_is_private: bool) -> Result<()> {
        let data = &self.function[block];
        self.block = block;
        self.twins = super::twins::find(self.function, &data.body);
        self.epoch = 0;
        for &value in &data.body {
            self.epochs[value] = self.epoch;
            self.epoch += u32::from(self.function[value].op.has_effect());
        }
        (self.position, self.memory) = (data.exit_position, None);
        let tail_call = if frame_is_private { self.tail_call(block) } else { None };
        match tail_call {
            Some(index) => self.select_call(&data.body[index..], true),
            None => self.select_exit(block),
        }
        let mut reversed: Vec<Inst> = self.out.drain(..).rev().collect();
        for (index, &value) in data.body[..tail_call.unwrap_or(data.body.len())].iter().enumerate().rev() {
            let op = self.function[value].op;
            let is_needed = op.has_effect() || self.registers[value].is_some();
            if !is_needed || matches!(op, Op::Result(_)) {
                continue;
            }
            (self.position, self.memory, self.epoch) =
                (self.function[value].position, self.memory_of(value), self.epochs[value]);
            match op {
                Op::Call(_) => self.select_call(&data.body[index..], false),
                Op::Asm(_) => self.select_asm(&data.body[index..])?,
                _ => self.select_operation(value),
            }
            reversed.extend(self.out.drain(..).rev());
        }
        if block == self.function.entry() {
            (self.position, self.memory) = (self.function.position, None);
            self.receive(data.parameters.iter().copied().zip(self.interface.parameters.iter().copied()));
            reversed.extend(self.out.drain(..).rev());
        }
        reversed.reverse();
        self.code.blocks[block].insts = reversed;
        Ok(())
    }

    fn select_exit(&mut self, block: Block) {
        let (data, machine) = (&self.function[block], self.context.machine);
        if data.exit == Exit::Jump {
            self.pass_arguments(&data.edges[0]);
            self.code.blocks[block].successors.push((data.edges[0].target, 1.0));
            self.code.blocks[block].ending = Ending::Jump;
            return;
        }
        let targets: Vec<Block> = (0..data.edges.len()).map(|index| self.edge_target(block, index)).collect();
        let mut successors: Vec<_> =
            targets.iter().zip(&data.edges).map(|(&to, edge)| (to, edge.probability)).collect();
        self.code.blocks[block].ending = match &data.exit {
            Exit::Branch(condition) => {
                machine.select_branch(self, *condition);
                Ending::Branch
            }
            Exit::Switch(index, cases) => {
                let entries = cases.iter().flat_map(|case| (case.low..=case.high).map(|_| targets[case.edge as usize]));
                let (table, label) = self.add_table(entries.collect());
                machine.select_table_jump(self, *index, label);
                successors.sort_by_key(|&(target, _)| target);
                let joined = successors.chunk_by(|a, b| a.0 == b.0);
                successors = joined.map(|same| (same[0].0, same.iter().map(|edge| edge.1).sum())).collect();
                Ending::Table(table)
            }
            Exit::Return(values) => {
                self.select_return(values);
                Ending::Return
            }
            Exit::Jump | Exit::Unreachable => Ending::Unreachable,
        };
        self.code.blocks[block].successors = successors.into();
    }

    fn add_table(&mut self, targets: Vec<Block>) -> (usize, Symbol) {
        self.code.pool.push(PoolEntry::Table(targets));
        (self.code.pool.len() - 1, self.code.pool_label(self.code.pool.len() - 1))
    }

    /// Where one of several edges leads: to a block of its own, if it has arguments to pass.
    fn edge_target(&mut self, block: Block, index: usize) -> Block {
        let edge = &self.function[block].edges[index];
        if edge.arguments.is_empty() {
            return edge.target;
        }
        self.pass_arguments(edge);
        let weight = (self.code.blocks[block].weight * edge.probability).max(LEAST_WEIGHT);
        let (insts, successors) = (std::mem::take(&mut self.out), smallvec::smallvec![(edge.target, 1.0)]);
        self.code.add_block(CodeBlock { insts, ending: Ending::Jump, successors, weight, has_frame: false })
    }

    /// The copies happen all at once, so a parameter that is also an argument is set aside first.
    fn pass_arguments(&mut self, edge: &Edge) {
        let function = self.function;
        let is_parameter = |selector: &Self, value: Value| {
            function[value].op == Op::Parameter && selector.defining_blocks[value].expand() == Some(edge.target)
        };
        let moves = || {
            function[edge.target]
                .parameters
                .iter()
                .copied()
                .zip(edge.arguments.iter().copied())
                .filter(|(to, from)| to != from)
        };
        let mut set_aside = Vec::new();
        for (parameter, argument) in moves() {
            if is_parameter(self, argument) {
                let class = self.class_of(function[argument].ty);
                let temporary = self.temporary(class);
                self.copy_value(temporary, argument);
                set_aside.push((class, self.reg(parameter), temporary));
            }
        }
        for (parameter, argument) in moves() {
            if !is_parameter(self, argument) {
                let to = self.reg(parameter);
                self.copy_value(to, argument);
            }
        }
        set_aside.into_iter().for_each(|(class, to, from)| self.copy(class, to, from));
    }
}
