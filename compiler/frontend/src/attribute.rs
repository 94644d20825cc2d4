//! The names of attributes: those that mean something to icc, and those that are safe to ignore.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[rustfmt::skip]
pub enum Attribute {
    Alias, Aligned, AlwaysInline, Cleanup, Cold, Common, Const, Constructor, Deprecated, Destructor, Format, GnuInline,
    Malloc, MayAlias, Mode, NoCommon, NoInline, NoIpa, NoReturn, Optimize, Packed, Pure, ReturnsTwice, Section,
    TransparentUnion, Unused, Used, VectorSize, Visibility, WarnUnusedResult, Weak, WeakRef,
    /// Changes what the program means in a way that icc does not implement.
    Unsupported,
    /// A hint or a request for a warning.
    Ignored,
}

#[rustfmt::skip]
const IGNORED: &[&str] = &[
    "access", "alloc_align", "alloc_size", "artificial", "assume", "assume_aligned", "cdecl", "designated_init", "error",
    "externally_visible", "fallthrough", "fastcall", "flatten", "force_align_arg_pointer", "format_arg", "gcc_struct",
    "hot", "leaf", "no_address_safety_analysis", "no_icf", "no_instrument_function", "no_profile_instrument_function",
    "no_reorder", "no_sanitize", "no_sanitize_address", "no_sanitize_coverage", "no_sanitize_thread",
    "no_sanitize_undefined", "no_split_stack", "no_stack_limit", "no_stack_protector", "nocf_check", "noclone", "nonnull",
    "nonstring", "noplt", "nothrow", "regparm", "reproducible", "retain", "returns_nonnull", "sentinel", "simd",
    "stack_protect", "stdcall", "sysv_abi", "tainted_args", "target", "target_clones", "tls_model", "unavailable",
    "uninitialized", "unsequenced", "warn_if_not_aligned", "warning",
];

impl Attribute {
    /// Whether it tells what a call does.
    pub fn describes_calls(self) -> bool {
        use Attribute::*;
        matches!(self, Const | Pure | Malloc | NoReturn | Format | WarnUnusedResult)
    }

    pub fn named(name: &str) -> Option<Attribute> {
        use Attribute::*;
        Some(match plain(name) {
            "alias" => Alias,
            "aligned" => Aligned,
            "always_inline" => AlwaysInline,
            "cleanup" => Cleanup,
            "cold" => Cold,
            "common" => Common,
            "const" | "__const" => Const,
            "constructor" => Constructor,
            "deprecated" => Deprecated,
            "destructor" => Destructor,
            "format" => Format,
            "gnu_inline" => GnuInline,
            "malloc" => Malloc,
            "may_alias" => MayAlias,
            "mode" => Mode,
            "nocommon" => NoCommon,
            "noinline" => NoInline,
            "noipa" => NoIpa,
            "noreturn" | "_Noreturn" => NoReturn,
            "optimize" => Optimize,
            "packed" => Packed,
            "pure" => Pure,
            "returns_twice" => ReturnsTwice,
            "section" => Section,
            "transparent_union" => TransparentUnion,
            "unused" | "maybe_unused" => Unused,
            "used" => Used,
            "vector_size" => VectorSize,
            "visibility" => Visibility,
            "warn_unused_result" | "nodiscard" => WarnUnusedResult,
            "weak" => Weak,
            "weakref" => WeakRef,
            "ext_vector_type"
            | "scalar_storage_order"
            | "ifunc"
            | "naked"
            | "ms_abi"
            | "ms_struct"
            | "interrupt"
            | "symver" => Unsupported,
            name if IGNORED.contains(&name) => Ignored,
            _ => return None,
        })
    }
}

fn plain(name: &str) -> &str {
    let name = name.strip_prefix("gnu::").unwrap_or(name);
    name.strip_prefix("__").and_then(|name| name.strip_suffix("__")).unwrap_or(name)
}

/// For `__has_attribute`. Programs that find `target` go on to use the intrinsics of newer processors.
pub fn is_known(name: &str) -> bool {
    !plain(name).starts_with("target")
        && Attribute::named(name).is_some_and(|attribute| attribute != Attribute::Unsupported)
}

/// For `__has_c_attribute`.
pub fn standard_version(name: &str) -> u32 {
    match plain(name) {
        _ if name.starts_with("gnu::") => is_known(name).into(),
        "deprecated" | "fallthrough" | "maybe_unused" | "nodiscard" | "noreturn" | "_Noreturn" => 202_311,
        _ => 0,
    }
}
