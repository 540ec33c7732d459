//! Meshing the faces of one body, in rounds.
//!
//! A face that needs more samples of an edge requests them, and the faces along that edge are done again. Each round
//! depends only on the one before, so threads change nothing. More rounds follow while a solid's triangles cross.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::apart::{Meshed, SolidMesh};
use super::face::{FaceMesher, FaceResult, Kept, Unfinished};
use super::options::{Limits, MeshOptions};
use super::polyline::{Polyline, SplitRequest};
use crate::brep::{Body, Face, SurfaceKind};
use crate::monitor::Steps;

/// Most requests halve a chord, so these leave a thousandth of it. A face then makes do, and is reported if it fails.
const MOST_REQUESTS: usize = 10;
/// With a limit on the sides it has this many more, since each halving for shape may call for one beside it.
const REQUESTS_FOR_SHAPE: usize = 30;
/// Each time that crossing triangles are refined, their distance from the faces falls to about a quarter. A dozen times
/// would take it from the solid's size to its noise, and the rest are for crossings that refining brings about nearby.
const MOST_PARTINGS: usize = 40;
/// A face that has used up its requests gets this many more each time.
const REQUESTS_IN_A_PARTING: usize = 3;
/// Parting stops once a body has this many times its first triangles, and the spare ones. One more round could multiply
/// them by as much again, which must be within the options' room.
const GROWTH: usize = 4;
const SPARE_TRIANGLES: usize = 2_000_000;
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
    kept: Kept<'a>,
    /// Which of its triangles have been searched for crossings, and the sides that it must halve to be rid of them.
    is_searched: Vec<bool>,
    halved: FxHashSet<u64>,
}

impl<'a> FaceState<'a> {
    fn new(face: &'a Face) -> Self {
        let (is_stale, halved) = (face.fault.is_none(), FxHashSet::default());
        Self {
            face,
            result: None,
            is_stale,
            requests: 0,
            is_requesting: false,
            kept: Kept::default(),
            is_searched: Vec::new(),
            halved,
        }
    }

    fn meshed(&self) -> Option<Meshed<'_>> {
        Some(Meshed { face: self.face, own: self.result.as_ref()?.as_ref().ok()?, is_searched: &self.is_searched })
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
        let result = match mesher.run(&mut self.kept) {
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
        if let (Some(Ok(old)), Ok(new)) = (&self.result, &result) {
            self.is_searched.truncate(new.triangles.len());
            self.is_searched.iter_mut().zip(0..).for_each(|(own, k)| *own &= old.corners(k) == new.corners(k));
        } else {
            self.is_searched.clear();
        }
        if self.result.replace(result).is_none() {
            faces.advance(1).ok()?;
        }
        Some(Vec::new())
    }
}

/// Each face's triangles or fault, and what is known of each solid's.
pub(super) struct BodyMesh {
    pub faces: Vec<FaceResult>,
    pub solids: Vec<SolidMesh>,
    pub edges: Vec<Vec<DVec3>>,
}

struct Rounds<'a, 'b> {
    body: &'a Body,
    limits: Limits,
    options: &'b MeshOptions,
    totals: &'b Totals,
    polylines: Vec<Polyline>,
    states: Vec<FaceState<'a>>,
}

/// Gives nothing if there are too many triangles or the work is stopped.
pub(super) fn mesh_body(body: &Body, limits: Limits, options: &MeshOptions, totals: &Totals) -> Option<BodyMesh> {
    let edges = body.edges.par_iter().with_min_len(EDGES_IN_A_TASK);
    let mut polylines: Vec<_> = edges.map(|edge| Polyline::new(body, edge, limits)).collect();
    let mut states: Vec<_> = body.faces.iter().map(FaceState::new).collect();
    // A face whose loops have a fault is never begun.
    totals.faces.advance(states.iter().filter(|state| !state.is_stale).count()).ok()?;

    // Splines are the likeliest to need samples and the dearest to do again, so they request theirs first.
    let splines = states.par_iter_mut().filter(|state| state.is_stale && state.face.surface.analytic.is_none());
    let halved = &FxHashSet::default();
    let mesher = |face| FaceMesher { body, face, polylines: &polylines, limits, options, may_request: true, halved };
    let requests = splines.flat_map_iter(|state| mesher(state.face).boundary_requests(&mut state.kept)).collect();
    split_edges(body, &mut polylines, requests);

    let mut rounds = Rounds { body, limits, options, totals, polylines, states };
    rounds.settle()?;
    let (solids, count) = (rounds.part()?, rounds.triangles());
    let faces = rounds.states.into_iter().map(|own| own.result.unwrap_or(Err("its loops bound nothing"))).collect();
    let edges = rounds.polylines.iter().map(|own| own.samples.iter().map(|sample| sample.point).collect()).collect();
    (totals.triangles.fetch_add(count, Relaxed) + count <= options.room()).then_some(BodyMesh { faces, solids, edges })
}

