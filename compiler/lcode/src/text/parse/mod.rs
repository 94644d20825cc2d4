//! Reads Lcode text. The statements that stand outside functions are read here.

mod function;
mod operation;
mod scanner;
mod symbols;

pub use scanner::ParseError;

use super::words::VERSION;
use crate::{
    Alias, Chunk, Data, DataLayout, Effects, Initializer, Linkage, Module, SymbolData, SymbolKind, Visibility,
};
use scanner::{Parsed, Scanner};
use symbols::ModuleReader;

/// Reads and verifies a module, which must be for the target of `layout` if it names one.
pub fn parse(text: &str, layout: DataLayout) -> Result<Module, ParseError> {
    let scanner = &mut Scanner::new(text);
    let mut reader = ModuleReader::new(layout);
    let version: u32 = scanner.labelled("lcode")?;
    if version > VERSION {
        return scanner.fail(format!("this is Lcode version {version}, and icc reads up to version {VERSION}"));
    }
    scanner.end_line()?;
    while !scanner.at_end() {
        reader.statement(scanner)?;
        scanner.end_line()?;
    }
    crate::verify(&reader.module).or_else(|error| scanner.fail(error.to_string()))?;
    Ok(reader.module)
}

impl ModuleReader {
    fn statement(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        match scanner.named("a statement", Some)? {
            "target" => {
                let (found, wanted) = (scanner.named("a target", Some)?, self.module.layout.target);
                if found != wanted {
                    return scanner.fail(format!("this Lcode is for {found}, not for {wanted}"));
                }
            }
            "file" => self.module.files.push(scanner.string()?),
            "asm" => self.module.assembly.push(scanner.string()?),
            "symbol" => {
                let symbol = self.symbol(scanner)?;
                properties(scanner, &mut self.module.symbols[symbol])?;
            }
            "alias" => {
                let symbol = self.defined_symbol(scanner)?;
                scanner.expect("=")?;
                let target = self.symbol(scanner)?;
                self.module.aliases.push(Alias { symbol, target });
            }
            kind @ ("constructor" | "destructor") => {
                let function = self.symbol(scanner)?;
                let priority = scanner.eat("priority").then(|| scanner.number()).transpose()?;
                self.module.initializers.push(Initializer { function, at_exit: kind == "destructor", priority });
            }
            "data" => {
                let (symbol, align) = (self.defined_symbol(scanner)?, scanner.alignment()?);
                let chunks = scanner.list(|scanner| self.chunk(scanner))?;
                self.module.data.push(Data { symbol, align, chunks });
            }
            "function" => {
                let symbol = self.defined_symbol(scanner)?;
                self.module.symbols[symbol].kind = SymbolKind::Function;
                let function = function::function(scanner, self, symbol)?;
                self.module.functions.push(function);
            }
            other => return scanner.fail(format!("unknown statement {other:?}")),
        }
        Ok(())
    }

    fn chunk(&mut self, scanner: &mut Scanner) -> Parsed<Chunk> {
        Ok(if scanner.eat("zeros") {
            Chunk::Zeros(scanner.size()?)
        } else if scanner.sees("@") {
            Chunk::Address(self.symbol(scanner)?, scanner.displacement()?)
        } else {
            Chunk::Bytes(scanner.bytes()?)
        })
    }
}

fn properties(scanner: &mut Scanner, data: &mut SymbolData) -> Parsed<()> {
    data.linkage = scanner.named("a linkage", Linkage::from_name)?;
    data.kind = scanner.named("a kind of symbol", SymbolKind::from_name)?;
    data.visibility = scanner.eat_named(Visibility::from_name).unwrap_or(Visibility::Default);
    data.effects = scanner.eat_named(Effects::from_name).unwrap_or(Effects::Any);
    data.used = scanner.eat("used");
    data.never_returns = scanner.eat("never_returns");
    data.returns_twice = scanner.eat("returns_twice");
    data.allocates = scanner.eat("allocates");
    data.cold = scanner.eat("cold");
    data.section = scanner.eat("section").then(|| scanner.string()).transpose()?;
    Ok(())
}
