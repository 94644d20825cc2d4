//! Archives of objects, in the format of GNU ar.

use object::read::archive::ArchiveFile;
use object::{Object, ObjectSymbol};

use crate::{Error, Result};

const MAGIC: &[u8] = b"!<arch>\n";
const HEADER_SIZE: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member<'a> {
    pub name: String,
    pub bytes: &'a [u8],
}

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// The members of the archive `bytes`, which errors call `name`.
pub fn read<'a>(name: &str, bytes: &'a [u8]) -> Result<Vec<Member<'a>>> {
    let members = || -> object::Result<_> {
        let members = ArchiveFile::parse(bytes)?.members().map(|member| {
            let member = member?;
            Ok(Member { name: String::from_utf8_lossy(member.name()).into_owned(), bytes: member.data(bytes)? })
        });
        members.collect()
    };
    members().map_err(|error| Error::in_file(name, error))
}

/// An archive with an index of its symbols. It holds no dates, so equal members give equal bytes.
pub fn write(members: &[Member]) -> Vec<u8> {
    let (mut long_names, mut body) = (String::new(), Vec::new());
    let mut symbols = Vec::new();
    for member in members {
        symbols.extend(defined_symbols(member.bytes).into_iter().map(|name| (name, body.len())));
        let name = if member.name.len() < 16 && !member.name.contains('/') {
            format!("{}/", member.name)
        } else {
            let reference = format!("/{}", long_names.len());
            long_names += &format!("{}/\n", member.name);
            reference
        };
        append_member(&mut body, &name, member.bytes);
    }

    let index_size = 4 + symbols.iter().map(|(name, _)| 4 + name.len() + 1).sum::<usize>();
    let body_start =
        MAGIC.len() + 2 * HEADER_SIZE + index_size.next_multiple_of(2) + long_names.len().next_multiple_of(2);
    let mut index = (symbols.len() as u32).to_be_bytes().to_vec();
    index.extend(symbols.iter().flat_map(|(_, offset)| ((body_start + offset) as u32).to_be_bytes()));
    index.extend(symbols.iter().flat_map(|(name, _)| name.bytes().chain([0])));

    let mut archive = MAGIC.to_vec();
    append_member(&mut archive, "/", &index);
    append_member(&mut archive, "//", long_names.as_bytes());
    archive.extend(body);
    archive
}

fn append_member(archive: &mut Vec<u8>, name: &str, bytes: &[u8]) {
    archive.extend(format!("{name:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", 0, 0, 0, 644, bytes.len()).bytes());
    archive.extend_from_slice(bytes);
    archive.resize(archive.len().next_multiple_of(2), b'\n');
}

/// The names that a member offers to other objects: none, if it is not an object.
pub(crate) fn defined_symbols(bytes: &[u8]) -> Vec<&str> {
    let Ok(object) = object::File::parse(bytes) else { return Vec::new() };
    let exported = object.symbols().filter(|symbol| symbol.is_global() && !symbol.is_undefined());
    exported.filter_map(|symbol| symbol.name().ok()).collect()
}
