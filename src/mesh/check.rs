//! Checks of the finished triangles, which rely on nothing that their refinement found.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::face::{FaceResult, FaceTriangles, bits, mixed, point_key};
use super::options::{Limits, NEGLIGIBLE, VANISHING};
use super::rounds::BodyMesh;
use crate::Error;
use crate::brep::{Body, Face, Shell};

/// Areas and volumes come from quadrature and are checked only for gross faults, so they may be off by this share too.
const QUADRATURE_SLACK: f64 = 0.01;

/// What a face's triangles add to their shell.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// A sum over all sides in which a side and its reverse cancel, and others do so by a chance of 2⁻⁶⁰ or so.
    checksum: u64,
    /// Six times the volume, measured from a point that the whole shell shares.
    volume: f64,
    area: f64,
}

/// The faults of the faces, and then of the shells, and whether every shell's mesh is closed. `scale` takes lengths to the model's coordinates.
pub(super) fn check_body(body: &Body, mesh: &BodyMesh, limits: &Limits, scale: f64) -> (Vec<Error>, bool) {
    let results = &mesh.faces;
    let middle = |&face: &usize| body.faces[face].surface.point(body.faces[face].surface.middle());
    let origins: Vec<_> = body.shells.iter().map(|shell| shell.faces.first().map_or(DVec3::ZERO, middle)).collect();
    let checked = body.faces.par_iter().zip(results).map(|(face, result)| {
        let missing = |cause| format!("the face is missing: {}", face.fault.as_deref().unwrap_or(cause));
        let (sums, cause) = match result {
            Ok(own) => check_face(face, own, limits, origins[face.shell], scale),
            Err(cause) => (Sums::default(), Some(missing(*cause))),
        };
        (sums, cause.map(|cause| Error::invalid(cause).in_source(face.source())))
    });
    let (sums, of_faces): (Vec<_>, Vec<_>) = checked.unzip();
    let mut solids = vec![None; body.shells.len()];
    body.solids.iter().for_each(|solid| solid.shells.iter().for_each(|&shell| solids[shell] = Some(solid)));
    let mut unparted = vec![None; body.shells.len()];
    mesh.solids.iter().for_each(|solid| unparted[solid.shell] = solid.fault());
    let of_shells = body.shells.iter().zip(solids).zip(unparted).map(|((shell, solid), unparted)| {
        let cause = check_shell(shell, solid.is_some(), results, &sums, limits, scale).or(unparted)?;
        let source = body.faces[*shell.faces.first()?].source();
        let entity = solid.and_then(|solid| solid.entity).or(shell.entity).unwrap_or(source.entity());
        Some(Error::invalid(cause).in_source(&source.with_entity(entity)))
    });
    let is_whole = results.iter().all(Result::is_ok) && body.shells.iter().all(|shell| is_closed(shell, &sums));
    (of_faces.into_iter().chain(of_shells).flatten().collect(), is_whole)
}

fn is_closed(shell: &Shell, sums: &[Sums]) -> bool {
    shell.faces.iter().map(|&face| sums[face].checksum).fold(0, u64::wrapping_add) == 0
}

