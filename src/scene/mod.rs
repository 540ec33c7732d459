//! A model prepared once for questions about points and rays, which are answered on its exact faces.
//!
//! ```
//! use hodograph::model::Model;
//! use hodograph::scene::Scene;
//! use hodograph::{Backend, Engine, Knots, NurbsSurface};
//!
//! let line = Knots::new(1, [0.0, 0.0, 1.0, 1.0])?;
//! let corners = [[0.0, 0.0, 0.0], [0.0, 2.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0]];
//! let scene = Scene::new(&Model::of_surfaces("square", [NurbsSurface::polynomial([line.clone(), line], corners)?])?)?;
//!
//! let found = Engine::new(Backend::Cpu)?.distances(&scene, &[[5.0, 1.0, 4.0]], &Default::default())?;
//! let nearest = found.rows[0].contact().unwrap();
//! assert!((nearest.distance - 5.0).abs() <= nearest.error && nearest.error <= found.tolerance);
//! # Ok::<(), hodograph::Error>(())
//! ```

mod answer;
mod ask;
mod build;
pub(crate) mod by_reference;
mod cast;
mod cell;
mod chart;
#[cfg(feature = "formats")]
pub(crate) mod checks;
#[cfg(feature = "formats")]
pub(crate) mod clearance;
mod closed;
#[cfg(feature = "gpu")]
pub(crate) mod drawn;
mod edges;
mod faces;
mod frame;
mod leaf;
#[cfg(feature = "formats")]
mod looks;
mod lump;
mod minorant;
mod nearest;
mod options;
mod prepared;
mod sighting;
#[cfg(test)]
mod tests;
#[cfg(feature = "formats")]
mod tiles;
mod tree;
mod walk;
#[cfg(feature = "gpu")]
mod words;

pub use answer::{Answer, Contact};
pub use options::QueryOptions;
pub use prepared::Scene;
#[cfg(feature = "gpu")]
pub(crate) use {prepared::Prepared, words::Words};
