//! The keywords of C and of its GNU dialect, and the standards that have each.

use crate::dialect::{Dialect, Standard};

/// The type specifiers come first, up to `AutoType`, and then the other specifiers, up to `Alignas`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[rustfmt::skip]
pub enum Keyword {
    Void, Bool, Char, Short, Int, Long, Int128, Signed, Unsigned, Float, Double, Float64x, Float128, Complex,
    Struct, Union, Enum, Typeof, TypeofUnqualified, AutoType,
    Const, Volatile, Restrict, Atomic,
    Typedef, Extern, Static, Auto, Register, ThreadLocal, Constexpr, Inline, Noreturn, Alignas,
    If, Else, Switch, Case, Default, While, Do, For, Goto, Continue, Break, Return,
    Sizeof, Alignof, Generic, StaticAssert, True, False, Nullptr,
    Asm, Attribute, Extension, Label, Real, Imaginary, VaArg, ConvertVector, Offsetof, TypesCompatible,
}

use Keyword::*;

#[rustfmt::skip]
const ALWAYS: &[(&str, Keyword)] = &[
    ("void", Void), ("_Bool", Bool), ("char", Char), ("short", Short), ("int", Int), ("long", Long),
    ("__int128", Int128), ("signed", Signed), ("__signed", Signed), ("__signed__", Signed), ("unsigned", Unsigned),
    ("float", Float), ("double", Double), ("_Float32", Float), ("_Float64", Double), ("_Float32x", Double),
    ("_Float64x", Float64x), ("__float80", Float64x), ("_Float128", Float128), ("__float128", Float128),
    ("_Complex", Complex), ("__complex", Complex), ("__complex__", Complex),
    ("struct", Struct), ("union", Union), ("enum", Enum), ("__typeof", Typeof), ("__typeof__", Typeof),
    ("__typeof_unqual__", TypeofUnqualified), ("__auto_type", AutoType),
    ("const", Const), ("__const", Const), ("__const__", Const),
    ("volatile", Volatile), ("__volatile", Volatile), ("__volatile__", Volatile),
    ("__restrict", Restrict), ("__restrict__", Restrict), ("_Atomic", Atomic),
    ("typedef", Typedef), ("extern", Extern), ("static", Static), ("auto", Auto), ("register", Register),
    ("_Thread_local", ThreadLocal), ("__thread", ThreadLocal), ("__inline", Inline), ("__inline__", Inline),
    ("_Noreturn", Noreturn), ("_Alignas", Alignas),
    ("if", If), ("else", Else), ("switch", Switch), ("case", Case), ("default", Default), ("while", While),
    ("do", Do), ("for", For), ("goto", Goto), ("continue", Continue), ("break", Break), ("return", Return),
    ("sizeof", Sizeof), ("_Alignof", Alignof), ("__alignof", Alignof), ("__alignof__", Alignof),
    ("_Generic", Generic), ("_Static_assert", StaticAssert),
    ("__asm", Asm), ("__asm__", Asm), ("__attribute", Attribute), ("__attribute__", Attribute),
    ("__extension__", Extension), ("__label__", Label),
    ("__real", Real), ("__real__", Real), ("__imag", Imaginary), ("__imag__", Imaginary),
    ("__builtin_va_arg", VaArg), ("__builtin_offsetof", Offsetof), ("__builtin_types_compatible_p", TypesCompatible),
    ("__builtin_convertvector", ConvertVector),
];

const GNU: &[(&str, Keyword)] = &[("asm", Asm), ("typeof", Typeof), ("inline", Inline)];

const C99: &[(&str, Keyword)] = &[("inline", Inline), ("restrict", Restrict)];

#[rustfmt::skip]
const C23: &[(&str, Keyword)] = &[
    ("bool", Bool), ("true", True), ("false", False), ("nullptr", Nullptr), ("static_assert", StaticAssert),
    ("alignas", Alignas), ("alignof", Alignof), ("thread_local", ThreadLocal), ("constexpr", Constexpr),
    ("typeof", Typeof), ("typeof_unqual", TypeofUnqualified),
];

impl Keyword {
    pub fn spellings(dialect: Dialect) -> impl Iterator<Item = &'static (&'static str, Keyword)> {
        let tables = [
            (ALWAYS, true),
            (GNU, dialect.gnu),
            (C99, dialect.standard >= Standard::C99),
            (C23, dialect.standard >= Standard::C23),
        ];
        tables.into_iter().filter(|&(_, enabled)| enabled).flat_map(|(table, _)| table)
    }

    /// The C23 keyword with this spelling, if any.
    pub fn of_c23(spelling: &[u8]) -> Option<Keyword> {
        C23.iter().find(|(known, _)| known.as_bytes() == spelling).map(|&(_, keyword)| keyword)
    }

    pub fn is_qualifier(self) -> bool {
        matches!(self, Const | Volatile | Restrict | Atomic)
    }

    pub fn is_type_specifier(self) -> bool {
        self <= AutoType
    }

    /// Whether this can be among a declaration's specifiers.
    pub fn is_specifier(self) -> bool {
        self <= Alignas
    }
}
