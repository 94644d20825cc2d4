//! GCC's `-f` and `-m` flags. One that would change the meaning of the program is obeyed or refused, never ignored.

use std::path::Path;

use icc_lcode::Visibility;

use crate::error::{Error, Result, warn};
use crate::settings::{Feedback, Goal, PROFILE_NAME, Settings};
use crate::target::{Architecture, Target};

/// Flags that begin with one of these tune something that icc decides for itself or does not have.
#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    "align-", "asynchronous-unwind", "branch-", "builtin-", "cf-protection", "data-sections", "debug-", "defer-pop",
    "delete-null", "diagnostics-", "dollars-", "dwarf2-", "exceptions", "excess-precision", "expensive-", "fast-math",
    "fat-lto", "file-prefix", "finite-", "float-store", "fp-contract", "gcse", "ident", "inline", "ipa-", "jump-tables",
    "keep-", "lto", "macro-prefix", "math-errno", "max-errors", "merge-", "message-length", "optimize-", "peephole",
    "pie", "PIE", "plt", "profile-correction", "profile-partial", "reorder-", "rounding-math", "schedule-", "semantic-",
    "show-", "signaling-", "signed-bitfields", "signed-zeros", "stack-", "strength-", "strict-", "toplevel-", "trapping-",
    "tls-model", "tree-", "unit-at", "unroll-", "unsafe-math", "unwind-", "var-tracking", "verbose-asm",
    "visibility-inlines", "whole-program", "zero-",
];

const REFUSED: &[&str] =
    &["pack-struct", "short-wchar", "unsigned-bitfields", "pcc-struct-return", "single-precision-constant"];

pub fn flag(flag: &str, settings: &mut Settings) -> Result<()> {
    let (name, on) = flag.strip_prefix("no-").map_or((flag, true), |name| (name, false));
    let (name, value) = name.split_once('=').map_or((name, None), |(name, value)| (name, Some(value)));
    let (language, code) = (&mut settings.language, &mut settings.code);
    match name {
        "PIC" | "pic" => code.shared_library = on,
        "omit-frame-pointer" => code.keep_frame_pointer = !on,
        "function-sections" => code.separate_sections = on,
        _ if name.starts_with("opt-info") => code.study.remarks = on,
        "wrapv" => language.signed_overflow_wraps = on,
        "strict-overflow" => language.signed_overflow_wraps = !on,
        "strict-aliasing" => language.strict_aliasing = on,
        "common" => language.common_symbols = on,
        "signed-char" => language.char_is_signed = on,
        "unsigned-char" => language.char_is_signed = !on,
        "short-enums" => language.short_enums = on,
        "gnu89-inline" => language.gnu89_inline = on,
        "ms-extensions" => language.ms_extensions = on,
        "builtin" => language.knows_library = on,
        "freestanding" | "hosted" => {
            language.is_hosted = on == (name == "hosted");
            language.knows_library = language.is_hosted;
        }
        "visibility" => {
            let visibility = Visibility::from_name(&value.unwrap_or_default().replace("internal", "hidden"));
            language.visibility =
                visibility.ok_or_else(|| Error::Usage(format!("unknown visibility in '-f{flag}'")))?;
        }
        "diagnostics-color" | "color-diagnostics" if value != Some("auto") => {
            language.colour = on && value != Some("never")
        }
        // GCC takes a folder, and fixes the place when it compiles.
        "profile-generate" if on => {
            let path = Path::new(value.unwrap_or_default()).join(PROFILE_NAME);
            settings.feedback = Feedback::Generate(std::path::absolute(&path).unwrap_or(path));
        }
        "profile-use" if on => {
            let path = Path::new(value.unwrap_or_default());
            settings.feedback =
                Feedback::Use(if value.is_none() || path.is_dir() { path.join(PROFILE_NAME) } else { path.to_owned() });
        }
        "profile-update" => code.atomic_counters = value != Some("single"),
        "preprocessed" => language.is_preprocessed = on,
        "syntax-only" => settings.goal = Goal::SyntaxOnly,
        "use-ld" => settings.link.linker = value.map(|name| format!("ld.{name}").into()),
        _ if on && REFUSED.contains(&name) => return Err(Error::new(format_args!("'-f{flag}' is not supported"))),
        _ if !on || language.warnings.silent || HARMLESS.iter().any(|prefix| name.starts_with(prefix)) => {}
        _ => warn(format_args!("the option '-f{flag}' is ignored")),
    }
    Ok(())
}

pub fn machine_flag(flag: &str, target: &mut Target) -> Result<()> {
    use Architecture::*;
    match (flag, target.architecture) {
        ("soft-float" | "hard-float", Mips | Mipsel | Sparc) => target.soft_float = flag == "soft-float",
        ("cpu=v7" | "cpu=v8", Sparc) => target.sparc_v7 = flag == "cpu=v7",
        ("64", X86_64) | ("32", Sparc) | ("abi=32" | "fp32" | "ips1", Mips | Mipsel) => {}
        (
            "32" | "64" | "x32" | "16" | "soft-float" | "no-red-zone" | "general-regs-only" | "no-sse" | "ms-bitfields"
            | "long-double-64" | "long-double-128" | "asm=intel",
            _,
        ) => {
            return Err(Error::new(format_args!("'-m{flag}' is not supported on {}", target.name())));
        }
        // Code for the oldest chip of a family runs on all the later ones.
        _ if ["arch=", "tune=", "no-", "sse", "fpmath=sse", "omit-leaf", "align-", "red-zone"]
            .iter()
            .any(|prefix| flag.starts_with(prefix)) => {}
        _ => warn(format_args!("the option '-m{flag}' is ignored")),
    }
    Ok(())
}
