//! The macros that are defined before the first line: GCC's, worked out from the data layout, then the user's.

use std::fmt::{Display, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use icc_lcode::{ByteOrder, Type};

use crate::dialect::Standard;
use crate::options::{Language, Options, Prelude};

/// Headers choose their GNU extensions by `__GNUC__`, so icc names the release of GCC whose dialect it follows.
const FIXED: &[&str] = &[
    "__icc__ 1",
    "__GNUC__ 12",
    "__GNUC_MINOR__ 2",
    "__GNUC_PATCHLEVEL__ 0",
    concat!("__VERSION__ \"icc ", env!("CARGO_PKG_VERSION"), "\""),
    "__STDC__ 1",
    "__STDC_UTF_16__ 1",
    "__STDC_UTF_32__ 1",
    "__ELF__ 1",
    "__USER_LABEL_PREFIX__",
    "__REGISTER_PREFIX__",
    "__CHAR_BIT__ 8",
    "__ORDER_LITTLE_ENDIAN__ 1234",
    "__ORDER_BIG_ENDIAN__ 4321",
    "__ORDER_PDP_ENDIAN__ 3412",
    "__FLOAT_WORD_ORDER__ __BYTE_ORDER__",
    "__FLT_RADIX__ 2",
    "__FLT_EVAL_METHOD__ 0",
    "__FINITE_MATH_ONLY__ 0",
    "__DECIMAL_DIG__ __LDBL_DECIMAL_DIG__",
    "__WCHAR_MIN__ (-__WCHAR_MAX__ - 1)",
    "__WINT_MIN__ 0U",
    "__SIG_ATOMIC_MIN__ (-__SIG_ATOMIC_MAX__ - 1)",
    "__GCC_IEC_559 2",
    "__GCC_IEC_559_COMPLEX 2",
    "__GCC_ATOMIC_TEST_AND_SET_TRUEVAL 1",
    "__ATOMIC_RELAXED 0",
    "__ATOMIC_CONSUME 1",
    "__ATOMIC_ACQUIRE 2",
    "__ATOMIC_RELEASE 3",
    "__ATOMIC_ACQ_REL 4",
    "__ATOMIC_SEQ_CST 5",
];

pub fn prelude(options: &Options) -> Vec<u8> {
    let mut text = Definitions(String::new());
    FIXED.iter().for_each(|line| text.define(line, ""));
    text.dialect(options);
    text.machine(options);
    text.integers(options.is_64_bit());
    for (prefix, format, suffix) in
        [("FLT", Type::F32, "F"), ("DBL", Type::F64, ""), ("LDBL", options.layout.long_double, "L")]
    {
        text.float(prefix, format, suffix);
    }
    text.date_and_time();
    for directive in &options.prelude {
        let _ = match directive {
            Prelude::Define(definition) => {
                let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
                writeln!(text.0, "#define {name} {}", value.lines().next().unwrap_or_default())
            }
            Prelude::Undefine(name) => writeln!(text.0, "#undef {name}"),
            Prelude::Include(path) => writeln!(text.0, "#include \"{}\"", path.display()),
        };
    }
    text.0.into_bytes()
}

struct Definitions(String);

#[derive(Clone, Copy)]
struct Integer {
    /// What comes before `int` in its name.
    size_words: &'static str,
    bytes: u32,
    size_suffix: &'static str,
    is_unsigned: bool,
}

impl Integer {
    fn signed(size_words: &'static str, bytes: u32, size_suffix: &'static str) -> Integer {
        Integer { size_words, bytes, size_suffix, is_unsigned: false }
    }

    fn spelling(self) -> String {
        match (self.bytes, self.is_unsigned) {
            (1, false) => "signed char".to_owned(),
            (1, true) => "unsigned char".to_owned(),
            (_, false) => format!("{}int", self.size_words),
            (_, true) => format!("{}unsigned int", self.size_words),
        }
    }

    /// Of its constants. The narrow types are promoted to `int`, and have none.
    fn suffix(self) -> String {
        let sign = if self.is_unsigned && self.bytes >= 4 { "U" } else { "" };
        format!("{sign}{}", self.size_suffix)
    }
}

impl Definitions {
    fn define(&mut self, name: impl Display, value: impl Display) {
        let _ = writeln!(self.0, "#define {name} {value}");
    }

    fn dialect(&mut self, options: &Options) {
        let version = match options.dialect.standard {
            _ if options.language == Language::Assembly => return self.define("__ASSEMBLER__", 1),
            Standard::C89 => None,
            Standard::C99 => Some("199901L"),
            Standard::C11 => Some("201112L"),
            Standard::C17 => Some("201710L"),
            Standard::C23 => Some("202311L"),
        };
        if let Some(version) = version {
            self.define("__STDC_VERSION__", version);
        }
        if !options.dialect.gnu {
            self.define("__STRICT_ANSI__", 1);
        }
        self.define("__STDC_HOSTED__", u8::from(options.is_hosted));
        self.define(if options.has_gnu89_inline() { "__GNUC_GNU_INLINE__" } else { "__GNUC_STDC_INLINE__" }, 1);
    }

    fn machine(&mut self, options: &Options) {
        let layout = &options.layout;
        let order = if layout.byte_order == ByteOrder::Big { "BIG" } else { "LITTLE" };
        self.define("__BYTE_ORDER__", format_args!("__ORDER_{order}_ENDIAN__"));
        self.define("__BIGGEST_ALIGNMENT__", layout.max_scalar_align);
        if !options.char_is_signed {
            self.define("__CHAR_UNSIGNED__", 1);
        }
        let word = layout.pointer.bytes();
        #[rustfmt::skip]
        let sizes = [
            ("SHORT", 2), ("INT", 4), ("LONG", word), ("LONG_LONG", 8), ("POINTER", word), ("SIZE_T", word),
            ("PTRDIFF_T", word), ("WCHAR_T", 4), ("WINT_T", 4), ("FLOAT", 4), ("DOUBLE", 8),
            ("LONG_DOUBLE", layout.long_double.bytes()),
        ];
        sizes.iter().for_each(|(name, size)| self.define(format_args!("__SIZEOF_{name}__"), size));
        if !options.is_64_bit() {
            return ["__STDC_NO_ATOMICS__", "__STDC_NO_THREADS__"].iter().for_each(|name| self.define(name, 1));
        }
        ["__LP64__", "_LP64"].iter().for_each(|name| self.define(name, 1));
        ["__SIZEOF_INT128__", "__SIZEOF_FLOAT128__"].iter().for_each(|name| self.define(name, 16));
        self.float("FLT128", Type::F128, "F128");
        [1, 2, 4, 8].iter().for_each(|size| self.define(format_args!("__GCC_HAVE_SYNC_COMPARE_AND_SWAP_{size}"), 1));
        for name in ["BOOL", "CHAR", "CHAR16_T", "CHAR32_T", "WCHAR_T", "SHORT", "INT", "LONG", "LLONG", "POINTER"] {
            self.define(format_args!("__GCC_ATOMIC_{name}_LOCK_FREE"), 2);
        }
    }

    fn integers(&mut self, is_64_bit: bool) {
        let char = Integer::signed("", 1, "");
        let short = Integer::signed("short ", 2, "");
        let int = Integer::signed("", 4, "");
        let long = Integer::signed("long ", if is_64_bit { 8 } else { 4 }, "L");
        let long_long = Integer::signed("long long ", 8, "LL");
        let (word, widest) = if is_64_bit { (long, long) } else { (int, long_long) };
        #[rustfmt::skip]
        let signed = [
            ("SCHAR", char), ("SHRT", short), ("INT", int), ("LONG", long), ("LONG_LONG", long_long), ("WCHAR", int),
            ("SIG_ATOMIC", int), ("PTRDIFF", word),
        ];
        for (name, integer) in signed {
            self.integer(name, integer);
        }
        for (name, integer) in [("SIZE", word), ("WINT", int), ("CHAR16", short), ("CHAR32", int)] {
            self.integer(name, Integer { is_unsigned: true, ..integer });
        }
        for (prefix, is_unsigned) in [("INT", false), ("UINT", true)] {
            let [char, short, int, word, widest] =
                [char, short, int, word, widest].map(|integer| Integer { is_unsigned, ..integer });
            self.integer(&format!("{prefix}PTR"), word);
            self.integer(&format!("{prefix}MAX"), widest);
            self.constant_maker(&format!("{prefix}MAX"), widest);
            for (exact, fast) in [(char, char), (short, word), (int, word), (widest, widest)] {
                let bits = exact.bytes * 8;
                self.integer(&format!("{prefix}{bits}"), exact);
                self.integer(&format!("{prefix}_LEAST{bits}"), exact);
                self.integer(&format!("{prefix}_FAST{bits}"), fast);
                self.constant_maker(&format!("{prefix}{bits}"), exact);
            }
        }
    }

    fn integer(&mut self, name: &str, integer: Integer) {
        let largest = u64::MAX >> (64 - 8 * integer.bytes + u32::from(!integer.is_unsigned));
        self.define(format_args!("__{name}_TYPE__"), integer.spelling());
        self.define(format_args!("__{name}_MAX__"), format_args!("{largest:#x}{}", integer.suffix()));
        self.define(format_args!("__{name}_WIDTH__"), 8 * integer.bytes);
    }

    /// The macro behind `INT64_C` and its like.
    fn constant_maker(&mut self, name: &str, integer: Integer) {
        let suffix = integer.suffix();
        let paste = if suffix.is_empty() { "" } else { " ## " };
        self.define(format_args!("__{name}_C(c)"), format_args!("c{paste}{suffix}"));
    }

    fn float(&mut self, prefix: &str, format: Type, suffix: &str) {
        let (precision, max_exponent, fraction): (i32, i32, _) = match format {
            Type::F32 => (24, 128, "fffffe"),
            Type::F64 => (53, 1024, "fffffffffffff"),
            Type::F80 => (64, 16384, "fffffffffffffffe"),
            _ => (113, 16384, "ffffffffffffffffffffffffffff"),
        };
        let min_exponent = 3 - max_exponent;
        let decimal = |bits: i32| (f64::from(bits) * std::f64::consts::LOG10_2) as i32;
        let mut define = |name: &str, value: &dyn Display| self.define(format_args!("__{prefix}_{name}__"), value);
        define("MANT_DIG", &precision);
        define("DIG", &decimal(precision - 1));
        define("DECIMAL_DIG", &(decimal(precision) + 2));
        define("MIN_EXP", &format_args!("({min_exponent})"));
        define("MIN_10_EXP", &format_args!("({})", decimal(min_exponent - 1)));
        define("MAX_EXP", &max_exponent);
        define("MAX_10_EXP", &decimal(max_exponent));
        define("MAX", &format_args!("0x1.{fraction}p{}{suffix}", max_exponent - 1));
        for (name, exponent) in
            [("MIN", min_exponent - 1), ("EPSILON", 1 - precision), ("DENORM_MIN", min_exponent - precision)]
        {
            define(name, &format_args!("0x1p{exponent}{suffix}"));
        }
        ["HAS_DENORM", "HAS_INFINITY", "HAS_QUIET_NAN"].iter().for_each(|name| define(name, &1));
    }

    /// In UTC. `SOURCE_DATE_EPOCH` makes a build that uses these reproducible.
    fn date_and_time(&mut self) {
        const SECONDS_PER_DAY: u64 = 86_400;
        const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
        let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.parse::<u32>().ok());
        let now = || SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs());
        let seconds = fixed.map_or_else(now, u64::from);
        let (year, month, day) = calendar_date(seconds / SECONDS_PER_DAY);
        let date = format!("{} {:2}", MONTHS[month], day + 1);
        let time = format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
        let weekday = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"][(seconds / SECONDS_PER_DAY % 7) as usize];
        self.define("__DATE__", format_args!("\"{date} {year}\""));
        self.define("__TIME__", format_args!("\"{time}\""));
        self.define("__TIMESTAMP__", format_args!("\"{weekday} {date} {time} {year}\""));
    }
}

/// The year, and the month and day from 0, that lie this many days after the start of 1970.
fn calendar_date(mut days: u64) -> (u32, usize, u64) {
    let mut year: u32 = 1970;
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let lengths = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        for (month, length) in lengths.into_iter().enumerate() {
            if days < length {
                return (year, month, days);
            }
            days -= length;
        }
        year += 1;
    }
}
