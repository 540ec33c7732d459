//! Meshing the faces of one body, in rounds. A face that needs more samples of an edge asks for them, and the faces
//! along that edge are done again. Each round depends only on the one before, so threads change nothing.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::face::{Job, Refiner, Setback, Sheet};
use super::options::Limits;
use super::polyline::{Polyline, Split};
use crate::brep::{Body, SurfaceKind};
use crate::monitor::{Monitor, Steps};

/// How often a face may ask. Each time halves the chords in question.
const MOST_REQUESTS: usize = 10;

/// The triangles of all bodies so far, and the most that there may be.
pub(super) struct Allowance<'a> {
    pub most: usize,
    pub used: AtomicUsize,
    pub monitor: &'a Monitor,
    pub steps: Steps,
}

/// Each face's triangles or fault, unless there are too many or the work is stopped.
pub(super) fn mesh_body(
    body: &Body,
    limits: Limits,
    allowance: &Allowance,
) -> Option<Vec<Result<Sheet, &'static str>>> {
    let mut lines: Vec<_> =
        body.edges.par_iter().with_min_len(64).map(|edge| Polyline::new(body, edge, limits)).collect();
    let mut sheets: Vec<_> = body.faces.iter().map(|_| Err("its loops bound nothing")).collect();
    let mut is_stale: Vec<_> = body.faces.iter().map(|face| face.fault.is_none()).collect();
    let (mut requests, mut is_asking) = (vec![0; body.faces.len()], vec![false; body.faces.len()]);
    let mut paused: Vec<Option<Box<Refiner>>> = body.faces.iter().map(|_| None).collect();
    let mut is_counted = vec![false; body.faces.len()];
    allowance.steps.advance(is_stale.iter().filter(|is_stale| !**is_stale).count()).ok()?;

    // Splines are the likeliest to ask and the dearest to do again, so they are asked before any is begun.
    let splines =
        (0..body.faces.len()).into_par_iter().filter(|&k| is_stale[k] && body.faces[k].surface.analytic.is_none());
    let splits = splines.flat_map_iter(|index| job_of(body, index, &lines, limits, allowance, true).splits()).collect();
    split_edges(body, &mut lines, splits);

    loop {
        // A face that has asked may do so again, so its neighbours wait for it. Planes seldom ask, and wait for the rest.
        let rank = |k: usize| if is_asking[k] { 0 } else { 1 + u8::from(body.faces[k].kind() == SurfaceKind::Plane) };
        let stale = || (0..is_stale.len()).filter(|&k| is_stale[k]);
        let Some(first) = stale().map(rank).min() else { break };
        let due: Vec<_> = stale().filter(|&k| rank(k) == first).collect();
        let mut resumed: Vec<_> = due.iter().map(|&k| paused[k].take()).collect();
        let count = |sheet: &Result<Sheet, _>| sheet.as_ref().map_or(0, |sheet| sheet.triangles.len());
        let this_round = AtomicUsize::new(0);
        let run = |(&index, paused): (&usize, &mut _)| {
            if this_round.load(Relaxed) > allowance.most || allowance.used.load(Relaxed) > allowance.most {
                return Err(Setback::TooMany);
            }
            let result = job_of(body, index, &lines, limits, allowance, requests[index] < MOST_REQUESTS).run(paused);
            this_round.fetch_add(count(&result), Relaxed);
            if !is_counted[index] && matches!(result, Ok(_) | Err(Setback::Fault(_))) {
                allowance.steps.advance(1).map_err(|_| Setback::Stopped)?;
            }
            result
        };
        let (results, mut splits): (Vec<_>, _) = (due.par_iter().zip(&mut resumed).map(run).collect(), Vec::new());
        for ((index, result), refiner) in due.into_iter().zip(results).zip(resumed) {
            is_asking[index] = matches!(result, Err(Setback::Splits(_)));
            is_counted[index] |= !is_asking[index];
            (is_stale[index], paused[index]) = (is_asking[index], refiner);
            match result {
                Ok(sheet) => sheets[index] = Ok(sheet),
                Err(Setback::Fault(fault)) => sheets[index] = Err(fault),
                Err(Setback::TooMany | Setback::Stopped) => return None,
                Err(Setback::Splits(mut wanted)) => {
                    requests[index] += 1;
                    splits.append(&mut wanted);
                }
            }
        }
        for face in split_edges(body, &mut lines, splits).into_iter().flat_map(|edge| &body.edges[edge].faces) {
            is_stale[*face] = body.faces[*face].fault.is_none();
        }
    }
    let total = sheets.iter().flatten().map(|sheet| sheet.triangles.len()).sum::<usize>();
    (allowance.used.fetch_add(total, Relaxed) + total <= allowance.most).then_some(sheets)
}

fn job_of<'a, 'b>(
    body: &'a Body,
    index: usize,
    lines: &'b [Polyline],
    limits: Limits,
    allowance: &Allowance<'b>,
    may_split: bool,
) -> Job<'a, 'b> {
    Job {
        body,
        face: &body.faces[index],
        lines,
        limits,
        max_triangles: allowance.most,
        may_split,
        monitor: allowance.monitor,
    }
}

/// Gives the edges that have changed.
fn split_edges(body: &Body, lines: &mut [Polyline], mut splits: Vec<Split>) -> Vec<usize> {
    splits.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.t.total_cmp(&b.t)));
    let changed = splits
        .chunk_by(|a, b| a.edge == b.edge)
        .filter(|own| lines[own[0].edge].split(&body.edges[own[0].edge].path, own));
    changed.map(|own| own[0].edge).collect()
}
