//! From a path or bytes to a model: unpacking, decoding and the choice of reader.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::limits::MAX_FILE_BYTES;
use super::reading::Reading;
use super::{Format, Model, Part, ReadOptions, bpt, geomdl, gzip, newell, npy, npy_header, obj, text};
use crate::{Error, Result};

/// Reads a whole file. The extension gives the format; failing that, the contents do.
///
/// A face or curve that cannot be represented does not fail the call: see [`Model::skipped`].
/// A file with no usable geometry does. [`NpyReader`](super::NpyReader) reads an array without
/// holding all of it.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
    let name = path.as_ref().to_string_lossy();
    let bytes = load(path.as_ref()).map_err(|error| error.in_file(&name))?;
    read_bytes(&name, &bytes, options)
}

/// Reads the contents of a file, as [`read`] does. `name` gives the format and
/// [`Source::file`](crate::Source::file).
pub fn read_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Model> {
    let model = || {
        let bytes = gzip::unpacked(bytes)?;
        let reading = Reading::new(name, bytes.len(), options);
        let (format, parts) = parts(Format::of(name), &bytes, &reading)?;
        reading.finish(format, parts)
    };
    model().map_err(|error| error.in_file(name))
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

fn parts(named: Option<Format>, bytes: &[u8], reading: &Reading) -> Result<(Format, Vec<Part>)> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::invalid("this is a ZIP archive: unpack it first"));
    }
    if named == Some(Format::Npy) || bytes.starts_with(npy_header::MAGIC) {
        return Ok((Format::Npy, npy::read(bytes, reading)?));
    }
    let text = text::decode(bytes)?;
    if text.trim_start().is_empty() {
        return Err(Error::invalid("the file is empty"));
    }
    if text.starts_with("version https://git-lfs") {
        return Err(Error::invalid("this is a Git LFS pointer, not the model: fetch it with `git lfs pull`"));
    }
    let format = match (named, Format::of_text(&text)) {
        // Newell's files have no extension of their own, and are often given this one.
        (Some(Format::Bpt), Some(Format::Newell)) => Format::Newell,
        (Some(format), _) | (None, Some(format)) => format,
        (None, None) => {
            return Err(Error::invalid(
                "the format is not one that can be read: STEP, IGES, OBJ, geomdl JSON, .bpt, Newell patches or .npy",
            ));
        }
    };
    let parts = match format {
        Format::Bpt => bpt::read(&text, reading),
        Format::Newell => newell::read(&text, reading),
        Format::Geomdl => geomdl::read(&text, reading),
        Format::Npy => npy::read(bytes, reading),
        Format::Obj => obj::read(&text, reading),
        #[cfg(feature = "cad")]
        Format::Step => super::step::read(&text, reading),
        #[cfg(feature = "cad")]
        Format::Iges => super::iges::read(&text, reading),
        #[cfg(not(feature = "cad"))]
        Format::Step | Format::Iges => {
            Err(Error::invalid(format!("reading {format} needs hodograph's `cad` feature, which this build lacks")))
        }
    };
    Ok((format, parts?))
}
