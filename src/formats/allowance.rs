//! The bytes and the work that one model may take, however many files it is spread over.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use super::limits::{BASE_STEPS, MAX_FILE_BYTES, STEPS_PER_BYTE, allowed_size};
use crate::monitor::Steps;
use crate::{Error, Monitor, Result, Stage};

/// Gzip is recognised by its first bytes, and not by the file's name.
pub(super) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

pub(super) struct Allowance {
    /// The sizes of the files so far, as they are stored and once they are unpacked.
    stored_bytes: Cell<u64>,
    unpacked_bytes: Cell<u64>,
    steps: Cell<u64>,
    /// Set by a fault that condemns the whole model, so that it is not taken for one entity's or one file's.
    abandoned: Cell<bool>,
    progress: Steps,
}

impl Allowance {
    pub fn new(monitor: &Monitor) -> Self {
        let (stored_bytes, unpacked_bytes, steps, abandoned) = Default::default();
        Self { stored_bytes, unpacked_bytes, steps, abandoned, progress: monitor.stage(Stage::Reading, None) }
    }

    /// Counts a file's bytes, and gives them back, unpacked if they are gzipped.
    pub fn admit<'b>(&self, bytes: &'b [u8]) -> Result<Cow<'b, [u8]>> {
        self.spend(0)?;
        self.stored_bytes.update(|stored| stored + bytes.len() as u64);
        if bytes.starts_with(GZIP_MAGIC) {
            return self.unpack(MultiGzDecoder::new(bytes), "gzip").map(Cow::Owned);
        }
        self.unpacked_bytes.update(|unpacked| unpacked + bytes.len() as u64);
        if self.unpacked_bytes.get() > MAX_FILE_BYTES {
            let cause = format!("the model's files are over the limit of {} GiB", MAX_FILE_BYTES >> 30);
            return Err(self.abandon(Error::limit(cause)));
        }
        Ok(Cow::Borrowed(bytes))
    }

    /// All that `decoder` gives from bytes that were admitted.
    pub fn unpack(&self, decoder: impl Read, packing: &str) -> Result<Vec<u8>> {
        let limit = allowed_size(self.stored_bytes.get()).min(MAX_FILE_BYTES);
        let mut bytes = Vec::new();
        let outcome = decoder.take(limit.saturating_sub(self.unpacked_bytes.get()) + 1).read_to_end(&mut bytes);
        self.unpacked_bytes.update(|unpacked| unpacked + bytes.len() as u64);
        if self.unpacked_bytes.get() > limit {
            let cause = format!("the model unpacks to more than {} MiB, the limit for its packed size", limit >> 20);
            return Err(self.abandon(Error::limit(cause)));
        }
        outcome.map_err(|error| Error::invalid(format!("the {packing} data is damaged or cut short: {error}")))?;
        Ok(bytes)
    }

    /// Accounts for work that is about to be done.
    pub fn spend(&self, steps: usize) -> Result<()> {
        self.progress.advance(steps).map_err(|stopped| self.abandon(stopped))?;
        self.steps.update(|spent| spent.saturating_add(steps as u64));
        let allowed = BASE_STEPS + STEPS_PER_BYTE * self.unpacked_bytes.get();
        if self.steps.get() <= allowed {
            return Ok(());
        }
        Err(self.abandon(Error::limit(format!(
            "the model expands to more than {allowed} control points and references, the limit for its size"
        ))))
    }

    /// Marks `error` as one that must not be passed over.
    pub fn abandon(&self, error: Error) -> Error {
        self.abandoned.set(true);
        error
    }

    pub fn is_abandoned(&self) -> bool {
        self.abandoned.get()
    }
}
