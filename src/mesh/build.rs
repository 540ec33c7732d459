//! From bodies to a checked mesh, or to the refusal of one that would be too fine.

use std::cell::LazyCell;
use std::sync::atomic::AtomicUsize;

use glam::DAffine3;
use rayon::prelude::*;

use super::budget::Search;
use super::check::check_body;
use super::diagonal::extent;
use super::estimate::Estimate;
use super::face::FaceTriangles;
use super::options::Limits;
use super::rounds::{BodyMesh, Totals, mesh_body};
use super::{FaceMesh, Mesh, MeshOptions, PartMesh};
use crate::brep::{Body, Face};
use crate::geometry::stretch;
use crate::model::Length;
use crate::{Error, Result, Stage};

/// The default tolerance, as a share of the diagonal: about a pixel when the model fills a window.
const DEFAULT_SHARE: f64 = 1e-3;
/// The least tolerance, as a share of the greatest coordinate. It keeps rounding within what bounds leave for it.
const FINEST: f64 = 1e-10;
/// A budget is not spent on a tolerance under this share of the diagonal or of the greatest coordinate, which f32 would lose.
const FINEST_FOR_BUDGET: f64 = 1e-6;
/// The estimate is rough, so only one of so many times the room refuses a mesh untried.
const SURELY_OVER: f64 = 2.0;
/// For that reason too, the tolerance that a refusal advises is estimated at only this share of the limit.
const ADVICE_MARGIN: f64 = 0.4;
/// Twenty powers of ten, from the finest tolerance to far beyond the model's size, where only the angle counts.
const MOST_ADVICE_STEPS: usize = 60;

/// A body with its placements, and the most that any of them stretches it.
struct PlacedBody<'a> {
    body: &'a Body,
    placements: &'a [DAffine3],
    scale: f64,
}

/// One try, with its lengths in the model's coordinates.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    parts: &'a [PlacedBody<'a>],
    options: &'a MeshOptions,
    tolerance: f64,
    angle: f64,
    longest: Option<f64>,
    /// The least tolerance that would do.
    finest: f64,
}

impl Mesh {
    /// Meshes each body once, finely enough for its largest placement, on the current rayon pool.
    pub(crate) fn new(bodies: &[(&Body, &[DAffine3])], options: &MeshOptions) -> Result<Self> {
        options.validate()?;
        let parts = &bodies.iter().map(|&(body, placements)| PlacedBody::new(body, placements)).collect::<Vec<_>>();
        let greatest = parts.iter().map(PlacedBody::greatest_coordinate).fold(0.0, f64::max);
        let (finest, diagonal) = (FINEST * greatest, LazyCell::new(|| extent(bodies).diagonal()));
        let in_model = |length: Length| match length {
            Length::Percent(_) => length.in_model(options.unit, *diagonal).max(f64::MIN_POSITIVE),
            _ => length.in_model(options.unit, 0.0),
        };
        let default = || (DEFAULT_SHARE * *diagonal).max(f64::MIN_POSITIVE).max(finest);
        let (tolerance, longest) = (options.tolerance.map_or_else(default, in_model), options.max_edge.map(in_model));
        let attempt = Attempt { parts, options, tolerance, angle: options.angle(), longest, finest };
        let Some(budget) = options.triangles else { return attempt.mesh() };
        // A try that is over the budget still says how far over.
        let options = &options.clone().max_triangles(options.max_triangles.min(budget.saturating_mul(8).max(1 << 16)));
        let mesh = |tolerance, angle| Attempt { options, tolerance, angle, ..attempt }.mesh();
        let finest = (FINEST_FOR_BUDGET * greatest.max(*diagonal)).max(f64::MIN_POSITIVE);
        Search { mesh, budget: budget as u64, diagonal: *diagonal, finest }
            .run(options.angle(), options.max_angle.is_some())
    }
}

