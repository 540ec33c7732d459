//! The steps from a face to its triangles: chart, pcurves, seams, constrained triangulation and refinement.

use glam::DVec2;
use rustc_hash::FxHashSet;

use super::chart::{Chart, ChartKind};
use super::initial::triangulate;
use super::node::Ring;
use super::outcome::{FaceTriangles, Unfinished};
use super::pcurves::LoopMapper;
use super::refine::Refiner;
use super::triangulation::Triangulation;
use crate::brep::{Body, Face};
use crate::mesh::estimate::CurvatureSamples;
use crate::mesh::options::{Limits, MeshOptions};
use crate::mesh::polyline::{Polyline, SplitRequest};

/// Heuristics: refinement has run away once a face has `FEW` triangles, plus these multiples of its initial ones and of
/// those that its curvature accounts for. It is then begun again in a uniform metric, with `LAST_TRY` times the room.
const FEW: usize = 20_000;
const TIMES_INITIAL: usize = 30;
const TIMES_ESTIMATE: f64 = 20.0;
const LAST_TRY: usize = 4;
/// Heuristic: a thin tube whose triangles are well shaped has this many times more of them for each chord of its seam.
const TIMES_FOR_SHAPE: usize = 10;
/// A chart is stretched by at most 2 to this power, since spade refuses coordinates over 2²⁰¹.
const MOST_STRETCH: f64 = 60.0;

pub struct FaceMesher<'a, 'b> {
    pub body: &'a Body,
    pub face: &'a Face,
    pub polylines: &'b [Polyline],
    pub limits: Limits,
    pub options: &'b MeshOptions,
    /// Whether it may request more samples, or has to make do.
    pub may_request: bool,
    /// The keys of the sides that it must halve to keep clear of other triangles.
    pub halved: &'b FxHashSet<u64>,
}

/// What a face keeps from one run to the next.
#[derive(Default)]
pub struct Kept<'a> {
    mapped: Option<Box<Mapped<'a>>>,
    /// A refinement that has requested samples, or may be asked to halve more sides.
    paused: Option<Box<Refiner<'a>>>,
}

/// A face's loops in its chart.
struct Mapped<'a> {
    chart: Chart<'a>,
    rings: Vec<Ring>,
    /// How many samples its edges had, unless they were too few. Samples are only ever added.
    samples: Option<usize>,
}

