//! A function's frame on the register stack. From `gr1` upward:
//!
//! | Registers | Hold |
//! | --- | --- |
//! | `lr0`, `lr1` | the return address of its calls, and the end of what a callee must bring back into the chip |
//! | then | the arguments of its calls |
//! | then, up to `size` | its locals |
//! | `size` and `size + 1` | the caller's `lr0` and `lr1` |
//! | then | its own arguments |

use icc_codegen::frame::Needs;
use icc_codegen::register::{Reg, RegisterSet};
use icc_elf::Register;

use crate::machine::{FP, INCOMING, LOCALS, OUTGOING, RETURN_ADDRESS, UNNAMED};
use crate::registers::{LR0, LR2};

pub(crate) struct Window {
    /// In registers. It is even, as the register stack is aligned to 8 bytes.
    pub size: u16,
    /// How many of the caller's registers are read, and how many of those belong to this function.
    pub arguments: u16,
    own_arguments: u16,
    /// The stand-in for each local register, in order. A pair keeps its alignment.
    locals: Vec<Register>,
    first_local: u16,
}

impl Window {
    pub fn new(needs: &Needs) -> Self {
        let extent = |mut range: std::ops::Range<Register>, set: &RegisterSet| {
            range.rposition(|number| set.contains(number)).map_or(0, |last| last as u16 + 1)
        };
        let own_arguments = extent(INCOMING, &needs.parameters);
        let outgoing = extent(OUTGOING, &needs.named);
        let first_local = if needs.makes_calls || outgoing > 0 { (2 + outgoing).next_multiple_of(2) } else { 0 };
        let is_used = |number| needs.named.contains(number) || (needs.uses_frame_pointer && number == FP.number());
        let pairs =
            LOCALS.step_by(2).filter(|&even| is_used(even) || is_used(even + 1)).flat_map(|even| [even, even + 1]);
        let locals: Vec<_> =
            pairs.chain(INCOMING.skip(own_arguments.into()).filter(|&number| is_used(number))).collect();
        Self {
            size: (first_local + locals.len() as u16).next_multiple_of(2),
            arguments: own_arguments.max(extent(UNNAMED, &needs.parameters)),
            own_arguments,
            locals,
            first_local,
        }
    }

    /// The registers that exist only while the frame does.
    pub fn private_registers(&self) -> Vec<Reg> {
        self.locals.iter().copied().chain(OUTGOING).map(Reg::physical).collect()
    }

    pub fn final_name(&self, reg: Reg, is_open: bool) -> Reg {
        let (number, first_argument) = (reg.number(), LR2 + if is_open { self.size } else { 0 });
        let number = match self.locals.iter().position(|&local| local == number) {
            Some(index) => LR0 + self.first_local + index as u16,
            None if (INCOMING.start..INCOMING.start + self.own_arguments).contains(&number) => {
                first_argument + number - INCOMING.start
            }
            None if OUTGOING.contains(&number) => LR2 + number - OUTGOING.start,
            None if UNNAMED.contains(&number) => first_argument + number - UNNAMED.start,
            None if reg == RETURN_ADDRESS => first_argument - 2,
            None => return reg,
        };
        if reg.units().len() == 2 { Reg::pair(number) } else { Reg::physical(number) }
    }
}
