//! The program's open files, which are the host's.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use super::{Convention, Errno};

const MOST_DESCRIPTORS: usize = 1024;

pub(super) struct Files(Vec<Option<File>>);

impl Files {
    pub fn standard() -> Self {
        Self(vec![duplicate(io::stdin()), duplicate(io::stdout()), duplicate(io::stderr())])
    }

    pub fn get(&mut self, descriptor: u32) -> Result<&mut File, Errno> {
        self.0.get_mut(descriptor as usize).and_then(Option::as_mut).ok_or(Errno::BadDescriptor)
    }

    pub fn close(&mut self, descriptor: u32) -> Result<(), Errno> {
        self.0.get_mut(descriptor as usize).and_then(Option::take).map(drop).ok_or(Errno::BadDescriptor)
    }

    /// Gives `file` the lowest free descriptor.
    pub fn add(&mut self, file: File) -> Result<u32, Errno> {
        let free = self.0.iter().position(Option::is_none).unwrap_or(self.0.len());
        self.put(free as u32, file)
    }

    pub fn put(&mut self, descriptor: u32, file: File) -> Result<u32, Errno> {
        let index = descriptor as usize;
        if index >= MOST_DESCRIPTORS {
            return Err(Errno::TooManyFiles);
        }
        self.0.resize_with(self.0.len().max(index + 1), || None);
        self.0[index] = Some(file);
        Ok(descriptor)
    }
}

pub(super) fn open(convention: &Convention, path: &Path, flags: u32, mode: u32) -> io::Result<File> {
    let has = |flag: u32| flags & flag != 0;
    let (access, appends, creates) = (flags & 3, has(convention.open_append), has(convention.open_create));
    let mut options = OpenOptions::new();
    options.read(access != 1).write(access != 0 || creates).append(appends && access != 0);
    options.create(creates).create_new(creates && has(convention.open_exclusive));
    options.truncate(has(convention.open_truncate) && !appends);
    let file = options.mode(mode).open(path)?;
    if has(convention.open_truncate) && appends {
        file.set_len(0)?;
    }
    Ok(file)
}

fn duplicate(stream: impl AsFd) -> Option<File> {
    stream.as_fd().try_clone_to_owned().ok().map(File::from)
}