impl<'a> FaceMesher<'a, '_> {
    /// Goes on with whatever is `kept` of an earlier run.
    pub fn run(&self, kept: &mut Kept<'a>) -> Result<FaceTriangles, Unfinished> {
        let own = self.attempt(false, kept)?;
        Ok(FaceTriangles { error: own.error + self.face.approximation(), ..own })
    }

    /// The samples that the surface needs along its edges.
    pub fn boundary_requests(&self, kept: &mut Kept<'a>) -> Vec<SplitRequest> {
        match self.map_loops(false, kept) {
            Ok(mapped) => kept.mapped = Some(Box::new(mapped)),
            Err(Unfinished::NeedsSamples(requests)) => return requests,
            Err(_) => {}
        }
        Vec::new()
    }

    /// The chart and the rings, if the edges' samples are enough for the surface.
    fn map_loops(&self, is_uniform: bool, kept: &mut Kept<'a>) -> Result<Mapped<'a>, Unfinished> {
        let Self { body, face, polylines, limits, may_request, .. } = *self;
        self.options.monitor.check().map_err(|_| Unfinished::Stopped)?;
        let samples = Some(face.coedges().map(|coedge| polylines[coedge.edge].samples.len()).sum());
        let earlier = match kept.mapped.take() {
            Some(earlier) if earlier.samples == samples => return Ok(*earlier),
            earlier => earlier.map(|own| own.chart.kind),
        };
        let limits = limits.less(face.approximation());
        let mut chart = Chart { is_uniform, may_request, ..Chart::new(face, polylines, limits) };
        // A spline's quadratics are dear, and do not depend on the samples.
        if let Some(kind @ ChartKind::Spline(_)) = earlier {
            chart.kind = kind;
        }
        let mut mapper = LoopMapper { chart: &mut chart, body, polylines, requests: Vec::new() };
        let rings = face.loops.iter().map(|own| mapper.ring(own)).filter(|ring| !ring.links.is_empty()).collect();
        mapper.chart.check_resolved().map_err(Unfinished::Fault)?;
        if let Err(unfinished) = self.request(mapper.requests) {
            kept.mapped = Some(Box::new(Mapped { chart, rings: Vec::new(), samples: None }));
            return Err(unfinished);
        }
        Ok(Mapped { chart, rings, samples })
    }

    /// The triangulation that has no Steiner points but those on seams.
    fn initial(&self, is_uniform: bool, kept: &mut Kept<'a>) -> Result<(Chart<'a>, Triangulation), Unfinished> {
        let Mapped { mut chart, rings, .. } = self.map_loops(is_uniform, kept)?;
        let scale = scale(&chart, &rings);
        let rings = chart.cut_open(rings, scale).map_err(Unfinished::Fault)?;
        triangulate(&chart, &rings, &self.body.edges, scale).map(|cdt| (chart, cdt))
    }

    fn attempt(&self, is_uniform: bool, kept: &mut Kept<'a>) -> Result<FaceTriangles, Unfinished> {
        let (mut chart, mut cdt) = self.initial(is_uniform, kept)?;
        let MeshOptions { ref monitor, parameters, .. } = *self.options;
        let (max_triangles, is_shaped) = (self.options.room(), self.limits.longest.is_some());
        if matches!(chart.kind, ChartKind::Plane(_)) && !is_shaped {
            // Reinserting nodes adds a chord with no edge, and may invert triangles. A refiner's first flips mend them.
            if cdt.chords.last().is_some_and(|chord| chord.along.is_none()) {
                Refiner { chart, cdt, .. } = Refiner::new(chart, cdt);
            }
            return Ok(FaceTriangles::new(&chart, &cdt, &[], parameters));
        }
        let initial = cdt.len() * if is_shaped { TIMES_FOR_SHAPE } else { 1 };
        let begun = initial + self.halved.len() + self.limits.triangles_in(self.face.area) as usize;
        let few = (FEW + TIMES_INITIAL * begun).min(max_triangles + 1);
        let resumed = kept.paused.take().and_then(|refiner| refiner.with_samples_of(&chart, &cdt));
        let mut refiner = resumed.unwrap_or_else(|| Refiner::new(chart, cdt));
        // Most faces are done before an estimate is worth its cost.
        if !refiner.run(few, false, monitor)? {
            let likely = CurvatureSamples::of_face(self.face).triangles(&self.limits);
            let most = few.saturating_add((TIMES_ESTIMATE * likely) as usize).min(max_triangles + 1);
            if !refiner.run(most, false, monitor)? {
                if most > max_triangles {
                    return Err(Unfinished::TooManyTriangles);
                }
                self.request(refiner.take_requests())?;
                if !is_uniform {
                    drop(refiner);
                    return self.attempt(true, kept);
                }
                refiner.run(most.saturating_mul(LAST_TRY).min(max_triangles), true, monitor)?;
            }
        }
        if !self.halved.is_empty() {
            refiner.divide(self.halved);
            refiner.run((refiner.cdt.len() + few).min(max_triangles), true, monitor)?;
        }
        if let Err(unfinished) = self.request(refiner.take_requests()) {
            kept.paused = refiner.is_worth_keeping().then(|| Box::new(refiner));
            return Err(unfinished);
        }
        let own = FaceTriangles::new(&refiner.chart, &refiner.cdt, &refiner.errors, parameters);
        // A face that has had to halve sides is likely to be asked again, and so is any whose neighbours are being shaped.
        kept.paused = ((!self.halved.is_empty() || is_shaped) && !is_uniform).then(|| Box::new(refiner));
        Ok(own)
    }

    fn request(&self, requests: Vec<SplitRequest>) -> Result<(), Unfinished> {
        if self.may_request && !requests.is_empty() { Err(Unfinished::NeedsSamples(requests)) } else { Ok(()) }
    }
}

