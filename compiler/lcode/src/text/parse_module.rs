//! Reads the statements of Lcode text that stand outside functions.

use rustc_hash::FxHashMap;

use super::scanner::{ParseError, Parsed, Scanner};
use super::{VERSION, parse_function};
use crate::{
    Alias, Chunk, Data, DataLayout, Effects, Initializer, Linkage, Module, Symbol, SymbolData, SymbolKind, Visibility,
};

/// Reads and verifies a module, which must be for the target of `layout` if it names one.
pub fn parse(text: &str, layout: DataLayout) -> Result<Module, ParseError> {
    let scanner = &mut Scanner::new(text);
    let mut reader = ModuleReader { module: Module::new(layout), by_name: FxHashMap::default() };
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

pub struct ModuleReader {
    pub module: Module,
    by_name: FxHashMap<String, Symbol>,
}

impl ModuleReader {
    /// A name without a `symbol` statement is an import, until a definition makes it an export.
    pub fn symbol(&mut self, scanner: &mut Scanner) -> Parsed<Symbol> {
        scanner.expect("@")?;
        let name = if scanner.sees("\"") {
            scanner.string()?
        } else {
            scanner.named("a name", |word| (!word.is_empty()).then(|| word.to_owned()))?
        };
        let declare =
            |name: &String| self.module.symbols.push(SymbolData::new(name, SymbolKind::Variable, Linkage::Import));
        Ok(*self.by_name.entry(name).or_insert_with_key(declare))
    }

    fn defined_symbol(&mut self, scanner: &mut Scanner) -> Parsed<Symbol> {
        let symbol = self.symbol(scanner)?;
        let linkage = &mut self.module.symbols[symbol].linkage;
        if *linkage == Linkage::Import {
            *linkage = Linkage::Export;
        }
        Ok(symbol)
    }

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
                let function = parse_function::function(scanner, self, symbol)?;
                self.module.functions.push(function);
            }
            other => return scanner.fail(format!("unknown statement {other:?}")),
        }
        Ok(())
    }

    fn chunk(&mut self, scanner: &mut Scanner) -> Parsed<Chunk> {
        Ok(if scanner.eat("zeros") {
            Chunk::Zeros(size(scanner)?)
        } else if scanner.sees("@") {
            Chunk::Address(self.symbol(scanner)?, scanner.displacement()?)
        } else {
            Chunk::Bytes(scanner.bytes()?)
        })
    }
}

/// A number of bytes, small enough that sums of them cannot overflow.
pub fn size(scanner: &mut Scanner) -> Parsed<u64> {
    let size: u64 = scanner.number()?;
    if size < 1 << 47 { Ok(size) } else { scanner.fail("this size is too large") }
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
