//! From bodies to a checked mesh.

use std::sync::atomic::AtomicUsize;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::check::{Tally, check_face, open_sides};
use super::diagonal::diagonal;
use super::estimate::Forecast;
use super::face::Sheet;
use super::options::Limits;
use super::rounds::{Allowance, mesh_body};
use super::{FaceMesh, Mesh, MeshOptions, PartMesh};
use crate::brep::{Body, Shell, Solid, stretch};
use crate::{Error, Result, Stage};

/// The default tolerance, as a share of the diagonal.
const DEFAULT_SHARE: f64 = 1e-3;

/// The least tolerance, as a share of the greatest coordinate. It keeps rounding within what bounds leave for it.
const FINEST: f64 = 1e-10;

/// A body with its placements, and the most that any of them stretches it.
struct Placed<'a> {
    body: &'a Body,
    placements: &'a [DAffine3],
    scale: f64,
}

/// The least number with one digit 1, 2 or 5 that is not under `value`.
fn rounded_up(value: f64) -> f64 {
    let power = value.log10().floor();
    let tried = [1, 2, 5, 10].into_iter().filter_map(|digit| format!("{digit}e{power}").parse().ok());
    tried.into_iter().find(|round| *round >= value).unwrap_or(value)
}

impl Mesh {
    /// Meshes each body once, finely enough for its largest placement, on the current rayon pool.
    pub(crate) fn new(parts: &[(&Body, &[DAffine3])], options: &MeshOptions) -> Result<Self> {
        options.validate()?;
        let tolerance = options.tolerance.unwrap_or_else(|| (DEFAULT_SHARE * diagonal(parts)).max(f64::MIN_POSITIVE));
        let scale = |maps: &[DAffine3]| maps.iter().map(|map| stretch(&map.matrix3)).reduce(f64::max).unwrap_or(1.0);
        let parts: Vec<_> =
            parts.iter().map(|&(body, placements)| Placed { body, placements, scale: scale(placements) }).collect();
        let reach = |part: &Placed| {
            let own = |face: &crate::brep::Face| {
                face.surface.point(face.surface.middle()).abs().max_element() + face.surface.size
            };
            part.scale * part.body.faces.iter().map(own).fold(0.0, f64::max)
        };
        let finest = FINEST * parts.iter().map(reach).fold(0.0, f64::max);
        let tolerance = if options.tolerance.is_some() { tolerance } else { tolerance.max(finest) };
        let limits = |part: &Placed| Limits::new(tolerance / part.scale, options.max_angle);
        let most = options.max_triangles as f64;
        if tolerance < finest
            || parts.iter().map(|part| Forecast::ceiling(part.body, &limits(part))).sum::<f64>() > most
        {
            let forecasts: Vec<_> = parts.iter().map(|part| Forecast::new(part.body, &limits(part))).collect();
            if tolerance < finest || forecast(&parts, &forecasts, tolerance, options) > most {
                return Err(refusal(&parts, tolerance, finest, options));
            }
        }
        let faces = parts.iter().map(|part| part.body.faces.len()).sum();
        let (monitor, steps) = (&options.monitor, options.monitor.stage(Stage::Meshing, Some(faces)));
        let allowance = Allowance { most: options.max_triangles, used: AtomicUsize::new(0), monitor, steps };
        let finish = |part: &Placed| Some(part.finish(mesh_body(part.body, limits(part), &allowance)?, &limits(part)));
        let finished: Option<Vec<_>> = parts.par_iter().map(finish).collect();
        monitor.check()?;
        let (parts, faults): (_, Vec<_>) =
            finished.ok_or_else(|| refusal(&parts, tolerance, finest, options))?.into_iter().unzip();
        Ok(Self { tolerance, parts, faults: faults.concat(), unit: None })
    }
}

fn forecast(parts: &[Placed], forecasts: &[Forecast], tolerance: f64, options: &MeshOptions) -> f64 {
    let limits = |part: &Placed| Limits::new(tolerance / part.scale, options.max_angle);
    parts.iter().zip(forecasts).map(|(part, forecast)| forecast.triangles(&limits(part))).sum()
}

/// Says what is too much, and what would do.
fn refusal(parts: &[Placed], tolerance: f64, finest: f64, options: &MeshOptions) -> Error {
    let forecast_of = |part: &Placed<'_>| Limits::new(tolerance / part.scale, options.max_angle);
    let forecasts: Vec<_> = parts.iter().map(|part| Forecast::new(part.body, &forecast_of(part))).collect();
    let (most, likely) = (options.max_triangles, forecast(parts, &forecasts, tolerance, options));
    let cause = if likely > most as f64 {
        format!("a tolerance of {tolerance:e} would take about {likely:.0e} triangles, and the limit is {most}")
    } else if tolerance < finest {
        format!("a tolerance of {tolerance:e} is lost in the rounding of the model's coordinates")
    } else {
        format!("a tolerance of {tolerance:e} would take more than the limit of {most} triangles")
    };
    // The estimate is rough, so the advice leaves room. If it has already proved too low, it leaves more.
    let room = 0.4 * if tolerance < finest { most as f64 } else { likely.min(most as f64) };
    let coarser = std::iter::successors(Some(rounded_up(tolerance.max(finest))), |last| Some(rounded_up(1.5 * last)));
    match coarser.take(60).find(|&coarser| forecast(parts, &forecasts, coarser, options) <= room) {
        Some(coarser) => Error::limit(format!("{cause}; {coarser:e} would do")),
        None => Error::limit(format!("{cause}; no tolerance would do without a larger angle or a higher limit")),
    }
}

