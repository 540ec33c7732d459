//! What a file turns out to hold, from its name and its bytes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::allowance::Allowance;
use super::archive::{self, Member};
use super::limits::MAX_FILE_BYTES;
use super::{Format, npy, text};
use crate::{Error, Result};

pub(super) enum Contents<'a> {
    Array(&'a [u8]),
    Text(Format, text::Text<'a>),
    /// There is at least one member.
    Archive(Vec<Member>),
}

impl<'a> Contents<'a> {
    /// `bytes` are not gzipped.
    pub fn of(name: &str, bytes: &'a [u8], allowance: &Allowance) -> Result<Self> {
        if archive::MAGICS.iter().any(|magic| bytes.starts_with(magic)) {
            return archive::members(bytes, allowance).map(Self::Archive);
        }
        Self::of_plain(name, bytes)
    }

    /// Never an archive.
    pub fn of_plain(name: &str, bytes: &'a [u8]) -> Result<Self> {
        let named = Format::of(name);
        if matches!(named, Some(Format::Npy | Format::Npz)) || bytes.starts_with(npy::MAGIC) {
            return Ok(Self::Array(bytes));
        }
        let text = text::decode(bytes)?;
        if text.trim_start().is_empty() {
            return Err(Error::invalid("the file is empty"));
        }
        if text.starts_with("version https://git-lfs") {
            return Err(Error::invalid("this is a Git LFS pointer, not the model: fetch it with `git lfs pull`"));
        }
        match (named, Format::of_text(&text)) {
            // Newell's files have no extension of their own, and are often given this one.
            (Some(Format::Bpt), Some(Format::Newell)) => Ok(Self::Text(Format::Newell, text)),
            (Some(format), _) | (None, Some(format)) => Ok(Self::Text(format, text)),
            (None, None) => Err(Error::invalid(
                "the format is not one that can be read: STEP, IGES, OBJ, geomdl JSON, .bpt, Newell patches, .npy or .npz",
            )),
        }
    }
}

pub(super) fn load(path: &Path) -> Result<Vec<u8>> {
    let too_large = || Error::limit(format!("the file is over the limit of {} GiB", MAX_FILE_BYTES >> 30));
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_FILE_BYTES {
        return Err(too_large());
    }
    // A pipe has no size, so the limit is applied while reading too.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}
