//! The limits that keep a small file from asking for unbounded time or memory.
//! `docs/formats.md` lists them for users, with those on a model's size, which `model` keeps.

/// The most bytes of one model's files, after unpacking.
pub(super) const MAX_FILE_BYTES: u64 = 2 << 30;

/// A gzip or ZIP file may unpack to this many times its size. CAD text packs 3 to 10 times.
const MAX_PACKING_RATIO: u64 = 200;

/// The size to which such a file may unpack whatever the ratio.
const ALWAYS_UNPACKED_BYTES: u64 = 64 << 20;

/// The most bytes that `packed` bytes may unpack to.
pub(super) fn allowed_size(packed: u64) -> u64 {
    packed.saturating_mul(MAX_PACKING_RATIO).max(ALWAYS_UNPACKED_BYTES)
}

/// The steps of work that any model may take. A step is one Bézier control point made or one
/// reference followed. Shared entities let a file describe far more than its size suggests.
pub(super) const BASE_STEPS: u64 = 1 << 24;

/// The further steps allowed for each byte of its files.
pub(super) const STEPS_PER_BYTE: u64 = 16;

/// The deepest nesting of entities defined by other entities, and of lists.
#[cfg(feature = "cad")]
pub(super) const MAX_NESTING: usize = 64;

/// The most files and folders that are listed in the search for an assembly's other files.
#[cfg(feature = "cad")]
pub(super) const MAX_LISTED_FILES: usize = 200_000;
