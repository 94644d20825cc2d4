//! A set of small numbers, as a value.

/// The last word is never zero, so equal sets compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BitSet(Vec<u64>);

impl BitSet {
    pub fn insert(&mut self, member: usize) {
        self.0.resize(self.0.len().max(member / 64 + 1), 0);
        self.0[member / 64] |= 1 << (member % 64);
    }

    pub fn contains(&self, member: usize) -> bool {
        self.0.get(member / 64).is_some_and(|word| word >> (member % 64) & 1 != 0)
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        (0..64 * self.0.len()).filter(|&member| self.contains(member))
    }

    fn combine(&self, other: &BitSet, combine: impl Fn(u64, u64) -> u64) -> BitSet {
        let word = |set: &BitSet, index: usize| set.0.get(index).copied().unwrap_or(0);
        let mut words: Vec<u64> =
            (0..self.0.len().max(other.0.len())).map(|index| combine(word(self, index), word(other, index))).collect();
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        BitSet(words)
    }

    pub fn union(&self, other: &BitSet) -> BitSet {
        self.combine(other, |a, b| a | b)
    }

    pub fn intersection(&self, other: &BitSet) -> BitSet {
        self.combine(other, |a, b| a & b)
    }

    pub fn minus(&self, other: &BitSet) -> BitSet {
        self.combine(other, |a, b| a & !b)
    }
}

impl FromIterator<usize> for BitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> BitSet {
        let mut set = BitSet::default();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}