impl Rounds<'_, '_> {
    fn triangles(&self) -> usize {
        self.states.iter().filter_map(FaceState::meshed).map(|meshed| meshed.own.triangles.len()).sum()
    }

    /// Meshes the faces until none is stale.
    fn settle(&mut self) -> Option<()> {
        let Self { body, limits, options, totals, .. } = *self;
        while let Some(first) = self.states.iter().filter_map(FaceState::rank).min() {
            let due: Vec<_> = self.states.iter_mut().filter(|state| state.rank() == Some(first)).collect();
            let (this_round, polylines) = (AtomicUsize::new(0), &self.polylines);
            let requests = due.into_par_iter().map(|state| {
                if this_round.load(Relaxed).max(totals.triangles.load(Relaxed)) > options.room() {
                    return None;
                }
                let (face, may_request) = (state.face, state.requests < most_requests(&limits));
                let halved = std::mem::take(&mut state.halved);
                let mesher = FaceMesher { body, face, polylines, limits, options, may_request, halved: &halved };
                let requests = state.advance(&mesher, &this_round, &totals.faces);
                state.halved = halved;
                requests
            });
            let requests = requests.collect::<Option<Vec<_>>>()?.concat();
            self.grant(requests);
        }
        Some(())
    }

    fn grant(&mut self, requests: Vec<SplitRequest>) {
        let (body, edges) = (self.body, split_edges(self.body, &mut self.polylines, requests));
        for &face in edges.into_iter().flat_map(|edge| &body.edges[edge].faces) {
            self.states[face].is_stale = body.faces[face].fault.is_none();
        }
    }

    /// Refines where a solid's triangles cross or crowd a side, until none does or there is no room for more.
    fn part(&mut self) -> Option<Vec<SolidMesh>> {
        let (body, limits, mut solids) = (self.body, self.limits, SolidMesh::all(self.body));
        let most = (GROWTH * self.triangles() + SPARE_TRIANGLES).min(self.options.room() / GROWTH);
        for round in 0.. {
            let meshes: Vec<_> = self.states.iter().map(FaceState::meshed).collect();
            let mut remedies: Vec<_> = solids.par_iter_mut().map(|own| own.look(body, &meshes, &limits)).collect();
            remedies.retain(|own| !own.is_empty());
            if remedies.is_empty() || round == MOST_PARTINGS || self.triangles() > most {
                break;
            }
            for state in &mut self.states {
                state.is_searched = vec![true; state.meshed().map_or(0, |meshed| meshed.own.triangles.len())];
            }
            for &[face, triangle] in remedies.iter().flat_map(|own| &own.blamed) {
                self.states[face as usize].is_searched[triangle as usize] = false;
            }
            for &(face, key) in remedies.iter().flat_map(|own| &own.sides) {
                self.states[face].halved.insert(key);
                self.states[face].is_stale = true;
            }
            self.grant(remedies.into_iter().flat_map(|own| own.samples).collect());
            for state in self.states.iter_mut().filter(|state| state.is_stale) {
                state.requests = state.requests.min(most_requests(&limits) - REQUESTS_IN_A_PARTING);
            }
            self.settle()?;
        }
        Some(solids)
    }
}

fn most_requests(limits: &Limits) -> usize {
    MOST_REQUESTS + limits.longest.map_or(0, |_| REQUESTS_FOR_SHAPE)
}

/// Gives the edges that have changed.
fn split_edges(body: &Body, polylines: &mut [Polyline], mut requests: Vec<SplitRequest>) -> Vec<usize> {
    requests.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.t.total_cmp(&b.t)));
    let by_edge = requests.chunk_by(|a, b| a.edge == b.edge).map(|own| (own[0].edge, own));
    by_edge.filter_map(|(edge, own)| polylines[edge].split(&body.edges[edge].path, own).then_some(edge)).collect()
}
