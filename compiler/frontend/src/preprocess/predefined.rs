//! The macros that are defined before the first line: GCC's, worked out from the data layout, then the user's.

use std::fmt::{Display, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use icc_lcode::{ByteOrder, Type};

use crate::options::{Language, Options, Prelude, Standard};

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

/// A signed integer type: its spelling, its size in bytes and the suffix of its constants.
type Integer = (&'static str, u32, &'static str);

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
        let (char, short, int) = (("char", 1, ""), ("short int", 2, ""), ("int", 4, ""));
        let (long, long_long) = (("long int", if is_64_bit { 8 } else { 4 }, "L"), ("long long int", 8, "LL"));
        let (word, widest) = if is_64_bit { (long, long) } else { (int, long_long) };
        #[rustfmt::skip]
        let signed = [
            ("SCHAR", char), ("SHRT", short), ("INT", int), ("LONG", long), ("LONG_LONG", long_long), ("WCHAR", int),
            ("SIG_ATOMIC", int), ("PTRDIFF", word),
        ];
        signed.into_iter().for_each(|(name, integer)| self.integer(name, integer, false));
        for (name, integer) in [("SIZE", word), ("WINT", int), ("CHAR16", short), ("CHAR32", int)] {
            self.integer(name, integer, true);
        }
        for (prefix, is_unsigned) in [("INT", false), ("UINT", true)] {
            self.integer(&format!("{prefix}PTR"), word, is_unsigned);
            self.integer(&format!("{prefix}MAX"), widest, is_unsigned);
            self.define(format_args!("__{prefix}MAX_C(c)"), format_args!("c ## {}", suffix(widest, is_unsigned)));
            for (exact, fast) in [(char, char), (short, word), (int, word), (widest, widest)] {
                let bits = exact.1 * 8;
                self.integer(&format!("{prefix}{bits}"), exact, is_unsigned);
                self.integer(&format!("{prefix}_LEAST{bits}"), exact, is_unsigned);
                self.integer(&format!("{prefix}_FAST{bits}"), fast, is_unsigned);
                let suffix = suffix(exact, is_unsigned);
                let paste = if suffix.is_empty() { "" } else { " ## " };
                self.define(format_args!("__{prefix}{bits}_C(c)"), format_args!("c{paste}{suffix}"));
            }
        }
    }

    fn integer(&mut self, name: &str, integer: Integer, is_unsigned: bool) {
        let (spelling, bytes, _) = integer;
        let spelling = match (spelling.strip_suffix("int"), is_unsigned) {
            (Some(size), true) => format!("{size}unsigned int"),
            (Some(_), false) => spelling.to_owned(),
            (None, _) => format!("{}signed char", if is_unsigned { "un" } else { "" }),
        };
        let largest = u64::MAX >> (64 - 8 * bytes + u32::from(!is_unsigned));
        self.define(format_args!("__{name}_TYPE__"), spelling);
        self.define(format_args!("__{name}_MAX__"), format_args!("{largest:#x}{}", suffix(integer, is_unsigned)));
        self.define(format_args!("__{name}_WIDTH__"), 8 * bytes);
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
        const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
        let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.parse::<u32>().ok());
        let now = || SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs());
        let seconds = fixed.map_or_else(now, u64::from);
        let (mut year, mut month, mut day) = (1970, 0, seconds / 86_400);
        loop {
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            let length = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
            if day < length {
                break;
            }
            (day, month, year) = (day - length, (month + 1) % 12, year + u32::from(month == 11));
        }
        let date = format!("{} {:2}", MONTHS[month], day + 1);
        let time = format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
        let weekday = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"][(seconds / 86_400 % 7) as usize];
        self.define("__DATE__", format_args!("\"{date} {year}\""));
        self.define("__TIME__", format_args!("\"{time}\""));
        self.define("__TIMESTAMP__", format_args!("\"{weekday} {date} {time} {year}\""));
    }
}

fn suffix((_, bytes, suffix): Integer, is_unsigned: bool) -> String {
    if is_unsigned && bytes >= 4 { format!("U{suffix}") } else { suffix.to_owned() }
}
