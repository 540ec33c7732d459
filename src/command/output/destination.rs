//! A file that appears whole or not at all, and never in place of a model.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::formats::holds_model;
use tempfile::TempPath;

use super::temporary;
use crate::Result;
use crate::command::failure::{Failure, writing};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

static STANDARD_OUTPUT_IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Written under a temporary name beside it, and renamed by [`commit`](Self::commit).
pub struct Destination {
    name: String,
    /// `None` for standard output.
    file: Option<File>,
    ending: Ending,
}

enum Ending {
    /// A pipe, a device or a descriptor that the caller opened is written directly.
    Nothing,
    Rename(TempPath, PathBuf),
    /// One of those gets its bytes from a nameless file, if they cannot be written in order.
    CopyTo(File),
}

impl Destination {
    pub fn standard_output() -> Self {
        STANDARD_OUTPUT_IS_TAKEN.store(true, Ordering::Relaxed);
        Self { name: "standard output".into(), file: None, ending: Ending::Nothing }
    }

    /// Whether it has been opened, also by a path such as `/dev/stdout`, so that a summary there would spoil an output.
    pub fn standard_output_is_taken() -> bool {
        STANDARD_OUTPUT_IS_TAKEN.load(Ordering::Relaxed)
    }

    pub fn create(path: &Path) -> Result<Self, Failure> {
        Self::check_replaceable(path)?;
        Ok(Self::open(path).map_err(|error| writing(path.display(), error))?)
    }

    /// The same, with any folders that it needs, for a path that has been checked.
    pub fn create_with_folders(path: &Path) -> Result<Self> {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder).map_err(|error| writing(folder.display(), error))?;
        Self::open(path).map_err(|error| writing(path.display(), error))
    }

    /// A pattern such as `*.step` after a flag makes its first model the output.
    pub fn check_replaceable(path: &Path) -> Result<(), Failure> {
        if !holds_model(path) {
            return Ok(());
        }
        Err(Failure::Usage(format!("{}: it is a model, and no output replaces one: give another name", path.display())))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let (name, old) = (path.display().to_string(), fs::metadata(path).ok());
        let real = Self::resolve(path)?;
        if let Some(number) = descriptor(&real) {
            return Ok(Self { name, file: Some(reopen(number, path)?), ending: Ending::Nothing });
        } else if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { name, file: Some(File::create(path)?), ending: Ending::Nothing });
        }
        let (file, temporary) = temporary::create_in(real.parent().unwrap_or(&real))?;
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { name, file: Some(file), ending: Ending::Rename(temporary, real) })
    }

    /// The file or descriptor that `path` leads to, which need not exist. A link is written through, not replaced.
    fn resolve(path: &Path) -> io::Result<PathBuf> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::IsADirectory)?;
            let folder = folder.canonicalize()?;
            let real = folder.join(name);
            match fs::read_link(&real) {
                Ok(target) if descriptor(&real).is_none() => path = folder.join(target),
                _ => return Ok(real),
            }
        }
        Err(io::Error::other("its links form a loop"))
    }

    /// Refuses two outputs that are one file. `-` is standard output.
    pub fn check_distinct(outputs: &[&Path]) -> Result<(), Failure> {
        let real: Vec<_> = outputs.iter().map(|path| Self::resolve(path).unwrap_or_else(|_| path.into())).collect();
        match (1..real.len()).find(|&k| real[..k].contains(&real[k])) {
            Some(k) => Err(Failure::Usage(format!("{}: two outputs cannot share a file", outputs[k].display()))),
            None => Ok(()),
        }
    }

    /// Allows [`rewrite_with`](Self::rewrite_with), whatever the destination is. Nothing is written yet.
    pub fn rewritable(mut self) -> Result<Self> {
        if let Some(direct) = self.file.take_if(|_| matches!(self.ending, Ending::Nothing)) {
            self.file = Some(tempfile::tempfile().map_err(|error| writing(&self.name, error))?);
            self.ending = Ending::CopyTo(direct);
        }
        Ok(self)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The one that it will be in, if it is an ordinary file.
    pub fn folder(&self) -> Option<&Path> {
        matches!(self.ending, Ending::Rename(..)).then(|| Path::new(&self.name).parent()).flatten()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_with(|out| Ok(out.write_all(bytes).and_then(|()| out.flush())?))
    }

    /// For a writer of the library's, whose errors do not name the file.
    pub fn write_with<T>(&mut self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let written = if let Some(file) = &mut self.file { write(file) } else { write(&mut io::stdout()) };
        written.map_err(|error| writing(&self.name, error))
    }

    pub fn rewrite_with(&mut self, rewrite: impl FnMut(&mut File) -> Result<()>) -> Result<()> {
        self.file.iter_mut().try_for_each(rewrite).map_err(|error| writing(&self.name, error))
    }

    pub fn commit(self) -> Result<()> {
        let ended = match (self.ending, self.file) {
            (Ending::Rename(temporary, path), file) => {
                drop(file);
                temporary.persist(path).map_err(|error| error.error)
            }
            (Ending::CopyTo(mut direct), Some(mut file)) => {
                file.rewind().and_then(|()| io::copy(&mut file, &mut direct)).map(drop)
            }
            _ => Ok(()),
        };
        ended.map_err(|error| writing(&self.name, error))
    }
}

/// The number of the open file that a resolved path stands for, as `/dev/stdout` does for 1.
fn descriptor(real: &Path) -> Option<u32> {
    let own = format!("/proc/{}/fd", std::process::id());
    let folder = real.parent()?;
    real.file_name()?.to_str()?.parse().ok().filter(|_| folder == Path::new(&own) || folder == Path::new("/dev/fd"))
}

/// Goes on from where the caller's descriptor is, so that `>> log` keeps the log.
fn reopen(number: u32, path: &Path) -> io::Result<File> {
    STANDARD_OUTPUT_IS_TAKEN.fetch_or(number == 1, Ordering::Relaxed);
    #[cfg(unix)]
    use std::os::fd::AsFd;
    match number {
        #[cfg(unix)]
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        #[cfg(unix)]
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => File::options().append(true).open(path),
    }
}
