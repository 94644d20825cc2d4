//! Reads attributes and `asm` labels.

use std::sync::atomic::Ordering;

use icc_lcode::{Effects, Visibility};
use lang_c::ast::{self, Expression, Extension};
use lang_c::span::Node;

use super::Checker;
use crate::attribute::Attribute;
use crate::diagnostic::Checked;
use crate::keyword::Keyword;
use crate::limits;
use crate::punct::Punct;
use crate::source::Location;
use crate::tree::{Attributes, Flags, Format, Priority};
use crate::types::{FloatRank, Integer, Type};

impl Checker<'_, '_> {
    pub(super) fn attributes(&mut self, extensions: &[Node<Extension>], found: &mut Attributes) -> Checked<()> {
        for extension in extensions {
            match &extension.node {
                Extension::Attribute(attribute) => self.attribute(attribute, found)?,
                Extension::AsmLabel(label) => found.asm_name = Some(self.string_text(label)?),
                Extension::AvailabilityAttribute(_) => {}
            }
        }
        Ok(())
    }

    fn attribute(&mut self, attribute: &ast::Attribute, found: &mut Attributes) -> Checked<()> {
        let (name, arguments) = (self.token(&attribute.name), &attribute.arguments[..]);
        let known = match arguments {
            // The respelling of `enum e : T`.
            [Node { node: Expression::SizeOfTy(base), .. }] if name.is(Punct::Colon) => {
                found.underlying = Some(self.type_name(&base.node.0)?);
                return Ok(());
            }
            _ if name.is_keyword(Keyword::Alignas) => {
                found.flags |= Flags::ALIGNAS;
                Attribute::Aligned
            }
            _ => Attribute::named(&self.text(name.text)).unwrap_or(Attribute::Ignored),
        };
        match (known, arguments) {
            (Attribute::Aligned, []) => found.align = found.align.max(Some(self.layout.max_scalar_align)),
            (Attribute::Aligned, [align]) => found.align = found.align.max(self.alignment(align)?),
            (Attribute::Alias, [target]) => found.alias = Some(self.string_argument(target)?),
            (Attribute::WeakRef, _) => {
                found.flags |= Flags::WEAK_REFERENCE;
                if let Some(target) = arguments.first() {
                    found.alias = Some(self.string_argument(target)?);
                }
            }
            (Attribute::Section, [section]) => found.section = Some(self.string_argument(section)?),
            (Attribute::Visibility, [visibility]) => {
                let visibility =
                    Visibility::from_name(&self.string_argument(visibility)?.replace("internal", "hidden"));
                found.visibility = Some(visibility.ok_or_else(|| self.error(name.location, "unknown visibility"))?);
            }
            (Attribute::Cleanup, [function]) => {
                let function = self.value(function)?.as_function();
                found.cleanup =
                    Some(function.ok_or_else(|| self.error(name.location, "cleanup argument is not a function"))?);
            }
            (Attribute::Constructor, _) => found.constructor = Some(self.priority(arguments)?),
            (Attribute::Destructor, _) => found.destructor = Some(self.priority(arguments)?),
            (Attribute::Mode, [mode]) => found.mode = Some(self.token(mode).text),
            (Attribute::VectorSize, [size]) => found.vector_size = Some(self.integer_constant(size)?),
            (Attribute::Format, [style, string, first]) => {
                found.format = self.format_attribute(style, string, first)?
            }
            (Attribute::Optimize, _) => {
                for option in arguments.iter().filter(|node| matches!(node.node, Expression::StringLiteral(_))) {
                    found.flags.extend(self.string_text(option)?.split(',').map(optimization_flags));
                }
            }
            // With arguments it only names the function that frees the result, and promises nothing.
            (Attribute::Malloc, [_, ..]) => {}
            (Attribute::Const, _) => found.effects = Some(Effects::None),
            (Attribute::Pure, _) => found.effects = found.effects.or(Some(Effects::Reads)),
            (Attribute::Unsupported, _) => return Err(self.error_about(name, "the attribute {} is not supported")),
            _ => {
                found.flags |=
                    flags_of(known).ok_or_else(|| self.error_about(name, "wrong arguments for the attribute {}"))?
            }
        }
        Ok(())
    }

    fn alignment(&mut self, node: &Node<Expression>) -> Checked<Option<u32>> {
        let align = self.integer_constant(node)?;
        let is_valid = align == 0 || (align.count_ones() == 1 && (1..=i128::from(limits::ALIGNMENT)).contains(&align));
        let message = format!("an alignment must be a power of 2, up to the limit of {}", limits::ALIGNMENT);
        self.require(is_valid, self.at(node), &message).map(|()| (align > 0).then_some(align as u32))
    }

    fn priority(&mut self, arguments: &[Node<Expression>]) -> Checked<Priority> {
        let Some(node) = arguments.first() else { return Ok(Priority(None)) };
        let priority = u16::try_from(self.integer_constant(node)?);
        let priority = priority.map_err(|_| self.error(self.at(node), "a priority must be from 0 to 65535"))?;
        Ok(Priority(Some(priority)))
    }

