//! The names that icc knows without a declaration: GCC's built-in functions and types, and the C library.

mod library;

use icc_lcode::{AtomicOp, BinaryOp, Condition, UnaryOp};

pub use library::{is_in_c89, library_prototype};

use crate::options::Options;
use crate::types::{ComplexPart, FloatRank, Rank};

pub fn type_names(options: &Options) -> impl Iterator<Item = &'static str> {
    let names = [
        ("__builtin_va_list", true),
        ("__int128_t", options.is_64_bit()),
        ("__uint128_t", options.is_64_bit()),
        ("bool", options.dialect.borrows_c23_words()),
    ];
    names.into_iter().filter_map(|(name, exists)| exists.then_some(name))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Builtin {
    Alloca,
    VaStart,
    VaEnd,
    VaCopy,
    VaArgPack,
    Expect,
    ConstantP,
    ChooseExpr,
    ClassifyType,
    TypeGeneric,
    Shuffle,
    ShuffleByConstants,
    ObjectSize,
    /// Gives its first argument, a pointer, and is only a hint otherwise.
    PointerHint,
    /// Evaluates its arguments and does nothing.
    Hint,
    /// Says that the processor has no optional feature: icc could not use one.
    ProcessorQuery,
    Trap,
    Unreachable,
    FrameAddress,
    ReturnAddress,
    Line,
    File,
    Function,
    Bits(BitQuery, Rank),
    ByteSwap(u8),
    Abs(Rank),
    Overflow {
        op: BinaryOp,
        /// The rank and signedness of the operands, unless it takes any.
        operands: Option<(Rank, bool)>,
    },
    OverflowP(BinaryOp),
    Math(Math),
    /// With the size of its object, if the name gives it.
    Atomic(Atomic, Option<u64>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum BitQuery {
    Count(UnaryOp),
    Parity,
    FirstSet,
    RedundantSignBits,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Math {
    Infinity(FloatRank),
    QuietNan(FloatRank),
    SignalingNan(FloatRank),
    Abs(FloatRank),
    CopySign(FloatRank),
    Test(FloatTest),
    Classify,
    Compare(Condition),
    LessOrGreater,
    Complex,
    Part(FloatRank, ComplexPart),
    Conjugate(FloatRank),
}

#[derive(Clone, Copy, PartialEq)]
pub enum FloatTest {
    SignBit,
    IsNan,
    IsInfinite,
    InfinitySign,
    IsFinite,
    IsNormal,
}

/// `indirect` forms take the addresses of their values.
#[derive(Clone, Copy, PartialEq)]
pub enum Atomic {
    Load { indirect: bool },
    Store { indirect: bool },
    Exchange { indirect: bool },
    CompareExchange { indirect: bool },
    Fetch { op: AtomicOp, gives_new: bool },
    CompareAndSwap { gives_success: bool },
    TestAndSet,
    Clear,
    Fence,
    IsLockFree,
}

/// For `__has_builtin`.
pub fn exists(name: &str) -> bool {
    let special = ["__builtin_va_arg", "__builtin_convertvector", "__builtin_offsetof", "__builtin_types_compatible_p"];
    special.contains(&name)
        || Builtin::named(name).is_some_and(|builtin| builtin != Builtin::VaArgPack)
        || name.strip_prefix("__builtin_").and_then(library_prototype).is_some()
}

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        if let Some(name) = name.strip_prefix("__builtin_") {
            return general(name)
                .or_else(|| bits(name))
                .or_else(|| overflow(name))
                .or_else(|| math(name).map(Builtin::Math));
        }
        let (name, size) = size_suffix(name);
        let atomic = match name.strip_prefix("__atomic_") {
            Some(name) => atomic(name, size.is_some()),
            None => sync(name.strip_prefix("__sync_")?),
        };
        Some(Builtin::Atomic(atomic?, size))
    }

    /// The built-in that does the work of a library function.
    pub fn for_library(name: &str) -> Option<Builtin> {
        const INLINED: &[&str] = &[
            "alloca", "abs", "labs", "llabs", "fabs", "fabsf", "fabsl", "creal", "crealf", "creall", "cimag", "cimagf",
            "cimagl", "conj", "conjf", "conjl",
        ];
        INLINED.contains(&name).then(|| general(name).or_else(|| math(name).map(Builtin::Math)))?
    }
}

fn general(name: &str) -> Option<Builtin> {
    use Builtin::*;
    Some(match name {
        "alloca" => Alloca,
        "va_start" | "c23_va_start" => VaStart,
        "va_end" => VaEnd,
        "va_copy" => VaCopy,
        "va_arg_pack" | "va_arg_pack_len" => VaArgPack,
        "expect" | "expect_with_probability" => Expect,
        "constant_p" => ConstantP,
        "choose_expr" => ChooseExpr,
        "classify_type" => ClassifyType,
        "shuffle" => Shuffle,
        "shufflevector" => ShuffleByConstants,
        "tgmath" => TypeGeneric,
        "object_size" | "dynamic_object_size" => ObjectSize,
        "assume_aligned" | "extract_return_addr" | "frob_return_addr" => PointerHint,
        "prefetch" | "ia32_pause" => Hint,
        "cpu_init" | "cpu_supports" | "cpu_is" => ProcessorQuery,
        "trap" => Trap,
        "unreachable" => Unreachable,
        "frame_address" => FrameAddress,
        "return_address" => ReturnAddress,
        "LINE" => Line,
        "FILE" => File,
        "FUNCTION" => Function,
        "bswap16" => ByteSwap(2),
        "bswap32" => ByteSwap(4),
        "bswap64" => ByteSwap(8),
        "bswap128" => ByteSwap(16),
        "abs" => Abs(Rank::Int),
        "labs" => Abs(Rank::Long),
        "llabs" => Abs(Rank::LongLong),
        _ => return None,
    })
}

fn integer_suffix(name: &str) -> (&str, Rank) {
    let suffixes = [("ll", Rank::LongLong), ("l", Rank::Long)];
    suffixes
        .into_iter()
        .find_map(|(suffix, rank)| Some((name.strip_suffix(suffix)?, rank)))
        .unwrap_or((name, Rank::Int))
}

fn bits(name: &str) -> Option<Builtin> {
    let (name, rank) = integer_suffix(name);
    let query = match name {
        "clz" => BitQuery::Count(UnaryOp::LeadingZeros),
        "ctz" => BitQuery::Count(UnaryOp::TrailingZeros),
        "popcount" => BitQuery::Count(UnaryOp::CountOnes),
        "parity" => BitQuery::Parity,
        "ffs" => BitQuery::FirstSet,
        "clrsb" => BitQuery::RedundantSignBits,
        _ => return None,
    };
    Some(Builtin::Bits(query, rank))
}

fn overflow(name: &str) -> Option<Builtin> {
    let operations = [("add", BinaryOp::Add), ("sub", BinaryOp::Subtract), ("mul", BinaryOp::Multiply)];
    let (prefix, op, rest) =
        operations.into_iter().find_map(|(word, op)| name.split_once(word).map(|(a, b)| (a, op, b)))?;
    match (prefix, rest.strip_suffix("_overflow").map(integer_suffix)) {
        ("", _) if rest == "_overflow_p" => Some(Builtin::OverflowP(op)),
        ("", Some(("", Rank::Int))) => Some(Builtin::Overflow { op, operands: None }),
        ("s" | "u", Some(("", rank))) => Some(Builtin::Overflow { op, operands: Some((rank, prefix == "s")) }),
        _ => None,
    }
}

/// Each way of reading `name` as a stem and the suffix of a floating type.
fn float_suffixes(name: &str) -> impl Iterator<Item = (&str, FloatRank)> {
    use FloatRank::*;
    let suffixes = [
        ("", Double),
        ("f", Float),
        ("l", LongDouble),
        ("q", Float128),
        ("f32", Float),
        ("f64", Double),
        ("f32x", Double),
        ("f64x", LongDouble),
        ("f128", Float128),
    ];
    suffixes.into_iter().filter_map(|(suffix, rank)| Some((name.strip_suffix(suffix)?, rank)))
}

fn math(name: &str) -> Option<Math> {
    use Math::*;
    float_suffixes(name).find_map(|(stem, rank)| {
        Some(match stem {
            "inf" | "huge_val" => Infinity(rank),
            "nan" => QuietNan(rank),
            "nans" => SignalingNan(rank),
            "fabs" => Abs(rank),
            "copysign" => CopySign(rank),
            "signbit" => Test(FloatTest::SignBit),
            "isnan" => Test(FloatTest::IsNan),
            "isinf" => Test(FloatTest::IsInfinite),
            "isinf_sign" => Test(FloatTest::InfinitySign),
            "isfinite" | "finite" => Test(FloatTest::IsFinite),
            "isnormal" => Test(FloatTest::IsNormal),
            "fpclassify" => Classify,
            "isgreater" => Compare(Condition::Greater),
            "isgreaterequal" => Compare(Condition::GreaterEqual),
            "isless" => Compare(Condition::Less),
            "islessequal" => Compare(Condition::LessEqual),
            "isunordered" => Compare(Condition::Unordered),
            "islessgreater" => LessOrGreater,
            "complex" => Complex,
            "creal" => Part(rank, ComplexPart::Real),
            "cimag" => Part(rank, ComplexPart::Imaginary),
            "conj" => Conjugate(rank),
            _ => return None,
        })
    })
}

/// `fetch_add` gives the old value, and `add_fetch` the new one.
fn fetch(name: &str, before: &str, after: &str) -> Option<Atomic> {
    let operation = name.strip_prefix(before).or(name.strip_suffix(after))?;
    let op = AtomicOp::from_name(operation).filter(|op| *op >= AtomicOp::Add)?;
    Some(Atomic::Fetch { op, gives_new: !name.starts_with(before) })
}

fn size_suffix(name: &str) -> (&str, Option<u64>) {
    match name.rsplit_once('_') {
        Some((stem, size @ ("1" | "2" | "4" | "8"))) => (stem, size.parse().ok()),
        _ => (name, None),
    }
}

fn atomic(name: &str, has_size: bool) -> Option<Atomic> {
    let indirect = !has_size && !name.ends_with("_n");
    Some(match name.strip_suffix("_n").unwrap_or(name) {
        "load" => Atomic::Load { indirect },
        "store" => Atomic::Store { indirect },
        "exchange" => Atomic::Exchange { indirect },
        "compare_exchange" => Atomic::CompareExchange { indirect },
        "test_and_set" => Atomic::TestAndSet,
        "clear" => Atomic::Clear,
        "thread_fence" | "signal_fence" => Atomic::Fence,
        "is_lock_free" | "always_lock_free" => Atomic::IsLockFree,
        _ => return fetch(name, "fetch_", "_fetch"),
    })
}

fn sync(name: &str) -> Option<Atomic> {
    Some(match name {
        "bool_compare_and_swap" => Atomic::CompareAndSwap { gives_success: true },
        "val_compare_and_swap" => Atomic::CompareAndSwap { gives_success: false },
        "lock_test_and_set" => Atomic::Exchange { indirect: false },
        "lock_release" => Atomic::Clear,
        "synchronize" => Atomic::Fence,
        _ => return fetch(name, "fetch_and_", "_and_fetch"),
    })
}
