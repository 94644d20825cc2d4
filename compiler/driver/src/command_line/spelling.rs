//! GCC writes long options with one dash, glues values to some, and reads `@file`. clap does none of that.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use clap::Arg;

use super::foreign::{self, Foreign};
use crate::error::{About, Error, Result, warn};

const MOST_RESPONSE_FILES: usize = 2000;
const LARGEST_RESPONSE_FILE: usize = 64 << 20;

/// Options whose value may follow without a space or `=`.
const GLUED: &[&str] = &["isystem", "iquote", "idirafter", "MF", "MT", "MQ"];

/// The words for clap, and the response files that were read for them.
pub fn respell(arguments: Vec<OsString>, definition: &clap::Command) -> Result<(Vec<OsString>, Vec<PathBuf>)> {
    let mut pending = arguments;
    pending.reverse();
    let mut out: Vec<OsString> = pending.pop().into_iter().collect();
    let mut command = definition;
    while let Some(inner) = pending.last().and_then(|name| command.find_subcommand(name)) {
        command = inner;
        out.extend(pending.pop());
    }
    let mut files_read = Vec::new();
    while let Some(argument) = pending.pop() {
        match argument.as_bytes() {
            [b'@', path @ ..] if !path.is_empty() => {
                let path = Path::new(OsStr::from_bytes(path));
                files_read.push(path.to_owned());
                if files_read.len() > MOST_RESPONSE_FILES {
                    return Err(format!("the limit of {MOST_RESPONSE_FILES} response files is exceeded")).about(path);
                }
                pending.extend(split_words(&crate::input::read_file(path, LARGEST_RESPONSE_FILE)?).into_iter().rev());
            }
            b"--" if command.get_name() == "run" => {}
            b"--" => {
                out.push(argument);
                break;
            }
            [b'-', _, ..] => option(argument, command, &mut pending, &mut out)?,
            // What follows the program belongs to the program.
            _ if command.get_name() == "run" => {
                out.extend([argument, "--".into()]);
                break;
            }
            _ => out.push(argument),
        }
    }
    out.extend(pending.into_iter().rev());
    Ok((out, files_read))
}

fn option(
    argument: OsString,
    command: &clap::Command,
    pending: &mut Vec<OsString>,
    out: &mut Vec<OsString>,
) -> Result<()> {
    let text = argument.to_string_lossy().into_owned();
    let tail = |prefix: usize| OsStr::from_bytes(&argument.as_bytes()[prefix..]);
    let joined = |name: &str, value: &OsStr| OsString::from_vec([name.as_bytes(), value.as_bytes()].concat());
    let list = || tail(4).as_bytes().split(|&byte| byte == b',').map(|word| OsStr::from_bytes(word).to_owned());
    let word = text.trim_start_matches('-').split('=').next().unwrap_or_default();
    let find = |matches: &dyn Fn(&Arg) -> bool| command.get_arguments().find(|&known| matches(known));
    let long = find(&|known| known.get_long() == Some(word));
    let short = find(&|known| known.get_short() == text.chars().nth(1) && !text.starts_with("--"));
    let wants_value = |known: &Arg| known.get_action().takes_values() && !known.is_require_equals_set();

    match (long, short) {
        _ if let Some(foreign) = foreign::recognize(&text) => match foreign {
            Foreign::Ignored => {}
            Foreign::IgnoredWithWarning => warn(format_args!("the option '{text}' is ignored")),
            Foreign::IgnoredWithNextWord => drop(pending.pop()),
            Foreign::Synonym(own) => pending.push(own.into()),
        },
        _ if text.starts_with("-Wl,") => out.extend(list().map(|word| joined("--Xlinker=", &word))),
        _ if text.starts_with("-Wa,") => out.extend(list().map(|word| joined("--Xassembler=", &word))),
        _ if text.starts_with("-Wp,-MD,") || text.starts_with("-Wp,-MMD,") => pending.extend(
            list()
                .rev()
                .enumerate()
                .flat_map(|(index, word)| [Some(word), (index == 0).then(|| "-MF".into())].into_iter().flatten()),
        ),
        _ if text.starts_with("-Wp,") => pending.extend(list().rev()),
        _ if let Some(name) = ["-Ttext", "-Tdata"].iter().find(|&&name| text.starts_with(name)) => {
            let value = if text == *name { pending.pop().unwrap_or_default() } else { tail(name.len() + 1).to_owned() };
            out.push(joined(&format!("--Xlinker={name}="), &value));
        }
        (Some(known), _) if text.starts_with("--") || is_gcc_word(known) => {
            let name = if text.starts_with("--") { argument.clone() } else { joined("-", &argument) };
            match pending.pop_if(|_| wants_value(known) && !text.contains('=')) {
                Some(value) => out.push(joined(&format!("--{word}="), &value)),
                None => out.push(name),
            }
        }
        _ if let Some(name) = GLUED.iter().find(|&name| text[1..].starts_with(name)) => {
            out.push(joined(&format!("--{name}="), tail(name.len() + 1)))
        }
        (_, Some(known)) if known.get_action().takes_values() => {
            match pending.pop_if(|_| text.len() == 2 && wants_value(known)) {
                Some(value) => out.push(joined(&format!("{text}="), &value)),
                None if text.len() == 2 => out.push(argument),
                None => out.push(joined(&format!("{}=", &text[..2]), tail(2))),
            }
        }
        _ if text.len() == 2 || text.starts_with("--") => out.push(argument),
        _ => return Err(Error::Usage(format!("unknown option '{text}'"))),
    }
    Ok(())
}

/// Whether an option is one of GCC's, which have one dash. `-output` is `-o utput`, for instance.
fn is_gcc_word(option: &Arg) -> bool {
    option.get_help_heading().is_some_and(|heading| heading.ends_with("(one dash or two)"))
}

/// Splits a response file at white space, minding quotes and backslashes.
fn split_words(text: &[u8]) -> Vec<OsString> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text).iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => word.get_or_insert_default().extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => {
                quote = Some(byte);
                word.get_or_insert_default();
            }
            _ if byte.is_ascii_whitespace() && quote.is_none() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}
