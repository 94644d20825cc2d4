//! The operating system that a simulated program sees: the host's files, a heap and a clock.

mod convention;
mod files;

use std::ffi::OsString;
use std::fs::{self, File, FileTimes, Metadata, Permissions};
use std::io::{IsTerminal, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

pub use self::convention::{Call, Convention, Errno};
use self::files::Files;
use crate::process::Process;
use crate::{End, FaultKind, Memory, Step, Stop};

const LARGEST_HEAP: u32 = 1 << 30;
/// A longer read or write is cut short, as the interface allows.
const LARGEST_TRANSFER: usize = 64 << 20;

pub(crate) struct System {
    convention: &'static Convention,
    megahertz: u32,
    files: Files,
    heap: Range<u32>,
    /// How far the heap has ever reached.
    mapped_end: u32,
    argv: u32,
    /// By signal. Zero and one are the default action and "ignore".
    handlers: [u32; 32],
}

/// Inside a system call, a bad address is the program's error to handle.
impl From<Stop> for Errno {
    fn from(_: Stop) -> Self {
        Self::BadAddress
    }
}

impl System {
    pub fn new(convention: &'static Convention, megahertz: u32, process: &Process) -> Self {
        Self {
            convention,
            megahertz,
            files: Files::standard(),
            heap: process.heap_start..process.heap_start,
            mapped_end: process.heap_start,
            argv: process.stack + 4,
            handlers: [0; _],
        }
    }

    /// The signal for a fault, and its handler, if the program has one. It is used only once.
    pub fn take_handler(&mut self, kind: FaultKind) -> Option<(u32, u32)> {
        const BUS_ERROR: u8 = 10;
        let signal = if kind == FaultKind::Unaligned { BUS_ERROR } else { (kind as u8).checked_sub(128)? };
        Some((signal.into(), std::mem::take(&mut self.handlers[usize::from(signal)]))).filter(|entry| entry.1 > 1)
    }

    pub fn number_of(&self, errno: Errno) -> u32 {
        match errno {
            Errno::NoSuchCall => self.convention.no_such_call,
            Errno::NotEmpty => self.convention.not_empty,
            Errno::NameTooLong => self.convention.name_too_long,
            _ => errno as u32,
        }
    }

    pub fn call(
        &mut self,
        memory: &mut Memory,
        clock: u64,
        call: Call,
        arguments: [u32; 5],
    ) -> Step<Result<u32, Errno>> {
        match (call, arguments) {
            (Call::Exit, [status, ..]) => Err(Stop::with(End::Exit(status as u8))),
            (Call::Kill, [process, signal @ 1..128, ..]) if process == std::process::id() => {
                Err(Stop::with(End::Signal(signal as u8)))
            }
            _ => match self.serve(memory, clock, call, arguments) {
                Err(Errno::BrokenPipe) => Err(Stop::broken_pipe()),
                result => Ok(result),
            },
        }
    }

    fn serve(&mut self, memory: &mut Memory, clock: u64, call: Call, arguments: [u32; 5]) -> Result<u32, Errno> {
        let [first, second, third, _, fifth] = arguments;
        let length = (third as usize).min(LARGEST_TRANSFER);
        match call {
            Call::Read => {
                let mut buffer = vec![0; length];
                let count = self.files.get(first)?.read(&mut buffer)?;
                memory.write_bytes(second, &buffer[..count])?;
                return Ok(count as u32);
            }
            Call::Write => return Ok(self.files.get(first)?.write(&memory.read_bytes(second, length)?)? as u32),
            Call::Open => return self.files.add(files::open(self.convention, &path(memory, first)?, second, third)?),
            Call::Seek => return self.seek(first, second as i32, third),
            Call::Duplicate | Call::DuplicateTo => {
                let copy = self.files.get(first)?.try_clone()?;
                return if call == Call::Duplicate { self.files.add(copy) } else { self.files.put(second, copy) };
            }
            Call::Break => return Ok(self.set_break(memory, first).unwrap_or(self.heap.end)),
            Call::Allocate => {
                let start = self.heap.end;
                let end = first.checked_next_multiple_of(8).and_then(|size| start.checked_add(size));
                return end.and_then(|end| self.set_break(memory, end)).map(|_| start).ok_or(Errno::NoMemory);
            }
            Call::ProcessId => return Ok(std::process::id()),
            Call::Time => return Ok(since_epoch(SystemTime::now()).as_secs() as u32),
            Call::Arguments => return Ok(self.argv),
            Call::Environment => return self.variable(memory, first),
            Call::Exit | Call::Kill => return Err(Errno::NoProcess),

            Call::Close => self.files.close(first)?,
            Call::Unlink => fs::remove_file(path(memory, first)?)?,
            Call::Rename => fs::rename(path(memory, first)?, path(memory, second)?)?,
            Call::Access => check_access(&fs::metadata(path(memory, first)?)?, second)?,
            Call::MakeDirectory => fs::create_dir(path(memory, first)?)?,
            Call::RemoveDirectory => fs::remove_dir(path(memory, first)?)?,
            Call::Truncate => self.files.get(first)?.set_len(second.into())?,
            Call::SetMode => self.files.get(first)?.set_permissions(Permissions::from_mode(second))?,
            Call::SetOwner => fchown(self.files.get(first)?, Some(second), Some(third))?,
            Call::SetTimes => File::open(path(memory, second)?)?.set_times(file_times(memory, third)?)?,
            Call::SignalAction if second == 0 => {}
            Call::SignalAction => {
                let handler = memory.read::<4>(second.wrapping_add(self.convention.handler_offset))?;
                *self.handlers.get_mut(first as usize).ok_or(Errno::Invalid)? = handler;
            }
            Call::Lock => lock(self.files.get(first)?, second)?,
            Call::Control => self.files.get(first)?.is_terminal().then_some(()).ok_or(Errno::NotTerminal)?,
            Call::Status => self.status(memory, first, second, third, fifth)?,
            Call::Clock => {
                // Every clock but the calendar counts simulated cycles.
                let simulated = Duration::from_nanos(clock.saturating_mul(1000) / u64::from(self.megahertz));
                let time = if first == 0 { since_epoch(SystemTime::now()) } else { simulated };
                memory.write_long(second, time.as_secs())?;
                memory.write_long(second.wrapping_add(8), time.subsec_nanos().into())?;
            }
        }
        Ok(0)
    }

    fn seek(&mut self, descriptor: u32, offset: i32, whence: u32) -> Result<u32, Errno> {
        let position = match whence {
            0 => SeekFrom::Start(offset.try_into().map_err(|_| Errno::Invalid)?),
            1 => SeekFrom::Current(offset.into()),
            2 => SeekFrom::End(offset.into()),
            _ => return Err(Errno::Invalid),
        };
        let position = i32::try_from(self.files.get(descriptor)?.seek(position)?);
        position.map(|position| position as u32).map_err(|_| Errno::TooLarge)
    }

    fn set_break(&mut self, memory: &mut Memory, end: u32) -> Option<u32> {
        end.checked_sub(self.heap.start).filter(|&size| size <= LARGEST_HEAP)?;
        if end > self.mapped_end {
            let new_end = end.checked_next_multiple_of(4096)?;
            let addition = self.mapped_end.into()..new_end.into();
            memory.is_free(addition.clone()).then(|| memory.map(addition, true))?;
            self.mapped_end = new_end;
        }
        self.heap.end = end;
        Some(end)
    }

    fn variable(&self, memory: &mut Memory, name: u32) -> Result<u32, Errno> {
        let prefix = [memory.read_string(name)?, b"=".to_vec()].concat();
        let mut entry = self.argv.wrapping_add(memory.read::<4>(self.argv - 4)?.wrapping_mul(4));
        loop {
            entry = entry.wrapping_add(4);
            match memory.read::<4>(entry)? {
                0 => return Ok(0),
                string if memory.read_string(string)?.starts_with(&prefix) => return Ok(string + prefix.len() as u32),
                _ => {}
            }
        }
    }

    fn status(
        &mut self,
        memory: &mut Memory,
        descriptor: u32,
        name: u32,
        flags: u32,
        result: u32,
    ) -> Result<(), Errno> {
        const NO_FOLLOW: u32 = 0x100;
        const EMPTY_PATH: u32 = 0x1000;
        let metadata = match flags {
            _ if flags & EMPTY_PATH != 0 => self.files.get(descriptor)?.metadata()?,
            _ if flags & NO_FOLLOW != 0 => fs::symlink_metadata(path(memory, name)?)?,
            _ => fs::metadata(path(memory, name)?)?,
        };
        let field = |offset: u32| result.wrapping_add(offset);
        memory.write_bytes(result, &[0; 256])?;
        for (offset, value) in [(4, 4096), (16, metadata.nlink() as u32), (20, metadata.uid()), (24, metadata.gid())] {
            memory.write::<4>(field(offset), value)?;
        }
        memory.write::<2>(field(28), metadata.mode())?;
        let times = [(64, metadata.atime()), (96, metadata.ctime()), (112, metadata.mtime())];
        let sizes = [(32, metadata.ino()), (40, metadata.len()), (48, metadata.blocks())];
        for (offset, value) in sizes.into_iter().chain(times.map(|(offset, time)| (offset, time as u64))) {
            memory.write_long(field(offset), value)?;
        }
        Ok(())
    }
}

fn path(memory: &mut Memory, address: u32) -> Result<PathBuf, Errno> {
    Ok(OsString::from_vec(memory.read_string(address)?).into())
}

fn since_epoch(time: SystemTime) -> Duration {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default()
}

/// Two `timespec`s, to the second. A null address means now.
fn file_times(memory: &mut Memory, address: u32) -> Result<FileTimes, Errno> {
    let mut time = |offset| match address {
        0 => Ok(SystemTime::now()),
        _ => {
            let since = Duration::from_secs(memory.read_long(address.wrapping_add(offset))?);
            SystemTime::UNIX_EPOCH.checked_add(since).ok_or(Errno::Invalid)
        }
    };
    Ok(FileTimes::new().set_accessed(time(0)?).set_modified(time(16)?))
}

/// Judges by the owner's permissions.
fn check_access(metadata: &Metadata, wanted: u32) -> Result<(), Errno> {
    if wanted & !(metadata.mode() >> 6) & 7 == 0 { Ok(()) } else { Err(Errno::Denied) }
}

fn lock(file: &File, operation: u32) -> std::io::Result<()> {
    match operation {
        1 => file.lock_shared(),
        2 => file.lock(),
        5 => Ok(file.try_lock_shared()?),
        6 => Ok(file.try_lock()?),
        8 | 12 => file.unlock(),
        _ => Err(std::io::ErrorKind::InvalidInput.into()),
    }
}
