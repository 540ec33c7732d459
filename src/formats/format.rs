//! Telling formats apart.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::model::Model;
use crate::model::names::by_name;
use crate::{Error, Result};

/// A file format that can be read. It parses from the name that it displays, or from an extension without its dot.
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
        Self::of_extension(name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1)
    }

    fn of_extension(extension: &str) -> Option<Self> {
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

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Step, Self::Iges, Self::Obj, Self::Geomdl, Self::Bpt, Self::Newell, Self::Npy, Self::Npz];
        Self::of_extension(&name.to_ascii_lowercase()).map_or_else(|| by_name(name, "the format", &all), Ok)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bpt => "BPT",
            Self::Newell => "Newell patches",
            Self::Geomdl => "geomdl JSON",
            Self::Npy => "NumPy array",
            Self::Npz => "NumPy archive",
            Self::Obj => "OBJ",
            Self::Step => "STEP",
            Self::Iges => "IGES",
        })
    }
}
