//! The steps from a face to its triangles.

use glam::{DVec2, DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::chart::{Chart, Form};
use super::node::Ring;
use super::outline::Outliner;
use super::refine::Refiner;
use super::triangulation::Triangulation;
use super::untangle::triangulate;
use crate::Monitor;
use crate::brep::{Body, Face};
use crate::mesh::estimate::Demand;
use crate::mesh::options::Limits;
use crate::mesh::polyline::{Polyline, Split};

/// A face may have this many triangles, and this many times those that its curvature accounts for, before its
/// refinement is begun again in the plainest way.
const FEW: usize = 20_000;
const OVER_ESTIMATE: f64 = 20.0;

/// One face's triangles, wound outward.
#[derive(Debug, Default)]
pub struct Sheet {
    pub vertices: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub error: f64,
    pub gap: f64,
    /// The length of its chords.
    pub perimeter: f64,
}

/// Why a face has no triangles yet.
#[derive(Debug)]
pub enum Setback {
    /// It needs more samples of its edges.
    Splits(Vec<Split>),
    Fault(&'static str),
    TooMany,
    Stopped,
}

pub struct Job<'a, 'b> {
    pub body: &'a Body,
    pub face: &'a Face,
    pub lines: &'b [Polyline],
    pub limits: Limits,
    pub max_triangles: usize,
    /// Whether it may ask for more samples, or has to make do.
    pub may_split: bool,
    pub monitor: &'b Monitor,
}

impl<'a> Job<'a, '_> {
    /// The chart and the rings, if the edges' samples are enough for the surface.
    fn outline(&self, is_plain: bool) -> Result<(Chart<'a>, Vec<Ring>), Setback> {
        self.monitor.check().map_err(|_| Setback::Stopped)?;
        let mut chart = Chart { is_plain, may_split: self.may_split, ..Chart::new(self.face, self.lines, self.limits) };
        let splits = self.may_split.then(Vec::new);
        let mut outliner = Outliner { chart: &mut chart, body: self.body, lines: self.lines, splits };
        let rings =
            self.face.loops.iter().map(|ring| outliner.ring(ring)).filter(|ring| !ring.corners.is_empty()).collect();
        match outliner.splits.filter(|splits| !splits.is_empty()) {
            Some(splits) => Err(Setback::Splits(splits)),
            None => Ok((chart, rings)),
        }
    }

    /// The samples that the surface needs along its edges.
    pub fn splits(&self) -> Vec<Split> {
        if let Err(Setback::Splits(splits)) = self.outline(false) { splits } else { Vec::new() }
    }

    /// A refinement that ends by asking for samples is left in `paused`, and the next run goes on with it.
    pub fn run(&self, paused: &mut Option<Box<Refiner<'a>>>) -> Result<Sheet, Setback> {
        self.attempt(false, paused)
    }

    /// The triangulation that has no nodes but the outline's.
    fn first_triangles(&self, is_plain: bool) -> Result<(Chart<'a>, Triangulation), Setback> {
        let (mut chart, rings) = self.outline(is_plain)?;
        let scale = scale(&chart, &rings);
        let rings = chart.cut_open(rings, scale).map_err(Setback::Fault)?;
        let mesh = triangulate(&chart, &rings, scale, self.may_split)?;
        Ok((chart, mesh))
    }

    fn attempt(&self, is_plain: bool, paused: &mut Option<Box<Refiner<'a>>>) -> Result<Sheet, Setback> {
        let (mut chart, mut mesh) = self.first_triangles(is_plain)?;
        if let Form::Plane(plane) = &chart.form {
            let thickness = plane.thickness;
            if mesh.chords.last().is_some_and(|chord| chord.along.is_none()) {
                // The first flips right the triangles that putting a corner back has turned over.
                let flipped = Refiner::new(chart, mesh);
                (chart, mesh) = (flipped.chart, flipped.mesh);
            }
            let sheet = Sheet::new(&chart, &mesh, 0.0);
            return Ok(Sheet { error: sheet.error.hypot(thickness), ..sheet });
        }
        let few = (FEW + 30 * mesh.len()).min(self.max_triangles + 1);
        let resumed = paused.take().and_then(|refiner| refiner.with_samples_of(&chart, &mesh));
        let mut refiner = resumed.unwrap_or_else(|| Refiner::new(chart, mesh));
        if !refiner.run(few, false, self.monitor)? {
            let likely = Demand::of_face(self.face).triangles(&self.limits);
            let most = few.saturating_add((OVER_ESTIMATE * likely) as usize).min(self.max_triangles + 1);
            if !refiner.run(most, false, self.monitor)? {
                if most > self.max_triangles {
                    return Err(Setback::TooMany);
                }
                self.ask(&mut refiner)?;
                if !is_plain {
                    drop(refiner);
                    return self.attempt(true, paused);
                }
                refiner.run(most.saturating_mul(4).min(self.max_triangles), true, self.monitor)?;
            }
        }
        if let Err(splits) = self.ask(&mut refiner) {
            *paused = refiner.is_worth_keeping().then(|| Box::new(refiner));
            return Err(splits);
        }
        Ok(Sheet::new(&refiner.chart, &refiner.mesh, refiner.errors.iter().copied().fold(0.0, f64::max)))
    }

    fn ask(&self, refiner: &mut Refiner) -> Result<(), Setback> {
        let splits = refiner.take_splits();
        if self.may_split && !splits.is_empty() { Err(Setback::Splits(splits)) } else { Ok(()) }
    }
}

/// Powers of two that make the chart's metric about the same along u and v.
fn scale(chart: &Chart, rings: &[Ring]) -> DVec2 {
    if !chart.has_own_parameters() {
        return DVec2::ONE;
    }
    let metrics = rings.iter().flat_map(|ring| &ring.corners).map(|corner| corner.node.metric.0);
    let sum: DVec2 = metrics.map(|metric| DVec2::new(metric.x.sqrt(), metric.z.sqrt())).sum();
    let ratio = Some(sum.y / sum.x).filter(|ratio| ratio.is_normal()).unwrap_or(chart.widths.x / chart.widths.y);
    DVec2::new(1.0, ratio.log2().round().clamp(-60.0, 60.0).exp2())
}

impl Sheet {
    fn new(chart: &Chart, mesh: &Triangulation, error: f64) -> Self {
        let sense = chart.face.sense();
        let error = mesh.chords.iter().map(|chord| chord.error).fold(error, f64::max);
        let mut sheet = Self { error, gap: chart.face.gap, ..Self::default() };
        (sheet.vertices, sheet.normals) = (Vec::with_capacity(mesh.nodes.len()), Vec::with_capacity(mesh.nodes.len()));
        sheet.triangles.reserve(mesh.len());
        // The vertex that each node has last had, and the one before each vertex that has the same node.
        let (mut latest, mut earlier) = (vec![u32::MAX; mesh.nodes.len()], FxHashMap::default());
        for triangle in 0..mesh.len() as u32 {
            let nodes @ [a, b, c] = mesh.triangle(triangle);
            if a.position == b.position || b.position == c.position || c.position == a.position {
                continue;
            }
            let normals = chart.normals(nodes);
            let mut corners = [0, 1, 2].map(|k| {
                let (side, node) = (3 * triangle + k as u32, nodes[k]);
                if mesh.chord(side).is_some() {
                    sheet.perimeter += node.position.distance(nodes[(k + 1) % 3].position);
                }
                let last = &mut latest[mesh.starts[side as usize] as usize];
                if *last != u32::MAX && node.pole.is_none() && !node.is_on_kink {
                    return *last;
                }
                let facet = || (b.position - a.position).cross(c.position - a.position).normalize_or(DVec3::Z);
                let normal = (sense * if normals[k] == DVec3::ZERO { facet() } else { normals[k] }).as_vec3();
                let known = std::iter::successors(Some(*last).filter(|last| *last != u32::MAX), |vertex| {
                    earlier.get(vertex).copied()
                });
                if let Some(same) =
                    known.take(4).find(|&vertex| sheet.normals[vertex as usize].abs_diff_eq(normal, 1e-5))
                {
                    return same;
                }
                let vertex = sheet.vertices.len() as u32;
                if *last != u32::MAX {
                    earlier.insert(vertex, *last);
                }
                let rim = node.pole.map_or(0.0, |pole| chart.surface.poles[usize::from(pole)].radius);
                sheet.gap = sheet.gap.max(node.position.distance(node.point) + rim);
                sheet.vertices.push(node.position);
                sheet.normals.push(normal);
                *last = vertex;
                vertex
            });
            if sense < 0.0 {
                corners.swap(1, 2);
            }
            sheet.triangles.push(corners);
        }
        sheet
    }
}

#[cfg(all(test, feature = "formats"))]
mod tests {
    use super::*;
    use crate::formats::{ReadOptions, read};

    /// Runs `test` on the jug's wall, which has a seam and two poles. It is given the job, and the same with `more`
    /// samples of the seam.
    fn with_wall(tolerance: f64, more: &[f64], test: impl Fn(Job, Job)) {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/models/jug.obj");
        let model = read(path, &ReadOptions::default().faces(true)).unwrap();
        let (body, limits) = (model.parts()[0].body().unwrap(), Limits::new(tolerance, 0.26));
        let (face, max_triangles) = (&body.faces[0], usize::MAX);
        let monitor = &Monitor::default();
        let [lines, finer] = [&[], more].map(|more| {
            let mut lines: Vec<_> = body.edges.iter().map(|edge| Polyline::new(body, edge, limits)).collect();
            let mut needed =
                Job { body, face, lines: &lines, limits, max_triangles, may_split: true, monitor }.splits();
            needed.sort_by(|a, b| a.t.total_cmp(&b.t));
            for splits in [needed, more.iter().map(|&t| Split { edge: 0, t, point: None }).collect()] {
                lines[0].split(&body.edges[0].path, &splits);
            }
            lines
        });
        let job = |lines| Job { body, face, lines, limits, max_triangles, may_split: false, monitor };
        test(job(&lines), job(&finer));
    }

    #[test]
    fn new_samples_of_an_edge_cost_only_the_triangles_beside_them() {
        with_wall(0.03, &[0.01, 0.02, 3.3, 7.7], |job, finer| {
            let (chart, mesh) = job.first_triangles(false).unwrap();
            let mut refiner = Refiner::new(chart, mesh);
            assert!(refiner.run(50_000, false, job.monitor).unwrap());
            let (count, (chart, newer)) = (refiner.mesh.len(), finer.first_triangles(false).unwrap());
            let mut refiner = refiner.with_samples_of(&chart, &newer).unwrap();
            // Each sample is on both banks of the seam.
            assert_eq!(refiner.mesh.len(), count + 8);
            assert!(
                refiner.run(count + 200, false, job.monitor).unwrap()
                    && refiner.errors.iter().all(|&error| error <= 0.03)
            );
        });
    }

    #[test]
    fn a_chord_at_a_pole_is_not_blamed_for_a_longer_side_next_to_it() {
        with_wall(3e-4, &[], |job, _| {
            let (chart, mesh) = job.first_triangles(false).unwrap();
            let mut refiner = Refiner::new(chart, mesh);
            refiner.run(10_000, false, job.monitor).unwrap();
            assert!(refiner.take_splits().iter().all(|split| (0.1..14.9).contains(&split.t)));
        });
    }
}
