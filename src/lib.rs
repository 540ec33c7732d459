//! Guaranteed bounds on the tangents, normals and speed of rational Bézier and NURBS curves and patches,
//! for millions at a time, on the GPU or the CPU. Also their hodographs, normal nets and curvature.
//!
//! ```
//! use hodograph::{Backend, Engine, Outputs, Patch};
//!
//! // A quarter of a cylinder.
//! let points = [[1., 0., 0.], [1., 0., 5.], [1., 1., 0.], [1., 1., 5.], [0., 1., 0.], [0., 1., 5.]];
//! let w = 0.5f64.sqrt();
//! let patch = Patch::from_cartesian([2, 1], points, [1., 1., w, w, 1., 1.])?;
//!
//! let analysis = Engine::new(Backend::Auto)?.analyze(&[patch], Outputs::BOUNDS)?;
//! let cone = analysis.get(0).and_then(|bounds| bounds.normal_cone()).unwrap();
//! assert!((45.0..45.01).contains(&cone.half_angle().to_degrees()));
//! # Ok::<(), hodograph::Error>(())
//! ```
//!
//! - The module `jobs` has all that the command does, each in one call, from files or geometry to named columns.
//! - Geometry is a [`Curve`] or [`Patch`], or the [`Piece`]s of a [`NurbsCurve`], a [`NurbsSurface`] or a file.
//! - An [`Engine`] works on batches of those, or on a [`FlatBatch`] of bare points. [`Bounds`] states the guarantee.
//! - A [`model`] has parts, their trimmed faces in [`brep`], and their [`mesh`]. A [`Monitor`] watches and stops long work.
//! - A [`scene`] is a model prepared for signed distances, rays and drawing.
//! - [`render`] has cameras, culling and tessellation rates, and [`reference`](mod@reference) the papers' equations one by one.
//!
//! | Cargo feature, all on by default | what it adds |
//! |---|---|
//! | `gpu` | [`Backend::Gpu`], the module `gpu`, recording on the caller's device, and `wgpu` itself |
//! | `formats` | the module `formats`, for .bpt, Newell, geomdl JSON, .npy and free-form OBJ, and the module `jobs` |
//! | `cad` | STEP and IGES in that module |
//! | `cli` | the `hodograph` command |

mod batch;
mod bernstein;
pub mod brep;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
mod cpu;
mod engine;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod geometry;
#[cfg(feature = "gpu")]
pub mod gpu;
mod interrupt;
#[cfg(feature = "formats")]
pub mod jobs;
pub mod mesh;
pub mod model;
mod monitor;
mod query;
pub mod reference;
pub mod render;
pub mod scene;
#[cfg(feature = "formats")]
mod table;

pub use batch::{
    Analysis, Bounds, ControlPoint, Curvatures, FlatBatch, NetColumn, NormalRoute, Outputs, Request, Sample, Stats,
    Timings,
};
pub use bytemuck;
pub use engine::{Answers, Backend, Engine, FlatFaces, Pair, Pairing, Pairs, Refined, Refinement, Verdict};
pub use error::{Error, ErrorKind, Result};
pub use geometry::{
    Aabb, Bezier, Cone, Curve, Facing, Knots, MAX_DEGREE, Net, NurbsCurve, NurbsSurface, Parameter, Patch, Piece,
    Source,
};
pub use glam;
pub use interrupt::Interrupt;
pub use monitor::{Monitor, Progress, Stage};
pub use query::{CurvePoint, SurfacePoint};
#[cfg(feature = "gpu")]
pub use wgpu;

/// The manual's examples are tests too.
#[cfg(all(doctest, feature = "gpu", feature = "cad"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/drawing.md")]
#[doc = include_str!("../docs/faces.md")]
#[doc = include_str!("../docs/jobs.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/making.md")]
#[doc = include_str!("../docs/mesher.md")]
#[doc = include_str!("../docs/queries.md")]
#[doc = include_str!("../docs/renderers.md")]
struct Manual;
