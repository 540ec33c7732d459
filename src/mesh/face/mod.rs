//! From one face and its edges' samples to its triangles. `mesher` has the steps in order.

mod bridge;
mod chart;
mod creases;
mod criteria;
mod cut;
mod delaunay;
mod divide;
mod fold;
mod initial;
mod measure;
mod mesher;
mod metric;
mod node;
mod outcome;
mod overlap;
mod pcurves;
mod projection;
mod refine;
mod resample;
mod shape;
mod triangulation;

pub(super) use mesher::{FaceMesher, Kept};
pub(crate) use node::bits;
pub(super) use outcome::{FaceResult, FaceTriangles, Unfinished, mixed, point_key, side_key};
pub(super) use triangulation::segments_meet;
