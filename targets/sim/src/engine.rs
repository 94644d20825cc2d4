//! The loop that runs a program on any [`Processor`].

use std::io::{BufWriter, Write};

use icc_elf::{Class, Error, InstructionSet, Register, disassemble};

use crate::cache::Cache;
use crate::code::{Entry, Illegal, decode_all, executed};
use crate::process::Process;
use crate::system::System;
use crate::{Core, End, Fault, FaultKind, Flow, Options, Pipeline, Processor, Statistics, Step, Stop};

#[derive(Clone, Debug)]
pub struct Outcome {
    pub end: End,
    pub statistics: Statistics,
    /// A line for each instruction that ran, with how often.
    pub listing: String,
}

/// [`run`], for one machine's processor.
pub type Simulator = fn(&InstructionSet, name: &str, bytes: &[u8], Options) -> Result<Outcome, Error>;

/// Runs the executable `bytes`, which errors call `name`, to its end.
pub fn run<P: Processor>(
    machine: &InstructionSet,
    name: &str,
    bytes: &[u8],
    options: Options,
) -> Result<Outcome, Error> {
    let (process, memory) = Process::load(machine, name, bytes, &options)?;
    let code = decode_all::<P>(machine, process.code_start, &process.code);
    let mut core = Core {
        memory,
        pipeline: Pipeline::new(),
        instruction_cache: Cache::new(P::MODEL.instruction_cache),
        data_cache: Cache::new(P::MODEL.data_cache.unwrap_or(P::MODEL.instruction_cache)),
        taken_branches: 0,
        system: System::new(P::MODEL.convention, P::MODEL.megahertz, &process),
    };
    let mut engine = Engine {
        machine,
        process: &process,
        trace: options.trace.then(|| BufWriter::new(std::io::stderr())),
        max_cycles: options.max_cycles.unwrap_or(u64::MAX),
    };
    let mut processor = P::new(machine, &mut core.memory, process.stack);
    let mut start = process.entry;
    let end = loop {
        let (address, stop) = engine.run(&mut processor, &mut core, &code, start);
        let End::Fault(fault) = *stop.0 else { break *stop.0 };
        let Some((signal, handler)) = core.system.take_handler(fault.kind) else {
            break End::Fault(Fault { place: Some(engine.describe(address)), ..fault });
        };
        processor.enter_signal(signal);
        start = handler;
    };
    let line = |(index, _, count)| format!("{count:>12}  {}\n", engine.describe(process.code_start + 4 * index));
    let listing = if options.listing { executed(&code).map(line).collect() } else { String::new() };
    Ok(Outcome { end, statistics: Statistics::gather(&P::MODEL, &process, &core, &code), listing })
}

struct Engine<'a> {
    machine: &'a InstructionSet,
    process: &'a Process,
    trace: Option<BufWriter<std::io::Stderr>>,
    max_cycles: u64,
}

