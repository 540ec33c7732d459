//! The boundary representation of a part: solids, shells, faces, loops, and shared edges and vertices.
//!
//! Each part of a [built](crate::model::ModelBuilder) model has a [`Body`], as does each of a file that is read with
//! `ReadOptions::faces`.
//!
//! ```
//! use hodograph::model::Model;
//! use hodograph::{Knots, NurbsSurface};
//!
//! let line = Knots::new(1, [0.0, 0.0, 1.0, 1.0])?;
//! let corners = [[0.0, 0.0, 0.0], [0.0, 2.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0]];
//! let model = Model::of_surfaces("square", [NurbsSurface::polynomial([line.clone(), line], corners)?])?;
//! let body = model.parts()[0].body().unwrap();
//! let face = &body.faces()[0];
//! assert!((face.area() - 4.0).abs() < 1e-9 && face.contains(0.5, 0.5));
//! assert_eq!(body.free_edge_count(), 4);
//! # Ok::<(), hodograph::Error>(())
//! ```

mod body;
mod boundary;
mod bounded;
mod budget;
mod build;
mod cells;
mod closing;
mod cover;
#[cfg(feature = "cad")]
pub(crate) mod define;
mod draft;
mod face;
mod loops;
mod measure;
mod outline;
mod overturn;
mod path;
mod path_index;
#[cfg(feature = "cad")]
mod path_part;
mod path_passage;
mod projection;
mod sampling;
mod segment;
#[cfg(feature = "formats")]
mod shape;
mod stray_seams;
mod surface;
mod topology;
mod trim;

pub use body::{Body, Edge, Shell, Solid};
pub(crate) use boundary::{Boundary, BoundaryEdge, BoundaryLoop};
pub(crate) use budget::Budget;
pub(crate) use cover::Cover;
pub(crate) use draft::{Draft, FaceDraft, ShellDraft};
pub use face::Face;
pub use loops::{Coedge, Loop, Trim};
#[cfg(feature = "gpu")]
pub(crate) use loops::{FinerBoundary, Parabola};
#[cfg(feature = "formats")]
pub(crate) use measure::Bulk;
pub use measure::{NearestPoint, PlacedFace};
#[cfg(feature = "cad")]
use outline::lift;
pub(crate) use path::Path;
pub(crate) use path_index::PathIndex;
pub use sampling::{BorderSample, FaceSample};
pub(crate) use segment::Segment;
#[cfg(feature = "formats")]
pub(crate) use shape::Shape;
pub use surface::SurfaceKind;
#[cfg(feature = "formats")]
pub(crate) use surface::patch_jet;
pub(crate) use surface::{Analytic, Jet, Pole, Surface, fraction_at};
#[cfg(feature = "cad")]
pub(crate) use topology::{Groups, Sketch, covers_of_other_sides, must_turn};
pub use trim::Trimming;
