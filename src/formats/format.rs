//! Telling formats apart.

use std::path::Path;

use crate::geometry::names::named;
use crate::model::Model;

/// A file format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Bézier patches as text, each with its degrees and points: `.bpt`.
    Bpt,
    /// Newell's bicubic patches, as indices into a list of points: `.newell`.
    Newell,
    /// The JSON of geomdl (NURBS-Python): `.json`.
    Geomdl,
    /// NumPy arrays of control nets: `.npy`.
    Npy,
    /// Wavefront free-form curves and surfaces: `.obj`.
    Obj,
    /// ISO 10303-21: `.step`, `.stp`, `.p21`, `.stpz`.
    Step,
    /// IGES: `.iges`, `.igs`.
    Iges,
    /// An archive of NumPy arrays: `.npz`.
    Npz,
}

impl Format {
    /// The format that the extension names, in any letter case and with or without a further `.gz`.
    /// The file is not opened.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
        let (_, extension) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
        Some(match extension {
            "bpt" => Self::Bpt,
            "newell" => Self::Newell,
            "json" => Self::Geomdl,
            "npy" => Self::Npy,
            "npz" => Self::Npz,
            "obj" => Self::Obj,
            "step" | "stp" | "p21" | "stpz" => Self::Step,
            "iges" | "igs" => Self::Iges,
            _ => return None,
        })
    }

    /// The format that a text appears to be in.
    pub(super) fn of_text(text: &str) -> Option<Self> {
        let mut lines = super::table::Table::new(text);
        let first = lines.next()?;
        let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.text.starts_with(prefix));
        if starts_with(&["ISO-10303-21"]) {
            Some(Self::Step)
        } else if starts_with(&["{"]) {
            Some(Self::Geomdl)
        } else if first.text.strip_suffix('1').is_some_and(|rest| rest.trim_end_matches([' ', '0']).ends_with('S')) {
            Some(Self::Iges)
        } else if starts_with(&["v ", "g ", "o ", "mtllib ", "cstype "]) {
            Some(Self::Obj)
        } else {
            first.integers::<1>("a count").ok()?;
            match lines.next()?.fields().count() {
                2 => Some(Self::Bpt),
                16 => Some(Self::Newell),
                _ => None,
            }
        }
    }
}

impl Model {
    /// The format that the file was read as, or `None` if the model is of no file.
    pub fn file_format(&self) -> Option<Format> {
        self.remarks.format.as_ref()?.parse().ok()
    }

    /// The same as [`file_format`](Self::file_format), but with [`Format::Npy`] for a model that is of no file.
    pub fn format(&self) -> Format {
        self.file_format().unwrap_or(Format::Npy)
    }
}

named!(
    Format,
    "format",
    Step = "STEP",
    Iges = "IGES",
    Obj = "OBJ",
    Geomdl = "geomdl JSON",
    Bpt = "BPT",
    Newell = "Newell patches",
    Npy = "NumPy array",
    Npz = "NumPy archive"
);