impl Engine<'_> {
    /// Returns the address of the last instruction, and why it was the last.
    ///
    /// The work is done a stretch at a time: consecutive instructions, up to a taken transfer and its delay slot.
    /// Counting them, fetching them through the cache and watching the clock all wait for the stretch's end.
    #[inline(never)]
    fn run<P: Processor>(
        &mut self,
        processor: &mut P,
        core: &mut Core,
        code: &[Entry<P::Op>],
        start: u32,
    ) -> (u32, Stop) {
        let (mut address, mut last_transfer) = (start, start);
        // Set while the instruction at `address` is in a delay slot.
        let mut pending: Option<u32> = None;
        // Counting in locals, and only storing the counts, keeps memory out of the loop's chain of dependences.
        let (mut instructions, mut working) = (core.pipeline.instructions, core.pipeline.working);
        let attention_at = if self.trace.is_some() { 0 } else { self.max_cycles };
        loop {
            // The rotation makes an unaligned address a huge index, so one check covers both.
            let first = address.wrapping_sub(self.process.code_start).rotate_right(2) as usize;
            let Some(ahead @ [leader, ..]) = code.get(first..) else {
                let message = format!("control reached address {address:#010x}, which holds no instruction");
                return (last_transfer, Stop::fault(FaultKind::Unmapped, message));
            };
            let needs_attention = core.pipeline.clock() >= attention_at;
            if needs_attention && let Err(stop) = self.attend(core.pipeline.clock(), address, leader.row.class) {
                return (address, stop);
            }
            let mut rest = if needs_attention || pending.is_some() { &ahead[..1] } else { ahead }.iter();
            let mut here = address;
            let outcome = loop {
                let Some(entry) = rest.next() else { break Ok(pending.take().unwrap_or(here)) };
                let at = here;
                (core.pipeline.instructions, core.pipeline.working) = (instructions, working);
                (here, instructions, working) =
                    (here.wrapping_add(4), instructions + 1, working + u64::from(entry.cycles));
                let flow = match self.step(processor, core, entry, at) {
                    Ok(Flow::Next) => continue,
                    flow => flow,
                };
                last_transfer = at;
                let following = pending.take().unwrap_or(here);
                break match flow {
                    Ok(Flow::Delayed(target)) => {
                        core.note_transfer(P::MODEL.caches_only_targets, target);
                        pending = Some(target);
                        if let Some(slot) = rest.as_slice().get(..1) {
                            rest = slot.iter();
                            continue;
                        }
                        Ok(following)
                    }
                    Ok(Flow::Jump(target)) => {
                        core.note_transfer(P::MODEL.caches_only_targets, target);
                        Ok(target)
                    }
                    Ok(Flow::Trap(handler)) => {
                        processor.enter_trap(following);
                        Ok(handler)
                    }
                    Ok(Flow::Skip | Flow::Next) => Ok(following.wrapping_add(4)),
                    Err(stop) => Err(stop),
                };
            };
            (core.pipeline.instructions, core.pipeline.working) = (instructions, working);
            let last = &ahead[here.wrapping_sub(address) as usize / 4 - 1];
            leader.tally.starts.update(|count| count + 1);
            last.tally.ends.update(|count| count + 1);
            if !P::MODEL.caches_only_targets {
                core.instruction_cache.access_range(address..here, &leader.tally.fetched);
            }
            match outcome {
                Ok(target) => address = target,
                Err(stop) => return (last_transfer, stop),
            }
        }
    }

    #[inline(always)]
    fn step<P: Processor>(&self, processor: &mut P, core: &mut Core, entry: &Entry<P::Op>, address: u32) -> Step<Flow> {
        let pipeline = &mut core.pipeline;
        if entry.is_watched || pipeline.instructions < pipeline.quiet_at {
            self.issue(pipeline, entry)?;
        }
        processor.execute(core, &entry.decoded, address)
    }

    #[inline(always)]
    fn issue<Op>(&self, pipeline: &mut Pipeline, entry: &Entry<Op>) -> Step {
        if let Some(illegal) = entry.illegal {
            return Err(self.illegal(illegal));
        }
        pipeline.await_operands(&entry.timing).map_err(|register| self.hazard(register))?;
        pipeline.expect_results(&entry.timing, entry.is_watched);
        Ok(())
    }

    #[cold]
    fn illegal(&self, illegal: Illegal) -> Stop {
        let message = match illegal {
            Illegal::Unknown => format!("illegal instruction for {}", self.machine.format.name),
            Illegal::TransferInDelaySlot => "hazard: the delay slot holds another transfer of control".to_owned(),
        };
        Stop::fault(FaultKind::Illegal, message)
    }

    #[cold]
    fn hazard(&self, register: Register) -> Stop {
        let name = (self.machine.register_name)(register);
        Stop::fault(FaultKind::Illegal, format!("hazard: {name} is read before its new value has arrived"))
    }

    #[cold]
    fn attend(&mut self, clock: u64, address: u32, class: Class) -> Step {
        if clock >= self.max_cycles {
            return Err(Stop::fault(
                FaultKind::CycleLimit,
                format!("stopped at the limit of {} cycles", self.max_cycles),
            ));
        }
        let line = self.describe(address);
        if let Some(trace) = &mut self.trace {
            // A system call may write to the same stream.
            let flush = |trace: &mut BufWriter<_>| if class == Class::System { trace.flush() } else { Ok(()) };
            writeln!(trace, "{clock:>8}  {line}").and_then(|()| flush(trace)).map_err(|_| Stop::broken_pipe())?;
        }
        Ok(())
    }

    /// As in `0x00400010 <main+0x10>: lw $2,0($4)`.
    fn describe(&self, address: u32) -> String {
        let function = self.process.function_at(address).map(|it| format!(" <{}+{:#x}>", it.name, address - it.start));
        let word = self.process.code.get(address.wrapping_sub(self.process.code_start) as usize / 4);
        let text = word.map(|&word| format!(": {}", disassemble(self.machine, word, address)));
        format!("{address:#010x}{}{}", function.unwrap_or_default(), text.unwrap_or_default())
    }
}
