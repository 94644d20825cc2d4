//! Bit fields of a word, and relocations described as data: which field gets which function of an address.

/// The bits of a word that hold a value. They need not be adjacent: the value fills `mask` from its low end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub mask: u32,
    /// How many low bits of the value are left out.
    pub scale: u8,
    pub range: Range,
}

/// Which values a [`Field`] accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    Signed,
    Unsigned,
    /// Signed or unsigned.
    Either,
    /// Any value: the field takes its share of the bits, as each half of an address does.
    Part,
    /// An address whose bits above the field are those of the next instruction, as in MIPS's jumps.
    Region,
}

impl Field {
    pub const fn new(mask: u32, range: Range) -> Self {
        Self { mask, scale: 0, range }
    }

    pub const fn scaled(self, scale: u8) -> Self {
        Self { scale, ..self }
    }

    /// The number of bits in a value, counting those left out.
    const fn reach(self) -> u32 {
        self.mask.count_ones() + self.scale as u32
    }

    pub fn holds(self, value: i64) -> bool {
        let limit = 1i64 << self.reach();
        let aligned = value & ((1 << self.scale) - 1) == 0;
        match self.range {
            Range::Signed => aligned && (-limit / 2..limit / 2).contains(&value),
            Range::Unsigned => aligned && (0..limit).contains(&value),
            Range::Either => aligned && (-limit / 2..limit).contains(&value),
            Range::Region => aligned,
            Range::Part => true,
        }
    }

    pub fn insert(self, word: u32, value: i64) -> u32 {
        let mut bits = (value >> self.scale) as u64;
        let mut word = word & !self.mask;
        for (shift, width) in self.runs() {
            word |= ((bits & ((1 << width) - 1)) << shift) as u32;
            bits >>= width;
        }
        word
    }

    pub fn extract(self, word: u32) -> i64 {
        let (mut value, mut filled) = (0i64, u32::from(self.scale));
        for (shift, width) in self.runs() {
            value |= (i64::from(word >> shift) & ((1 << width) - 1)) << filled;
            filled += width;
        }
        if self.range == Range::Signed { self.sign_extend(value) } else { value }
    }

    pub(crate) fn sign_extend(self, value: i64) -> i64 {
        let spare = 64 - self.reach().max(1);
        value << spare >> spare
    }

    /// The position and width of each run of ones in the mask, lowest first.
    fn runs(self) -> impl Iterator<Item = (u32, u32)> {
        let mut rest = u64::from(self.mask);
        std::iter::from_fn(move || {
            (rest != 0).then(|| {
                let shift = rest.trailing_zeros();
                let width = (rest >> shift).trailing_ones();
                rest &= !0 << (shift + width);
                (shift, width)
            })
        })
    }
}

/// What a relocated value is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Zero,
    /// The address of the relocated word.
    Place,
    /// The symbol `_gp`, in the midst of the small data.
    GlobalPointer,
}

/// A relocation stores `symbol + addend + bias - origin` in a field of a unit of `size` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RelocationType {
    pub number: u32,
    pub name: &'static str,
    pub size: u8,
    pub field: Field,
    pub origin: Origin,
    pub bias: i64,
    /// Whether it fills the whole unit with a plain address, and so serves for data.
    pub(crate) is_data: bool,
    /// For the high half of an address, the number of the low half. Where addends are kept in the relocated fields,
    /// only the two together hold one.
    pub low_half: Option<u32>,
    /// For a jump of short reach, what the linker puts between it and a far target.
    pub stub: Option<&'static Stub>,
}

/// Instructions that jump to any address.
#[derive(Debug, PartialEq, Eq)]
pub struct Stub {
    pub words: &'static [u32],
    /// The offset and type of each relocation that takes the address.
    pub relocations: &'static [(u64, u32)],
}

impl RelocationType {
    /// A relocation of part of an instruction, or one that only another linker understands.
    pub const fn field(number: u32, name: &'static str, field: Field) -> Self {
        Self { number, name, size: 4, field, origin: Origin::Zero, bias: 0, is_data: false, low_half: None, stub: None }
    }

    /// A relocation that changes nothing.
    pub const fn hint(number: u32, name: &'static str) -> Self {
        Self { size: 0, ..Self::field(number, name, Field::new(0, Range::Part)) }
    }

    pub const fn data(number: u32, name: &'static str, size: u8) -> Self {
        let mask = if size >= 4 { u32::MAX } else { (1 << (8 * size)) - 1 };
        Self { size, is_data: true, ..Self::field(number, name, Field::new(mask, Range::Either)) }
    }

    pub const fn from(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    pub const fn biased(self, bias: i64) -> Self {
        Self { bias, ..self }
    }

    pub const fn paired_with(self, low_half: u32) -> Self {
        Self { low_half: Some(low_half), ..self }
    }

    pub const fn extended_by(self, stub: &'static Stub) -> Self {
        Self { stub: Some(stub), ..self }
    }

    /// Stores `value` (`symbol + addend - origin`) in `word`, which lies at `place`. `None` if it does not fit.
    pub(crate) fn apply(&self, word: u32, value: i64, place: u64) -> Option<u32> {
        // Addresses wrap around on the 32-bit machines, which are the only ones whose fields are filled here.
        let value = i64::from(value.wrapping_add(self.bias) as i32);
        let fits = match self.field.range {
            Range::Region => (value as u32 ^ (place as u32).wrapping_add(4)) >> self.field.reach() == 0,
            _ => true,
        };
        (fits && self.field.holds(value)).then(|| self.field.insert(word, value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_split_field_reads_back() {
        let field = Field::new(0x001f_07ff, Range::Signed).scaled(2);
        assert_eq!(field.insert(0, -8), 0x001f_07fe);
        for value in [-131_072, -4, 0, 8192, 131_068] {
            assert!(field.holds(value));
            assert_eq!(field.extract(field.insert(!0, value)), value);
        }
        assert!(!field.holds(131_072) && !field.holds(2));
    }
}
