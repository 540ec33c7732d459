//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

use crate::failure::{Failure, Result};

/// Every temporary file so far, for an interrupt to remove.
static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Without these handlers the output is still never partial, only a temporary file may be left.
fn handle_signals() {
    let _ = ctrlc::set_handler(|| {
        let paths = temporary();
        paths.iter().for_each(|path| drop(fs::remove_file(path)));
        crate::progress::clear();
        std::process::exit(130);
    });
    // Passing a limit on file size is then an error like a full disk.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}

/// Written under a temporary name beside it, and renamed by [`commit`](Self::commit).
pub struct Destination {
    name: String,
    /// `None` for standard output.
    file: Option<File>,
    /// `None` for a pipe or a device, which is written directly.
    rename: Option<(TempPath, PathBuf)>,
}

impl Destination {
    pub fn standard_output() -> Self {
        Self { name: "standard output".into(), file: None, rename: None }
    }

    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|error| Failure::writing(path.display(), &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let (name, old) = (path.display().to_string(), fs::metadata(path).ok());
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { name, file: Some(File::create(path)?), rename: None });
        }
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(handle_signals);
        let path = Self::resolve(path)?;
        let mut known = temporary();
        let mut builder = tempfile::Builder::new();
        let made = builder.prefix(".hodograph-").make_in(path.parent().unwrap_or(&path), |path| File::create_new(path));
        let (file, temporary) = made?.into_parts();
        known.push(temporary.to_path_buf());
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { name, file: Some(file), rename: Some((temporary, path)) })
    }

    /// The file that `path` leads to, which need not exist. A link is written through, not replaced.
    pub fn resolve(path: &Path) -> io::Result<PathBuf> {
        path.canonicalize().or_else(|error| {
            let path = std::path::absolute(path)?;
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
            Ok(folder.canonicalize()?.join(name))
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.file {
            Some(file) => file.write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        };
        written.map_err(|error| Failure::writing(&self.name, &error))
    }

    pub fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.iter_mut().try_for_each(File::rewind).map_err(|error| Failure::writing(&self.name, &error))?;
        self.write(bytes)
    }

    pub fn commit(self) -> Result<()> {
        drop(self.file);
        let renamed = self.rename.map_or(Ok(()), |(temporary, path)| temporary.persist(path));
        renamed.map_err(|error| Failure::writing(&self.name, &error.error))
    }
}