impl Attempt<'_> {
    fn limits(&self, part: &PlacedBody, tolerance: f64) -> Limits {
        let reserved = self.options.reserve * tolerance;
        // A writer quantises by no more than that share of the longest side either.
        let longest = self.longest.map(|own| (own - 2.0 * reserved.min(self.options.reserve * own)) / part.scale);
        Limits::new((tolerance - reserved) / part.scale, self.angle).with_longest(longest)
    }

    fn mesh(&self) -> Result<Mesh> {
        let Self { parts, options, tolerance, angle, longest, .. } = *self;
        let (limits, over) = (|part: &PlacedBody| self.limits(part, tolerance), SURELY_OVER * options.room() as f64);
        // Nearly every model passes the quick test, and needs no estimate.
        let at_most: f64 = parts.iter().map(|part| Estimate::overestimate(part.body, &limits(part))).sum();
        if tolerance < self.finest || (at_most > over && self.estimator()(tolerance) > over) {
            return Err(self.refusal(None));
        }

        let faces = options.monitor.stage(Stage::Meshing, Some(parts.iter().map(|part| part.body.faces.len()).sum()));
        let totals = Totals { triangles: AtomicUsize::new(0), faces };
        let mesh_part = |part: &PlacedBody| {
            let mesh = mesh_body(part.body, limits(part), options, &totals)?;
            let checked = check_body(part.body, &mesh, &limits(part), part.scale);
            Some((part.assemble(mesh, tolerance), checked))
        };
        let meshed: Option<(Vec<_>, (Vec<_>, Vec<_>))> = parts.par_iter().map(mesh_part).collect();
        options.monitor.check()?;
        let (parts, (faults, are_closed)) = meshed.ok_or_else(|| self.refusal(None))?;
        let (count, is_closed) = (totals.triangles.into_inner(), !are_closed.contains(&false));
        if count > options.max_triangles {
            return Err(self.refusal(Some(count)));
        }
        Ok(Mesh {
            tolerance,
            angle,
            longest,
            parts,
            faults: faults.concat(),
            is_closed,
            unit: None,
            stated_unit: options.unit,
        })
    }

    /// A function from any tolerance to about how many triangles it takes, from samples that suit this one.
    fn estimator(&self) -> impl Fn(f64) -> f64 {
        let estimate = |part: &PlacedBody| self.limits(part, self.tolerance);
        let each: Vec<_> = self.parts.iter().map(|part| (part, Estimate::new(part.body, &estimate(part)))).collect();
        move |tolerance| each.iter().map(|(part, estimate)| estimate.triangles(&self.limits(part, tolerance))).sum()
    }

    /// Says what is too much, and what would do. `count` is how many triangles it took, if it was made.
    fn refusal(&self, count: Option<usize>) -> Error {
        let (Self { tolerance, finest, .. }, triangles_at) = (*self, self.estimator());
        let (most, likely) = (self.options.max_triangles, triangles_at(tolerance));
        let side = self.longest.map_or(String::new(), |longest| format!(" with sides of up to {longest:.3e}"));
        let asked = format!("a tolerance of {:e}{side}", format!("{tolerance:.3e}").parse().unwrap_or(tolerance));
        let cause = match count {
            Some(count) => format!("{asked} takes {count} triangles, and the limit is {most}"),
            None if likely > most as f64 && likely.is_finite() => {
                format!("{asked} would take about {likely:.0e} triangles, and the limit is {most}")
            }
            None if tolerance < finest => format!("{asked} is lost in the rounding of the model's coordinates"),
            None => format!("{asked} would take more than the limit of {most} triangles"),
        };
        // If the estimate has already proved too low, the margin is that much wider.
        let shortfall = if tolerance < finest { 1.0 } else { (likely / count.unwrap_or(most) as f64).min(1.0) };
        let room = ADVICE_MARGIN * most as f64 * shortfall;
        // Any factor between 1 and 2 leads to the next round number.
        let coarser =
            std::iter::successors(Some(rounded_up(tolerance.max(finest))), |last| Some(rounded_up(1.5 * last)));
        let others = if self.longest.is_some() { "a longer side, a larger angle" } else { "a larger angle" };
        match coarser.take(MOST_ADVICE_STEPS).find(|&coarser| triangles_at(coarser) <= room) {
            Some(coarser) => Error::limit(format!("{cause}; {coarser:e} would do")),
            None => Error::limit(format!("{cause}; no tolerance would do without {others} or a higher limit")),
        }
    }
}

/// The least number with one digit 1, 2 or 5 that is not under `value`.
fn rounded_up(value: f64) -> f64 {
    let power = value.log10().floor();
    let mut tried = [1, 2, 5, 10].into_iter().filter_map(|digit| format!("{digit}e{power}").parse().ok());
    tried.find(|round| *round >= value).unwrap_or(value)
}

impl<'a> PlacedBody<'a> {
    fn new(body: &'a Body, placements: &'a [DAffine3]) -> Self {
        let scale = placements.iter().map(|map| stretch(&map.matrix3)).reduce(f64::max).unwrap_or(1.0);
        Self { body, placements, scale }
    }

    fn greatest_coordinate(&self) -> f64 {
        let of_face = |Face { surface, .. }: &Face| surface.point(surface.middle()).abs().max_element() + surface.size;
        self.scale * self.body.faces.iter().map(of_face).fold(0.0, f64::max)
    }

    /// Puts the faces' triangles together.
    fn assemble(&self, BodyMesh { faces: results, edges, .. }: BodyMesh, tolerance: f64) -> PartMesh {
        let mut part = PartMesh {
            placements: self.placements.to_vec(),
            tolerance: tolerance / self.scale,
            edges,
            ..PartMesh::default()
        };
        let vertices = results.iter().flatten().map(|own| own.vertices.len()).sum();
        (part.vertices, part.normals) = (Vec::with_capacity(vertices), Vec::with_capacity(vertices));
        part.triangles.reserve(results.iter().flatten().map(|own| own.triangles.len()).sum());
        for (face, result) in self.body.faces.iter().zip(results) {
            let own = result.unwrap_or(FaceTriangles { error: f64::INFINITY, gap: face.gap, ..Default::default() });
            let (vertex, triangle) = (part.vertices.len(), part.triangles.len());
            part.vertices.extend(own.vertices);
            part.normals.extend(own.normals);
            part.parameters.extend(own.parameters);
            part.triangles.extend(own.triangles.iter().map(|corners| corners.map(|corner| corner + vertex as u32)));
            part.faces.push(FaceMesh {
                entity: face.source().entity(),
                vertices: vertex..part.vertices.len(),
                triangles: triangle..part.triangles.len(),
                error: own.error * self.scale,
                gap: own.gap * self.scale,
            });
        }
        part
    }
}