impl Placed<'_> {
    /// Checks the faces and the shells, and puts the faces together.
    fn finish(&self, sheets: Vec<Result<Sheet, &str>>, limits: &Limits) -> (PartMesh, Vec<Error>) {
        let body = self.body;
        let origin = |shell: &Shell| {
            shell
                .faces
                .first()
                .map_or(DVec3::ZERO, |&face| body.faces[face].surface.point(body.faces[face].surface.middle()))
        };
        let origins: Vec<_> = body.shells.iter().map(origin).collect();
        let checked = body.faces.par_iter().zip(&sheets).map(|(face, sheet)| match sheet {
            Ok(sheet) => check_face(face, sheet, limits, origins[face.shell], self.scale),
            Err(cause) => {
                (Tally::default(), Some(format!("the face is missing: {}", face.fault.as_deref().unwrap_or(cause))))
            }
        });
        let (tallies, causes): (Vec<_>, Vec<_>) = checked.unzip();
        let named = body
            .faces
            .iter()
            .zip(causes)
            .filter_map(|(face, cause)| Some(Error::invalid(cause?).in_source(face.source())));
        let mut faults: Vec<_> = named.collect();
        let mut solids = vec![None; body.shells.len()];
        body.solids.iter().for_each(|solid| solid.shells.iter().for_each(|&shell| solids[shell] = Some(solid)));
        faults.extend(
            solids.into_iter().enumerate().filter_map(|shell| self.check_shell(shell, &sheets, &tallies, limits)),
        );

        let mut part = PartMesh { placements: self.placements.to_vec(), ..PartMesh::default() };
        let vertices = sheets.iter().flatten().map(|sheet| sheet.vertices.len()).sum();
        (part.vertices, part.normals) = (Vec::with_capacity(vertices), Vec::with_capacity(vertices));
        part.triangles.reserve(sheets.iter().flatten().map(|sheet| sheet.triangles.len()).sum());
        for (face, sheet) in body.faces.iter().zip(sheets) {
            let sheet = sheet.unwrap_or_else(|_| Sheet { error: f64::INFINITY, gap: face.gap, ..Sheet::default() });
            let (vertex, triangle) = (part.vertices.len(), part.triangles.len());
            part.vertices.extend(sheet.vertices);
            part.normals.extend(sheet.normals);
            part.triangles.extend(sheet.triangles.iter().map(|corners| corners.map(|corner| corner + vertex as u32)));
            part.faces.push(FaceMesh {
                entity: face.source().entity(),
                vertices: vertex..part.vertices.len(),
                triangles: triangle..part.triangles.len(),
                error: sheet.error * self.scale,
                gap: sheet.gap * self.scale,
            });
        }
        (part, faults)
    }

    /// A shell that is closed, or that the file gives as a solid's, must have a closed mesh that is not inside out.
    fn check_shell(
        &self,
        (index, solid): (usize, Option<&Solid>),
        sheets: &[Result<Sheet, &str>],
        tallies: &[Tally],
        limits: &Limits,
    ) -> Option<Error> {
        let shell = &self.body.shells[index];
        let own = || shell.faces.iter().map(|&face| &tallies[face]);
        let sheets = || shell.faces.iter().filter_map(|&face| sheets[face].as_ref().ok());
        let cause = if (shell.is_closed() || solid.is_some())
            && own().fold(0u64, |sum, tally| sum.wrapping_add(tally.border)) != 0
        {
            format!("the solid's mesh is not closed: {} sides have no neighbour", open_sides(sheets()))
        } else {
            let (wanted, found) = (shell.volume?, own().map(|tally| tally.volume).sum::<f64>() / 6.0);
            let gap = sheets().map(|sheet| sheet.gap).fold(0.0, f64::max);
            let allowed = own().map(|tally| tally.area).sum::<f64>() * (limits.tolerance + gap) + 0.01 * wanted.abs();
            let [wanted, found, allowed] = [wanted, found, allowed].map(|volume| volume * self.scale.powi(3));
            ((found - wanted).abs() > allowed)
                .then(|| format!("the solid's volume is {wanted:.4e}, but its mesh's is {found:.4e}"))?
        };
        let source = self.body.faces[*shell.faces.first()?].source();
        let entity = solid.and_then(|solid| solid.entity).or(shell.entity).unwrap_or(source.entity());
        Some(Error::invalid(cause).in_source(&source.with_entity(entity)))
    }
}
