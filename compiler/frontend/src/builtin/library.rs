//! The prototypes of the C library's functions, for implicit declarations and for their `__builtin_` names.

use super::float_suffixes;
use crate::types::FloatRank;

/// The result and parameters of the C library's functions, a letter each: `v` void, `i` int, `l` long, `L` long long,
/// `z` size_t, `p` void *, `P` const void *, `s` char *, `S` const char *, `a` va_list, `.` more arguments,
/// `r` the floating type that the name's suffix gives, `c` its complex type, `I` int *, `R` a pointer to an `r`.
#[rustfmt::skip]
const LIBRARY: &[(&str, &[&str])] = &[
    ("v", &["abort"]), ("vi", &["exit", "_exit", "_Exit"]), ("vp", &["free"]), ("pz", &["malloc", "alloca"]),
    ("pzz", &["calloc", "aligned_alloc"]), ("ppz", &["realloc"]),
    ("ii", &["abs", "putchar", "ffs", "tolower", "toupper", "isalnum", "isalpha", "isdigit", "islower", "isprint",
        "isspace", "isupper", "isascii", "isblank", "iscntrl", "isgraph", "ispunct", "isxdigit"]),
    ("ll", &["labs"]), ("LL", &["llabs"]),
    ("ppPz", &["memcpy", "memmove", "mempcpy"]), ("ppiz", &["memset"]), ("iPPz", &["memcmp", "bcmp"]),
    ("pPiz", &["memchr"]), ("vpz", &["bzero"]), ("vPpz", &["bcopy"]),
    ("zS", &["strlen"]), ("zSz", &["strnlen"]), ("zSS", &["strspn", "strcspn"]), ("iSS", &["strcmp", "strcasecmp"]),
    ("iSSz", &["strncmp", "strncasecmp"]), ("ssS", &["strcpy", "stpcpy", "strcat"]), ("sS", &["strdup"]),
    ("ssSz", &["strncpy", "stpncpy", "strncat"]), ("sSi", &["strchr", "strrchr", "index", "rindex"]),
    ("sSS", &["strstr", "strpbrk"]), ("sSz", &["strndup"]),
    ("iS", &["puts"]), ("iSp", &["fputs"]), ("iip", &["fputc", "putc"]), ("zPzzp", &["fwrite"]),
    ("iS.", &["printf", "scanf"]), ("ipS.", &["fprintf", "fscanf"]), ("isS.", &["sprintf"]), ("iSS.", &["sscanf"]),
    ("iszS.", &["snprintf"]), ("iSa", &["vprintf"]), ("ipSa", &["vfprintf"]), ("isSa", &["vsprintf"]),
    ("iszSa", &["vsnprintf"]),
    ("ppPzz", &["__memcpy_chk", "__memmove_chk", "__mempcpy_chk"]), ("ppizz", &["__memset_chk"]),
    ("ssSz", &["__strcpy_chk", "__stpcpy_chk", "__strcat_chk"]),
    ("ssSzz", &["__strncpy_chk", "__stpncpy_chk", "__strncat_chk"]), ("isizS.", &["__sprintf_chk"]),
    ("iszizS.", &["__snprintf_chk"]), ("isizSa", &["__vsprintf_chk"]), ("iszizSa", &["__vsnprintf_chk"]),
    ("vpp", &["__clear_cache"]),
];

#[rustfmt::skip]
const MATH_LIBRARY: &[(&str, &[&str])] = &[
    ("rr", &["acos", "acosh", "asin", "asinh", "atan", "atanh", "cbrt", "ceil", "cos", "cosh", "erf", "erfc", "exp",
        "exp10", "exp2", "expm1", "fabs", "floor", "lgamma", "log", "log10", "log1p", "log2", "logb", "nearbyint", "rint",
        "round", "roundeven", "sin", "sinh", "sqrt", "tan", "tanh", "tgamma", "trunc"]),
    ("rrr", &["atan2", "copysign", "fdim", "fmax", "fmin", "fmod", "hypot", "nextafter", "pow", "remainder"]),
    ("rrrr", &["fma"]), ("vrRR", &["sincos"]),
    ("rri", &["ldexp", "scalbn"]), ("rrl", &["scalbln"]), ("rrrI", &["remquo"]),
    ("rrI", &["frexp"]), ("rrR", &["modf"]), ("ir", &["ilogb"]),
    ("lr", &["lrint", "lround"]), ("Lr", &["llrint", "llround"]),
    ("rc", &["cabs", "carg", "creal", "cimag"]), ("cc", &["conj", "cexp", "csqrt", "clog"]), ("ccc", &["cpow"]),
];

/// The letters of a function, and the floating type that they call `r`.
pub fn library_prototype(name: &str) -> Option<(&'static str, FloatRank)> {
    let find = |table: &[(&'static str, &[&str])], name| {
        table.iter().find(|(_, names)| names.contains(&name)).map(|row| row.0)
    };
    let math = || float_suffixes(name).take(3).find_map(|(stem, rank)| Some((find(MATH_LIBRARY, stem)?, rank)));
    find(LIBRARY, name).map(|letters| (letters, FloatRank::Double)).or_else(math)
}

/// Whether one of the functions above was in the first standard.
pub fn is_in_c89(name: &str) -> bool {
    const MATH: &str =
        "acos asin atan atan2 ceil cos cosh exp fabs floor fmod frexp ldexp log log10 modf pow sin sinh sqrt tan tanh";
    const LATER: &str = "aligned_alloc bcmp bcopy bzero ffs index isascii isblank llabs mempcpy rindex snprintf stpcpy \
        stpncpy strcasecmp strdup strncasecmp strndup strnlen vsnprintf";
    let is_among = |names: &str| names.split(' ').any(|known| known == name);
    is_among(MATH) || (LIBRARY.iter().any(|(_, names)| names.contains(&name)) && !is_among(LATER))
}
