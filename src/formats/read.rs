//! From a path or bytes to a model: the choice of reader.

use std::path::{Path, PathBuf};

use super::allowance::Allowance;
use super::contents::{Contents, load};
use super::foreign::advice;
use super::reading::Reading;
use super::{Format, ReadOptions, geomdl, npy, obj, patch_lists};
use crate::model::Model;
use crate::model::node::Node;
use crate::{Error, ErrorKind, Result};

/// Reads a whole file. The extension gives the format; failing that, the contents do.
///
/// A STEP assembly's other files are read too, if they are under this one's folder.
///
/// A face, curve or component that cannot be read does not fail the call: see [`Model::skipped`] and
/// [`Model::complete`]. A file with no usable geometry does. [`NpyReader`](super::NpyReader) reads an array without
/// holding all of it.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
    let (path, name) = (path.as_ref(), path.as_ref().to_string_lossy());
    load(path).and_then(|bytes| model(&name, Some(path), &bytes, options)).map_err(|error| error.in_file(&name))
}

/// Reads the contents of a file, as [`read`] does, but opens no other file. `name` gives the format and
/// [`Source::file`](crate::Source::file).
pub fn read_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Model> {
    model(name, None, bytes, options).map_err(|error| error.in_file(name))
}

/// The other files that [`read`] takes a STEP assembly's parts from, at any depth, as
/// [`Source::file`](crate::Source::file) names them. No geometry is read, and faults are left for `read` to report.
pub fn referenced_files(path: impl AsRef<Path>) -> Vec<PathBuf> {
    match path.as_ref() {
        // A pipe can be read only once.
        #[cfg(feature = "cad")]
        path if Format::of(path).is_none_or(|format| format == Format::Step) && path.is_file() => {
            super::linked::files(path).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

fn model(name: &str, path: Option<&Path>, bytes: &[u8], options: &ReadOptions) -> Result<Model> {
    let allowance = Allowance::new(&options.monitor);
    let reading = Reading::new(name, options, &allowance);
    let read = allowance.admit(bytes).and_then(|bytes| nodes(Contents::of(name, &bytes, &allowance)?, path, &reading));
    let read = read.map_err(|error| match advice(name).filter(|_| Format::of(name).is_none()) {
        Some(advice) if error.kind() == ErrorKind::Invalid => Error::invalid(format!("{error}; it may be {advice}")),
        _ => error,
    });
    // A reader that is stopped may have made some other fault of it.
    options.monitor.check()?;
    read.and_then(|(format, nodes)| reading.finish(format, nodes))
}

#[cfg_attr(not(feature = "cad"), expect(clippy::only_used_in_recursion))]
fn nodes(contents: Contents, path: Option<&Path>, reading: &Reading) -> Result<(Format, Vec<Node>)> {
    match contents {
        Contents::Array(bytes) => Ok((Format::Npy, npy::read(bytes, reading)?)),
        Contents::Text(format @ Format::Bpt, text) => Ok((format, patch_lists::read_bpt(&text, reading)?)),
        Contents::Text(format @ Format::Newell, text) => Ok((format, patch_lists::read_newell(&text, reading)?)),
        Contents::Text(format @ Format::Geomdl, text) => Ok((format, geomdl::read(&text, reading)?)),
        Contents::Text(format @ Format::Obj, text) => Ok((format, obj::read(&text, reading)?)),
        Contents::Archive(members) if members.iter().all(|member| Format::of(&member.name) == Some(Format::Npy)) => {
            Ok((Format::Npz, npy::read_archive(&members, reading)?))
        }
        Contents::Archive(members) if members.len() == 1 => {
            nodes(Contents::of_plain(&members[0].name, &members[0].bytes)?, path, reading)
        }
        #[cfg(feature = "cad")]
        contents => super::linked::read(contents, path, reading),
        #[cfg(not(feature = "cad"))]
        _ => Err(Error::invalid("reading STEP or IGES needs hodograph's `cad` feature, which this build lacks")),
    }
}