/// Factors that make the chart's metric about the same along u and v. They are powers of two, so they round nothing.
fn scale(chart: &Chart, rings: &[Ring]) -> DVec2 {
    if !chart.is_parametric() {
        return DVec2::ONE;
    }
    let metrics = rings.iter().flat_map(|ring| &ring.links).map(|link| link.node.metric.0);
    let sum: DVec2 = metrics.map(|metric| DVec2::new(metric.x.sqrt(), metric.z.sqrt())).sum();
    let ratio = Some(sum.y / sum.x).filter(|ratio| ratio.is_normal()).unwrap_or(chart.widths.x / chart.widths.y);
    DVec2::new(1.0, ratio.log2().round().clamp(-MOST_STRETCH, MOST_STRETCH).exp2())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::{Knots, Monitor, NurbsSurface};

    /// The wall of examples/models/jug.obj, which has a seam and two poles.
    fn wall() -> NurbsSurface {
        let radii = [0., 2., 4., 4.6, 7.4, 7.6, 3.4, 2.8, 4.4, 4.3, 3.6, 2.2, 2.9, 7., 6.6, 3.6, 1.5, 0.];
        let heights = [0., 0., 0., 0.5, 4., 9., 13., 16., 18.4, 19.1, 18.7, 16., 12.7, 8.8, 4., 0.8, 0.8, 0.8];
        let square = [[1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.], [1., -1.], [1., 0.]];
        let points =
            square.into_iter().flat_map(|[x, y]| radii.iter().zip(heights).map(move |(r, z)| [r * x, r * y, z]));
        let weights = (0..9).flat_map(|k| [[1.0, 0.5f64.sqrt()][k % 2]; 18]);
        let round = Knots::new(2, [0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.]).unwrap();
        let along = Knots::new(3, (-3..19).map(|k| f64::from(k.clamp(0, 15)))).unwrap();
        NurbsSurface::from_cartesian([round, along], points, weights).unwrap()
    }

    /// Gives `test` the wall's initial triangulation, and the same with `more` samples of the seam.
    fn with_wall(tolerance: f64, more: &[f64], test: impl Fn(Refiner, Chart, Triangulation, &Monitor)) {
        let (model, options) = (Model::of_surfaces("wall", [wall()]).unwrap(), &MeshOptions::default());
        let (body, limits) = (model.parts()[0].body().unwrap(), Limits::new(tolerance, 0.26));
        let (face, halved) = (&body.faces[0], &FxHashSet::default());
        let [(chart, cdt), (finer_chart, finer)] = [&[], more].map(|more| {
            let mut polylines: Vec<_> = body.edges.iter().map(|edge| Polyline::new(body, edge, limits)).collect();
            let mesher = FaceMesher { body, face, polylines: &polylines, limits, options, may_request: true, halved };
            let mut needed = mesher.boundary_requests(&mut Kept::default());
            needed.sort_by(|a, b| a.t.total_cmp(&b.t));
            for requests in [needed, more.iter().map(|&t| SplitRequest { edge: 0, t, point: None }).collect()] {
                polylines[0].split(&body.edges[0].path, &requests);
            }
            FaceMesher { body, face, polylines: &polylines, limits, options, may_request: false, halved }
                .initial(false, &mut Kept::default())
                .unwrap()
        });
        test(Refiner::new(chart, cdt), finer_chart, finer, &options.monitor);
    }

    #[test]
    fn new_samples_of_an_edge_cost_only_the_triangles_beside_them() {
        with_wall(0.03, &[0.01, 0.02, 3.3, 7.7], |mut refiner, chart, finer, monitor| {
            assert!(refiner.run(50_000, false, monitor).unwrap());
            let (count, mut refiner) = (refiner.cdt.len(), refiner.with_samples_of(&chart, &finer).unwrap());
            // Each sample is on both copies of the seam.
            assert_eq!(refiner.cdt.len(), count + 8);
            assert!(refiner.run(count + 200, false, monitor).unwrap());
            assert!(refiner.errors.iter().all(|&error| error <= 0.03));
        });
    }

    #[test]
    fn a_chord_at_a_pole_is_not_blamed_for_a_longer_side_next_to_it() {
        with_wall(3e-4, &[], |mut refiner, _, _, monitor| {
            refiner.run(10_000, false, monitor).unwrap();
            assert!(refiner.take_requests().iter().all(|request| (0.1..14.9).contains(&request.t)));
        });
    }
}
