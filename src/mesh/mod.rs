//! Watertight triangle meshes of trimmed faces, within a tolerance that is proved.
//!
//! ```
//! use hodograph::mesh::MeshOptions;
//! use hodograph::model::Model;
//! use hodograph::{Knots, NurbsSurface};
//!
//! let line = Knots::new(1, [0.0, 0.0, 1.0, 1.0])?;
//! let corners = [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 1.]];
//! let model = Model::of_surfaces("saddle", [NurbsSurface::polynomial([line.clone(), line], corners)?])?;
//! let mesh = model.mesh(&MeshOptions::default().tolerance(0.01))?;
//! assert!(mesh.faults().is_empty() && mesh.parts()[0].faces()[0].error() <= 0.01);
//! # Ok::<(), hodograph::Error>(())
//! ```

// docs/mesher.md follows one face through these files, and explains their words. A constant that is called a
// heuristic is a choice and not derived: it changes which triangles are made, and never whether their bounds hold.

mod apart;
mod bound;
mod budget;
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
#[cfg(feature = "formats")]
mod unmerge;

pub(crate) use diagonal::extent;
#[cfg(feature = "formats")]
pub(crate) use diagonal::outermost;
pub use options::MeshOptions;
pub use output::{FaceMesh, Mesh, PartMesh};
#[cfg(feature = "formats")]
pub(crate) use {face::bits, placing::Placing, rounded::Rounded};
