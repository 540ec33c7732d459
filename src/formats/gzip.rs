//! Unpacking gzip, which is recognised by its first bytes and not by the file's name.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use super::limits::{ALWAYS_UNPACKED_BYTES, MAX_FILE_BYTES, MAX_PACKING_RATIO};
use crate::{Error, Result};

pub(super) const MAGIC: &[u8] = b"\x1f\x8b";

/// The most bytes that `packed` bytes may unpack to.
pub(super) fn allowed_size(packed: u64) -> u64 {
    packed.saturating_mul(MAX_PACKING_RATIO).max(ALWAYS_UNPACKED_BYTES)
}

/// The bytes themselves, or what they unpack to.
pub(super) fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(MAGIC) {
        return Ok(Cow::Borrowed(bytes));
    }
    let limit = allowed_size(bytes.len() as u64).min(MAX_FILE_BYTES);
    let mut unpacked = Vec::new();
    MultiGzDecoder::new(bytes)
        .take(limit + 1)
        .read_to_end(&mut unpacked)
        .map_err(|error| Error::invalid(format!("the gzip data is damaged or cut short: {error}")))?;
    if unpacked.len() as u64 > limit {
        let cause = format!("the file unpacks to more than {} MiB, the limit for its packed size", limit >> 20);
        return Err(Error::limit(cause));
    }
    Ok(Cow::Owned(unpacked))
}
