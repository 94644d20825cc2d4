//! The stores of one initializer, of which later ones may override earlier ones.

use rustc_hash::FxHashMap;

use crate::tree::{Content, Part, Repetition};

#[derive(Default)]
pub struct Stores {
    pub parts: Vec<Part>,
    /// The end of the highest part. A store below it may override another.
    end: u64,
    /// The member that each union was last initialized through, by the union's offset and identity.
    union_members: FxHashMap<(u64, usize), u64>,
    choices: Vec<Choice>,
}

/// A union is initialized through one of its members.
#[derive(Clone, Copy)]
pub struct Choice {
    pub offset: u64,
    pub size: u64,
    /// Tells it from a union that starts at the same place.
    pub identity: usize,
    pub member: u64,
}

impl Stores {
    pub fn push(&mut self, offset: u64, size: u64, content: Content) {
        self.end = self.end.max(offset.saturating_add(size));
        self.parts.push(Part { offset, content });
    }

    /// Undoes any earlier stores to these bytes.
    pub fn clear(&mut self, offset: u64, size: u64) {
        if offset < self.end && size > 0 {
            self.push(offset, size, Content::Zeros(size));
        }
    }

    /// A union that changes its member forgets the old one's value.
    pub fn choose(&mut self, choice: Choice) {
        let earlier = self.union_members.insert((choice.offset, choice.identity), choice.member);
        if earlier.is_some_and(|member| member != choice.member) {
            self.clear(choice.offset, choice.size);
        }
        self.choices.push(choice);
    }

    pub fn choice_count(&self) -> usize {
        self.choices.len()
    }

    /// Copies what was just stored at `offset`. `starts` has the count of choices at the start of each range: those
    /// made since then hold for all its elements.
    pub fn repeat(&mut self, offset: u64, repetition: Repetition, starts: &[usize]) {
        for (range, &start) in repetition.ranges.iter().zip(starts).rev() {
            let made = start..self.choices.len();
            for distance in (1..range.count).map(|index| index * range.stride).take_while(|_| !made.is_empty()) {
                for index in made.clone() {
                    let choice = self.choices[index];
                    self.choose(Choice { offset: choice.offset.saturating_add(distance), ..choice });
                }
            }
        }
        let reach = repetition.ranges.iter().map(|range| (range.count - 1).saturating_mul(range.stride));
        let first = repetition.bit_field.as_ref().map_or(repetition.size, |member| member.offset + 1);
        self.push(offset, reach.fold(first, u64::saturating_add), Content::Repeat(repetition));
    }
}
