//! Watertight triangle meshes of trimmed faces, within a tolerance that is proved.
//!
//! ```
//! use hodograph::formats::{ReadOptions, read_bytes};
//! use hodograph::mesh::MeshOptions;
//!
//! let saddle = "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n";
//! let model = read_bytes("saddle.bpt", saddle.as_bytes(), &ReadOptions::default().faces(true))?;
//! let mesh = model.mesh(&MeshOptions::default().tolerance(0.01))?;
//! assert!(mesh.faults().is_empty());
//! assert!(mesh.parts()[0].faces()[0].error() <= 0.01);
//! # Ok::<(), hodograph::Error>(())
//! ```

mod bound;
mod build;
mod check;
mod diagonal;
mod estimate;
mod face;
mod of_model;
mod options;
mod output;
mod placing;
mod polyline;
#[cfg(feature = "formats")]
mod rounded;
mod rounds;
mod spacing;

pub use options::MeshOptions;
pub use output::{FaceMesh, Mesh, PartMesh};
#[cfg(feature = "formats")]
pub(crate) use {placing::Placing, rounded::Rounded};
