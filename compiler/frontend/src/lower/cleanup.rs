//! Runs the cleanups of the scopes that a jump leaves.
//!
//! A jump that leaves a few gets its own copy of them. To keep the code linear in the source, the other jumps share one
//! block for each cleanup. They carry a number, by which the last block that they need sends them on their way.

use cranelift_entity::SecondaryMap;
use icc_lcode::{Access, Block, BlockData, Storage, Type, Value};

use super::lowerer::Lowerer;
use crate::ids::CleanupId;

const MOST_COPIES: usize = 8;

#[derive(Default)]
pub struct SharedCleanups {
    blocks: SecondaryMap<CleanupId, Option<SharedBlock>>,
    jumps: i64,
    /// The address where the function's result waits.
    result: Option<Value>,
}

#[derive(Clone)]
struct SharedBlock {
    block: Block,
    /// The jumps that end here, as the cases of a switch.
    stops: Vec<(i64, i64, Block)>,
    /// Whether any goes on to the next cleanup.
    is_passed: bool,
}

impl Lowerer<'_> {
    /// Runs the cleanups that are due at `from` and not at `to`. A result to be returned is carried past them.
    pub fn clean_up(&mut self, from: Option<CleanupId>, to: Option<CleanupId>, result: Option<Value>) -> Option<Value> {
        let body = self.body;
        let left: Vec<CleanupId> = body.cleanups_between(from, to).collect();
        if left.len() <= MOST_COPIES {
            left.iter().for_each(|&cleanup| self.discard(&body.cleanups[cleanup].action));
            return result;
        }
        let kept = result.map(|result| self.keep_result(result));
        self.pass_through(&left);
        kept.map(|(access, address)| self.code.load(access, address))
    }

    fn keep_result(&mut self, result: Value) -> (Access, Value) {
        let access = Access::new(Storage::of(self.code.ty(result)));
        let address = *self.shared_cleanups.result.get_or_insert_with(|| {
            let size = access.storage.bytes();
            let slot = self.code.add_slot(size.into(), self.layout.align_of(size));
            self.code.slot_address(slot, 0)
        });
        self.code.store(access, address, result);
        (access, address)
    }

    fn pass_through(&mut self, cleanups: &[CleanupId]) {
        let [passed @ .., last] = cleanups else { return };
        self.shared_cleanups.jumps += 1;
        let (number, onward) = (self.shared_cleanups.jumps, self.new_block());
        passed.iter().for_each(|&cleanup| self.shared_block(cleanup).is_passed = true);
        self.shared_block(*last).stops.push((number, number, onward));
        let (first, number) = (self.shared_block(cleanups[0]).block, self.code.constant(Type::I32, number));
        self.code.jump(first, &[number]);
        self.begin(onward);
    }

    fn shared_block(&mut self, cleanup: CleanupId) -> &mut SharedBlock {
        self.shared_cleanups.blocks[cleanup].get_or_insert_with(|| {
            let block = self.code.blocks.push(BlockData { weight: 1.0, ..BlockData::default() });
            self.code.add_parameter(block, Type::I32);
            SharedBlock { block, stops: Vec::new(), is_passed: false }
        })
    }

    /// Fills the shared blocks, once all jumps are known.
    pub fn finish_cleanups(&mut self) {
        for id in self.body.cleanups.keys().rev() {
            let Some(SharedBlock { block, mut stops, is_passed }) = self.shared_cleanups.blocks[id].take() else {
                continue;
            };
            let (cleanup, number) = (&self.body.cleanups[id], self.code[block].parameters[0]);
            self.begin(block);
            self.discard(&cleanup.action);
            let otherwise = self.new_block();
            let last_stop = if is_passed { None } else { stops.pop() };
            if stops.is_empty() {
                self.code.jump(otherwise, &[]);
            } else {
                self.code.switch(number, otherwise, &stops);
            }
            self.begin(otherwise);
            match (last_stop, cleanup.outer) {
                (Some((.., onward)), _) => self.code.jump(onward, &[]),
                (None, Some(outer)) => {
                    let next = self.shared_block(outer).block;
                    self.code.jump(next, &[number]);
                }
                (None, None) => unreachable!("a jump passes a cleanup only on its way to another"),
            }
        }
    }
}
