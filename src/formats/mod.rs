//! Readers for curve and surface files: STEP, IGES, free-form OBJ, geomdl JSON, `.bpt`, Newell's
//! indexed patches, `.npy` and `.npz`, plain, gzipped or zipped.
//!
//! ```
//! use hodograph::formats::{ReadOptions, read_bytes};
//!
//! let saddle = "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n";
//! let model = read_bytes("saddle.bpt", saddle.as_bytes(), &ReadOptions::default())?;
//! assert!(model.skipped().is_empty());
//! assert_eq!(model.pieces().count(), 1);
//! # Ok::<(), hodograph::Error>(())
//! ```

mod allowance;
mod archive;
mod contents;
mod encoding;
mod find;
mod foreign;
mod format;
mod geomdl;
#[cfg(feature = "cad")]
mod iges;
mod limits;
#[cfg(feature = "cad")]
mod linked;
#[cfg(feature = "cad")]
mod lookup;
mod markup;
mod meshes;
mod npy;
mod obj;
mod obj_trims;
mod options;
mod patch_lists;
mod pictures;
mod points;
mod read;
mod reading;
mod recognise;
mod rows;
#[cfg(feature = "cad")]
mod step;
mod table;
mod text;

pub use encoding::NameEncoding;
pub use find::find_models;
#[cfg(feature = "cli")]
pub(crate) use foreign::advice;
pub use format::Format;
pub(crate) use markup::escaped;
pub use meshes::{MeshFile, MeshFormat, MeshWriter, Split, UpAxis, WrittenMesh};
pub use npy::{NpyBatch, NpyReader};
pub use options::ReadOptions;
pub(crate) use pictures::png;
pub(crate) use points::PointReader;
pub use read::{read, read_bytes, referenced_files};
pub use recognise::holds_model;
pub(crate) use {find::list_models, meshes::FOR_QUANTISING};

#[doc(no_inline)]
pub use crate::model::{LengthUnit, Model, Part};
pub use rows::{RowFormat, RowWriter};