    fn string_argument(&mut self, node: &Node<Expression>) -> Checked<String> {
        self.require(matches!(node.node, Expression::StringLiteral(_)), self.at(node), "expected a string literal")?;
        self.string_text(node)
    }

    fn format_attribute(
        &mut self,
        style: &Node<Expression>,
        string: &Node<Expression>,
        first: &Node<Expression>,
    ) -> Checked<Option<Format>> {
        let (string, first) = (self.integer_constant(string)? as usize, self.integer_constant(first)? as usize);
        let style = self.text(self.token(style).text);
        let is_checked = (style.contains("printf") || style.contains("scanf")) && string > 0 && first > string;
        Ok(is_checked.then(|| Format { is_scanf: style.contains("scanf"), string: string - 1, first_value: first - 1 }))
    }

    /// Applies `mode`, which picks a type by its size.
    pub(super) fn apply_mode(&mut self, ty: Type, attributes: &Attributes, location: Location) -> Checked<Type> {
        let Some(mode) = attributes.mode else { return Ok(ty) };
        let integer = |bytes: u32| Type::from(Integer::of_size(bytes.into(), ty.is_signed(), &self.layout));
        let float = |rank| self.float(rank);
        let sized = match (self.text(mode).trim_matches('_'), self.options.is_64_bit()) {
            ("QI" | "byte", _) => integer(1),
            ("HI", _) => integer(2),
            ("SI", _) => integer(4),
            ("DI", _) => integer(8),
            ("TI", true) => integer(16),
            ("word" | "pointer" | "unwind_word", _) => integer(self.layout.pointer.bytes()),
            ("SF", _) => float(FloatRank::Float),
            ("DF", _) => float(FloatRank::Double),
            ("XF", true) => float(FloatRank::LongDouble),
            ("TF", true) => float(FloatRank::Float128),
            ("SC", _) => float(FloatRank::Float).complex(),
            ("DC", _) => float(FloatRank::Double).complex(),
            ("XC", true) => float(FloatRank::LongDouble).complex(),
            ("TC", true) => float(FloatRank::Float128).complex(),
            _ => return Err(self.error(location, format!("the machine mode '{}' is not supported", self.text(mode)))),
        };
        self.require(
            ty.is_arithmetic() && ty.is_integer() == sized.is_integer(),
            location,
            "the mode does not suit the type",
        )?;
        Ok(sized.qualified(ty.qualifiers))
    }
}

/// Applies the attributes of a typedef or a type name.
pub fn with_type_attributes(ty: Type, attributes: &Attributes) -> Type {
    if let Some(record) = ty.as_record() {
        record.is_transparent.fetch_or(attributes.has(Flags::TRANSPARENT_UNION), Ordering::Relaxed);
    }
    let align_log2 = attributes.align.map(|align| align.ilog2() as u8).or(ty.align_log2);
    Type { align_log2, may_alias: ty.may_alias || attributes.has(Flags::MAY_ALIAS), ..ty }
}

/// Of the options that `optimize` may name, only those that change a function's meaning are obeyed.
pub fn optimization_flags(option: &str) -> Flags {
    match option.trim().trim_start_matches("-f") {
        "no-strict-aliasing" => Flags::NO_STRICT_ALIASING,
        "wrapv" | "no-strict-overflow" => Flags::WRAPS,
        "O0" | "-O0" | "0" => Flags::NO_STRICT_ALIASING | Flags::WRAPS,
        _ => Flags::empty(),
    }
}

fn flags_of(attribute: Attribute) -> Option<Flags> {
    Some(match attribute {
        Attribute::AlwaysInline => Flags::ALWAYS_INLINE,
        Attribute::Cold => Flags::COLD,
        Attribute::Common => Flags::COMMON,
        Attribute::Deprecated => Flags::DEPRECATED,
        Attribute::GnuInline => Flags::GNU_INLINE,
        Attribute::Malloc => Flags::MALLOC,
        Attribute::MayAlias => Flags::MAY_ALIAS,
        Attribute::NoCommon => Flags::NO_COMMON,
        Attribute::NoInline | Attribute::NoIpa => Flags::NO_INLINE,
        Attribute::NoReturn => Flags::NO_RETURN,
        Attribute::Packed => Flags::PACKED,
        Attribute::ReturnsTwice => Flags::RETURNS_TWICE,
        Attribute::TransparentUnion => Flags::TRANSPARENT_UNION,
        Attribute::Unused => Flags::UNUSED,
        Attribute::Used => Flags::USED,
        Attribute::WarnUnusedResult => Flags::WARN_UNUSED_RESULT,
        Attribute::Weak => Flags::WEAK,
        Attribute::Ignored => Flags::empty(),
        _ => return None,
    })
}
