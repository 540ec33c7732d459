//! STEP (ISO 10303-21) with the geometry, topology and assemblies of AP203, AP214 and AP242.
//!
//! The file is indexed once, and an entity is parsed only when a shape refers to it. The `step-io`
//! crate is not used: it builds every entity of the schema, styles and annotations included, from
//! 200,000 generated lines that take minutes to compile, and its conversion of analytic faces leaves
//! some out. The syntax that is needed here is far smaller than the geometry, which would have to
//! be written in any case.

mod contexts;
mod curves;
mod densities;
mod documents;
mod edges;
mod file;
mod geometry;
mod items;
mod levels;
mod meshes;
mod paint;
mod placing;
mod points;
mod read;
mod record;
mod representations;
mod shapes;
mod sharing;
mod solids;
mod splines;
mod standing;
mod statements;
mod strings;
mod structure;
mod styles;
mod surfaces;
mod syntax;
mod tessellated;
mod ties;
mod units;

pub(super) use read::{outline, read};
