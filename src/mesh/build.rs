//! From bodies to a checked mesh, or to the refusal of one that would be too fine.

use std::sync::atomic::AtomicUsize;

use glam::DAffine3;
use rayon::prelude::*;

use super::check::check_body;
use super::diagonal::extent;
use super::estimate::Estimate;
use super::face::{FaceResult, FaceTriangles};
use super::options::Limits;
use super::rounds::{Totals, mesh_body};
use super::{FaceMesh, Mesh, MeshOptions, PartMesh};
use crate::brep::{Body, Face};
use crate::geometry::stretch;
use crate::{Error, Result, Stage};

/// The default tolerance, as a share of the diagonal: about a pixel when the model fills a window.
const DEFAULT_SHARE: f64 = 1e-3;
/// The least tolerance, as a share of the greatest coordinate. It keeps rounding within what bounds leave for it.
const FINEST: f64 = 1e-10;
/// The estimate is rough, so the tolerance that a refusal advises is estimated at only this share of the limit.
const ADVICE_MARGIN: f64 = 0.4;
/// Twenty powers of ten, from the finest tolerance to far beyond the model's size, where only the angle counts.
const MOST_ADVICE_STEPS: usize = 60;

/// A body with its placements, and the most that any of them stretches it.
struct PlacedBody<'a> {
    body: &'a Body,
    placements: &'a [DAffine3],
    scale: f64,
}

impl Mesh {
    /// Meshes each body once, finely enough for its largest placement, on the current rayon pool.
    pub(crate) fn new(bodies: &[(&Body, &[DAffine3])], options: &MeshOptions) -> Result<Self> {
        options.validate()?;
        let parts: Vec<_> = bodies.iter().map(|&(body, placements)| PlacedBody::new(body, placements)).collect();
        let finest = FINEST * parts.iter().map(PlacedBody::greatest_coordinate).fold(0.0, f64::max);
        let default = || (DEFAULT_SHARE * extent(bodies).diagonal()).max(f64::MIN_POSITIVE).max(finest);
        let (tolerance, most) = (options.tolerance.unwrap_or_else(default), options.max_triangles as f64);
        let limits = |part: &PlacedBody| part.limits(tolerance, options);
        // Nearly every model passes the quick test, and needs no estimate.
        let at_most: f64 = parts.iter().map(|part| Estimate::overestimate(part.body, &limits(part))).sum();
        if tolerance < finest || (at_most > most && estimator(&parts, tolerance, options)(tolerance) > most) {
            return Err(refusal(&parts, tolerance, finest, options));
        }

        let faces = options.monitor.stage(Stage::Meshing, Some(parts.iter().map(|part| part.body.faces.len()).sum()));
        let totals = Totals { triangles: AtomicUsize::new(0), faces };
        let mesh_part = |part: &PlacedBody| {
            let mesh = mesh_body(part.body, limits(part), options, &totals)?;
            let faults = check_body(part.body, &mesh, &limits(part), part.scale);
            Some((part.assemble(mesh.faces, tolerance), faults))
        };
        let meshed: Option<(Vec<_>, Vec<_>)> = parts.par_iter().map(mesh_part).collect();
        options.monitor.check()?;
        let (parts, faults) = meshed.ok_or_else(|| refusal(&parts, tolerance, finest, options))?;
        Ok(Self { tolerance, parts, faults: faults.concat(), unit: None })
    }
}

/// A function from any tolerance to about how many triangles it takes, from samples that suit the one `near`.
fn estimator(parts: &[PlacedBody], near: f64, options: &MeshOptions) -> impl Fn(f64) -> f64 {
    let each: Vec<_> = parts.iter().map(|part| (part, Estimate::new(part.body, &part.limits(near, options)))).collect();
    move |tolerance| each.iter().map(|(part, estimate)| estimate.triangles(&part.limits(tolerance, options))).sum()
}

/// The least number with one digit 1, 2 or 5 that is not under `value`.
fn rounded_up(value: f64) -> f64 {
    let power = value.log10().floor();
    let mut tried = [1, 2, 5, 10].into_iter().filter_map(|digit| format!("{digit}e{power}").parse().ok());
    tried.find(|round| *round >= value).unwrap_or(value)
}

/// Says what is too much, and what would do.
fn refusal(parts: &[PlacedBody], tolerance: f64, finest: f64, options: &MeshOptions) -> Error {
    let triangles_at = estimator(parts, tolerance, options);
    let (most, likely) = (options.max_triangles, triangles_at(tolerance));
    let cause = if likely > most as f64 {
        format!("a tolerance of {tolerance:e} would take about {likely:.0e} triangles, and the limit is {most}")
    } else if tolerance < finest {
        format!("a tolerance of {tolerance:e} is lost in the rounding of the model's coordinates")
    } else {
        format!("a tolerance of {tolerance:e} would take more than the limit of {most} triangles")
    };
    // If the estimate has already proved too low, the margin is taken from it and not from the limit.
    let room = ADVICE_MARGIN * if tolerance < finest { most as f64 } else { likely.min(most as f64) };
    // Any factor between 1 and 2 leads to the next round number.
    let coarser = std::iter::successors(Some(rounded_up(tolerance.max(finest))), |last| Some(rounded_up(1.5 * last)));
    match coarser.take(MOST_ADVICE_STEPS).find(|&coarser| triangles_at(coarser) <= room) {
        Some(coarser) => Error::limit(format!("{cause}; {coarser:e} would do")),
        None => Error::limit(format!("{cause}; no tolerance would do without a larger angle or a higher limit")),
    }
}

impl<'a> PlacedBody<'a> {
    fn new(body: &'a Body, placements: &'a [DAffine3]) -> Self {
        let scale = placements.iter().map(|map| stretch(&map.matrix3)).reduce(f64::max).unwrap_or(1.0);
        Self { body, placements, scale }
    }

    fn limits(&self, tolerance: f64, options: &MeshOptions) -> Limits {
        Limits::new(tolerance / self.scale, options.max_angle)
    }

    fn greatest_coordinate(&self) -> f64 {
        let of_face = |Face { surface, .. }: &Face| surface.point(surface.middle()).abs().max_element() + surface.size;
        self.scale * self.body.faces.iter().map(of_face).fold(0.0, f64::max)
    }

    /// Puts the faces' triangles together.
    fn assemble(&self, results: Vec<FaceResult>, tolerance: f64) -> PartMesh {
        let mut part =
            PartMesh { placements: self.placements.to_vec(), tolerance: tolerance / self.scale, ..PartMesh::default() };
        let vertices = results.iter().flatten().map(|own| own.vertices.len()).sum();
        (part.vertices, part.normals) = (Vec::with_capacity(vertices), Vec::with_capacity(vertices));
        part.triangles.reserve(results.iter().flatten().map(|own| own.triangles.len()).sum());
        for (face, result) in self.body.faces.iter().zip(results) {
            let own = result.unwrap_or(FaceTriangles { error: f64::INFINITY, gap: face.gap, ..Default::default() });
            let (vertex, triangle) = (part.vertices.len(), part.triangles.len());
            part.vertices.extend(own.vertices);
            part.normals.extend(own.normals);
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
