//! Meshing the faces of one body, in rounds.
//!
//! A face that needs more samples of an edge requests them, and the faces along that edge are done again. Each round
//! depends only on the one before, so threads change nothing.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::face::{FaceMesher, FaceResult, Refiner, Unfinished};
use super::options::{Limits, MeshOptions};
use super::polyline::{Polyline, SplitRequest};
use crate::brep::{Body, Face, SurfaceKind};
use crate::monitor::Steps;

/// Most requests halve a chord, so these leave a thousandth of it. A face then makes do, and is reported if it fails.
const MOST_REQUESTS: usize = 10;
/// Most edges are lines and circles, which are too quick to be worth a task each.
const EDGES_IN_A_TASK: usize = 64;

/// The triangles and the faces of all bodies so far.
pub(super) struct Totals {
    pub triangles: AtomicUsize,
    pub faces: Steps,
}

struct FaceState<'a> {
    face: &'a Face,
    result: Option<FaceResult>,
    /// Whether it has yet to be meshed with its edges' present samples.
    is_stale: bool,
    /// In how many rounds it has requested samples, and whether it did so in its last.
    requests: usize,
    is_requesting: bool,
    paused: Option<Box<Refiner<'a>>>,
}

impl<'a> FaceState<'a> {
    fn new(face: &'a Face) -> Self {
        Self { face, result: None, is_stale: face.fault.is_none(), requests: 0, is_requesting: false, paused: None }
    }

    /// A face that has made a request may do so again, so its neighbours wait. Planes seldom do, and wait for the rest.
    fn rank(&self) -> Option<(bool, bool)> {
        self.is_stale.then(|| (!self.is_requesting, !self.is_requesting && self.face.kind() == SurfaceKind::Plane))
    }

    /// Meshes the face, or gives its requests. Gives nothing if the whole mesh is to be given up.
    fn advance(
        &mut self,
        mesher: &FaceMesher<'a, '_>,
        this_round: &AtomicUsize,
        faces: &Steps,
    ) -> Option<Vec<SplitRequest>> {
        let result = match mesher.run(&mut self.paused) {
            Ok(own) => Ok(own),
            Err(Unfinished::Fault(fault)) => Err(fault),
            Err(Unfinished::TooManyTriangles | Unfinished::Stopped) => return None,
            Err(Unfinished::NeedsSamples(requests)) => {
                (self.requests, self.is_requesting) = (self.requests + 1, true);
                return Some(requests);
            }
        };
        this_round.fetch_add(result.as_ref().map_or(0, |own| own.triangles.len()), Relaxed);
        (self.is_stale, self.is_requesting) = (false, false);
        if self.result.replace(result).is_none() {
            faces.advance(1).ok()?;
        }
        Some(Vec::new())
    }
}

/// Each face's triangles or fault, unless there are too many triangles or the work is stopped.
pub(super) fn mesh_body(
    body: &Body,
    limits: Limits,
    options: &MeshOptions,
    totals: &Totals,
) -> Option<Vec<FaceResult>> {
    let edges = body.edges.par_iter().with_min_len(EDGES_IN_A_TASK);
    let mut polylines: Vec<_> = edges.map(|edge| Polyline::new(body, edge, limits)).collect();
    let mut states: Vec<_> = body.faces.iter().map(FaceState::new).collect();
    // A face whose loops have a fault is never begun.
    totals.faces.advance(states.iter().filter(|state| !state.is_stale).count()).ok()?;

    // Splines are the likeliest to need samples and the dearest to do again, so they request theirs first.
    let splines = body.faces.par_iter().filter(|face| face.fault.is_none() && face.surface.analytic.is_none());
    let mesher = |face| FaceMesher { body, face, polylines: &polylines, limits, options, may_request: true };
    let requests = splines.flat_map_iter(|face| mesher(face).boundary_requests()).collect();
    split_edges(body, &mut polylines, requests);

    while let Some(first) = states.iter().filter_map(FaceState::rank).min() {
        let due: Vec<_> = states.iter_mut().filter(|state| state.rank() == Some(first)).collect();
        let this_round = AtomicUsize::new(0);
        let requests = due.into_par_iter().map(|state| {
            if this_round.load(Relaxed).max(totals.triangles.load(Relaxed)) > options.max_triangles {
                return None;
            }
            let (face, may_request) = (state.face, state.requests < MOST_REQUESTS);
            let mesher = FaceMesher { body, face, polylines: &polylines, limits, options, may_request };
            state.advance(&mesher, &this_round, &totals.faces)
        });
        let requests = requests.collect::<Option<Vec<_>>>()?.concat();
        for &face in split_edges(body, &mut polylines, requests).into_iter().flat_map(|edge| &body.edges[edge].faces) {
            states[face].is_stale = body.faces[face].fault.is_none();
        }
    }
    let results: Vec<_> = states.into_iter().map(|own| own.result.unwrap_or(Err("its loops bound nothing"))).collect();
    let count = results.iter().flatten().map(|own| own.triangles.len()).sum::<usize>();
    (totals.triangles.fetch_add(count, Relaxed) + count <= options.max_triangles).then_some(results)
}

/// Gives the edges that have changed.
fn split_edges(body: &Body, polylines: &mut [Polyline], mut requests: Vec<SplitRequest>) -> Vec<usize> {
    requests.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.t.total_cmp(&b.t)));
    let by_edge = requests.chunk_by(|a, b| a.edge == b.edge).map(|own| (own[0].edge, own));
    by_edge.filter_map(|(edge, own)| polylines[edge].split(&body.edges[edge].path, own).then_some(edge)).collect()
}
