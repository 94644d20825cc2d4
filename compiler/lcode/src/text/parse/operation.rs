//! Reads what follows the name of an operation: an access, a signature or an `asm` statement.

use super::scanner::{Parsed, Scanner};
use crate::{Access, Aggregate, AliasClass, AsmOperand, InlineAsm, Passed, Signature, Storage};

pub fn storage(scanner: &mut Scanner) -> Parsed<Storage> {
    scanner.named("a storage type", Storage::from_name)
}

pub fn access(scanner: &mut Scanner) -> Parsed<Access> {
    Ok(Access {
        storage: storage(scanner)?,
        offset: if scanner.eat("offset") { scanner.number()? } else { 0 },
        volatile: scanner.eat("volatile"),
        unaligned: scanner.eat("unaligned"),
        class: match scanner.eat("class") {
            true => AliasClass { scalar: scanner.number()?, member: scanner.labelled(":")? },
            false => AliasClass::ANY,
        },
    })
}

pub fn passed(scanner: &mut Scanner) -> Parsed<Passed> {
    let is_complex = scanner.eat("complex");
    if !is_complex && !scanner.eat("struct") {
        return storage(scanner).map(Passed::Scalar);
    }
    scanner.expect("size")?;
    let (size, align) = (scanner.size()?, scanner.alignment()?);
    let fields = scanner.list(|scanner| {
        let offset: u32 = scanner.number()?;
        scanner.expect(":")?;
        let storage = storage(scanner)?;
        let fits = u64::from(offset) + u64::from(storage.bytes()) <= size;
        if fits { Ok((offset, storage)) } else { scanner.fail("this field lies outside its aggregate") }
    })?;
    if is_complex
        && !matches!(fields[..], [(0, real), (offset, imaginary)] if real == imaginary && offset == real.bytes())
    {
        return scanner.fail("a complex number has two fields of one type, end to end");
    }
    Ok(Passed::Aggregate(Aggregate { size, align, fields, is_complex }))
}

pub fn signature(scanner: &mut Scanner) -> Parsed<Signature> {
    let items = scanner.list(|scanner| (!scanner.eat("...")).then(|| passed(scanner)).transpose())?;
    Ok(Signature {
        named: items.iter().position(Option::is_none).map(|index| index as u32),
        parameters: items.into_iter().flatten().collect(),
        result: scanner.eat("->").then(|| passed(scanner)).transpose()?,
    })
}

pub fn asm(scanner: &mut Scanner) -> Parsed<InlineAsm> {
    let operand = |scanner: &mut Scanner| {
        Ok(AsmOperand { constraint: scanner.string()?, storage: storage(scanner)?, is_result: scanner.eat("result") })
    };
    Ok(InlineAsm {
        template: scanner.string()?,
        operands: scanner.list(operand)?,
        clobbers: scanner.list(Scanner::string)?,
    })
}