fn check_face(face: &Face, own: &FaceTriangles, limits: &Limits, origin: DVec3, scale: f64) -> (Sums, Option<String>) {
    let hashes: Vec<_> = own.vertices.iter().map(|&point| point_key(point)).map(|hash| [hash, mixed(hash)]).collect();
    let (mut sums, mut inverted) = (Sums::default(), 0);
    // A corner and the opposite side may each be moved by the gap, so a thinner triangle has no direction to speak of.
    let thin = 2.0 * own.gap + NEGLIGIBLE * limits.tolerance;
    for corners in own.triangles.iter().map(|triangle| triangle.map(|vertex| vertex as usize)) {
        let ([a, b, c], [x, y, z]) = (corners.map(|k| own.vertices[k]), corners.map(|k| hashes[k]));
        for (from, to) in [(x, y), (y, z), (z, x)] {
            let antisymmetric = from[0].wrapping_mul(to[1]).wrapping_sub(to[0].wrapping_mul(from[1]));
            sums.checksum = sums.checksum.wrapping_add(antisymmetric);
        }
        let facet = (b - a).cross(c - a);
        let twice_area = facet.length();
        (sums.volume, sums.area) = (sums.volume + facet.dot(a - origin), sums.area + 0.5 * twice_area);
        let is_against = corners.iter().all(|&k| facet.dot(own.normals[k].as_dvec3()) < 0.0);
        inverted += usize::from(is_against && twice_area > thin * a.distance(b).max(b.distance(c)).max(c.distance(a)));
    }
    // A tilt of θ changes an area by θ²/2. The boundary may move by the error, and a sliver may be lost altogether.
    let allowed = face.area * (QUADRATURE_SLACK + 0.5 * limits.angle * limits.angle)
        + own.perimeter * (own.error + own.gap)
        + face.surface.size * (own.gap + VANISHING * limits.tolerance);
    let cause = if face.approximation() > limits.tolerance {
        Some(format!("its offset surface is approximated only to within {:.3e}", face.approximation() * scale))
    } else if own.error.is_nan() || own.error > limits.tolerance {
        Some(format!("its triangles are proved only to be within {:.3e} of it", own.error * scale))
    } else if let Some(length) = limits.longest.and_then(|most| Some(longest_side(own)).filter(|own| *own > most)) {
        Some(format!("one of its triangles has a side of {:.3e}", length * scale))
    } else if inverted > 0 {
        Some(format!("{inverted} of its {} triangles face the wrong way", own.triangles.len()))
    } else {
        let [wanted, found] = [face.area, sums.area].map(|area| area * scale * scale);
        ((sums.area - face.area).abs() > allowed)
            .then(|| format!("its area is {wanted:.4e}, but that of its triangles is {found:.4e}"))
    };
    (sums, cause)
}

fn longest_side(own: &FaceTriangles) -> f64 {
    (0..3 * own.triangles.len() as u32).map(|side| own.ends(side)).map(|[a, b]| a.distance(b)).fold(0.0, f64::max)
}

/// A shell that is closed, or that the file gives as a solid's, must have a closed mesh that is not inside out.
fn check_shell(
    shell: &Shell,
    is_solid: bool,
    results: &[FaceResult],
    sums: &[Sums],
    limits: &Limits,
    scale: f64,
) -> Option<String> {
    let is_open = !is_closed(shell, sums);
    let sums = || shell.faces.iter().map(|&face| &sums[face]);
    let faces = || shell.faces.iter().filter_map(|&face| results[face].as_ref().ok());
    if (shell.is_closed() || is_solid) && is_open {
        return Some(format!("the solid's mesh is not closed: {} sides have no neighbour", open_sides(faces())));
    }
    let (wanted, found) = (shell.volume?, sums().map(|own| own.volume).sum::<f64>() / 6.0);
    let thickness = limits.tolerance + faces().map(|own| own.gap).fold(0.0, f64::max);
    let allowed = sums().map(|own| own.area).sum::<f64>() * thickness + QUADRATURE_SLACK * wanted.abs();
    let [wanted, found, allowed] = [wanted, found, allowed].map(|volume| volume * scale.powi(3));
    ((found - wanted).abs() > allowed)
        .then(|| format!("the solid's volume is {wanted:.4e}, but its mesh's is {found:.4e}"))
}

/// How many sides are run along more often one way than the other.
fn open_sides<'a>(faces: impl Iterator<Item = &'a FaceTriangles>) -> usize {
    let mut counts = FxHashMap::<_, i32>::default();
    for [a, b, c] in faces.flat_map(|own| own.triangles.iter().map(|at| at.map(|k| bits(own.vertices[k as usize])))) {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *counts.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
        }
    }
    counts.values().filter(|&&count| count != 0).count()
}
