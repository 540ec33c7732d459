//! What a user asks for, each in one call: options in, and named columns out. The command and the Python package are
//! these jobs, with their arguments and results converted.
//!
//! ```
//! use hodograph::jobs::{FacesJob, Input, Job};
//! use hodograph::{Backend, Engine, NurbsSurface, Knots};
//!
//! let knots = Knots::new(1, [0., 0., 1., 1.])?;
//! let corners = [[0., 0., 0.], [0., 2., 0.], [3., 0., 0.], [3., 2., 0.]];
//! let sheet = NurbsSurface::polynomial([knots.clone(), knots], corners)?;
//!
//! let done = FacesJob::default().run(&Engine::new(Backend::Cpu)?, &Input::new().surface(&sheet))?;
//! assert!((done.rows.column("area")?.values::<f64>()?[0] - 6.0).abs() < 1e-9);
//! assert!(done.tally.is_complete() && done.summary.free_edges == 4);
//! # Ok::<(), hodograph::Error>(())
//! ```
//!
//! | job | a row for each |
//! |---|---|
//! | [`AnalyzeJob`] | Bézier piece, with its bounds and nets |
//! | [`CurvatureJob`] | sample of a grid on each piece |
//! | [`FacesJob`] | trimmed face at each placement, and its draft, radii and thickness |
//! | [`SolidsJob`] | solid at each placement, with its volume, mass and inertia |
//! | [`ClearanceJob`] | pair of solids that are near, touch or clash |
//! | [`GridsJob`] | trimmed face, with a grid for learning |
//! | [`PairsJob`] | pair of parts of two models that may meet |
//! | [`DistanceJob`] | point, with its signed distance from a model |
//! | [`RaysJob`] | ray, with its first hit |
//! | [`MeshJob`] | face, vertex and triangle of a mesh |
//! | [`RenderJob`] | pixel of a picture |
//! | [`InfoJob`] | model, though as an [`Info`] and in no table |
//!
//! A job reports to its engine's [monitor](crate::Engine::with_monitor), which can stop it. A mesh needs no engine, and
//! has [that of its options](crate::mesh::MeshOptions::monitor).

mod analyze;
mod analyze_results;
mod analyze_summary;
mod batch;
mod clearance;
mod curvature;
mod face_rows;
mod faces;
mod faces_summary;
mod feeder;
mod grids;
mod in_order;
mod info;
mod input;
mod job;
mod labels;
mod mesh;
mod mesh_summary;
mod meshed;
mod models;
mod nets;
mod page;
mod pairs;
mod queries;
mod query_rows;
mod render;
mod solid_labels;
mod solids;
mod tally;

pub use analyze::AnalyzeJob;
pub use analyze_summary::{AnalyzeSummary, ConeCounts, ListedPiece};
pub use clearance::{ClearanceJob, ClearanceSummary};
pub use curvature::{CurvatureJob, CurvatureSummary};
pub use faces::FacesJob;
pub use faces_summary::{FacesSummary, Least};
pub use grids::{GridsJob, GridsSummary};
pub use info::{Info, InfoJob};
pub use input::{Input, Notice};
pub use job::{Job, Outcome};
#[cfg(feature = "cli")]
pub(crate) use mesh::Ended;
pub use mesh::MeshJob;
pub use mesh_summary::MeshSummary;
pub use meshed::{MeshTables, Meshed};
pub use pairs::{PairsJob, PairsSummary};
pub use queries::{DistanceJob, RaysJob};
pub use query_rows::QuerySummary;
pub use render::{RenderJob, Rendered};
pub use solids::{SolidsJob, SolidsSummary};
pub use tally::{ReadFile, Tally};

pub use crate::table::{Cells, Column, Table};
