//! Meshes of a lump, each of which stands in for its cells from so far away that it is within the pixel error.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::record::{IS_CLUSTER, Record, bits, folded};
use crate::Monitor;
use crate::geometry::cone::angle_between;
use crate::geometry::{Aabb, Cone};
use crate::mesh::{FaceMesh, Mesh, MeshOptions, PartMesh};
use crate::scene::frame::Sizing;
use crate::scene::prepared::Prepared;

/// In diagonals. It is within half a pixel while the whole scene is in a view 1,080 pixels high.
const MESH_ERROR: f64 = 2e-4;

/// A part that is small in its scene also has meshes that are each twice as fine, from the first of these shares of its own
/// size until one is within the second. So what lies far out of view does not decide how a part is drawn.
const FINER: [f64; 2] = [1e-2, 1e-3];

/// After so many halvings the error is that of f32.
const MOST_MESHES: i32 = 11;

/// Normals turn by at most this along a side, so that those between the corners stay near the true ones.
const MOST_TURN: f64 = std::f64::consts::FRAC_PI_4;

/// A byte can number the corners of so many quads.
const QUADS_A_CLUSTER: usize = 64;

/// A face with more quads has its clusters by the way that they face, so that each has a cone.
const FEW_QUADS: usize = 8;

/// Each with its error in diagonals, the coarsest first. A part has no faces in one that it has no use for.
///
/// One is left out if the mesher refuses, as it does a model that takes too many triangles. The cells serve at any distance.
pub(super) fn meshes(scene: &Prepared, monitor: &Monitor) -> Vec<(f64, Mesh)> {
    let (none, mut sizes) = ((&Default::default(), &[DAffine3::IDENTITY][..]), vec![0.0f64; scene.parts.len()]);
    scene.lumps.iter().for_each(|lump| sizes[lump.part] = sizes[lump.part].max(lump.bounds.diagonal()));
    let mesh = |halvings: i32| {
        let error = MESH_ERROR * 0.5f64.powi(halvings);
        let is_used = |size: f64| halvings == 0 || error < FINER[0] * size && 2.0 * error > FINER[1] * size;
        let part = |k: usize| {
            scene.parts[k].as_ref().filter(|_| is_used(sizes[k])).map_or(none, |(body, maps)| (&**body, &maps[..]))
        };
        let options = MeshOptions::default().tolerance(error / scene.scale).max_angle(MOST_TURN).monitor(monitor);
        sizes.iter().copied().any(is_used).then_some(())?;
        Some((error, Mesh::new(&(0..sizes.len()).map(part).collect::<Vec<_>>(), &options).ok()?))
    };
    (0..MOST_MESHES).filter_map(mesh).collect()
}

/// Their corners are all counted from one `middle`, so that those which they share are rounded alike.
pub(super) fn clusters(part: &PartMesh, face: &FaceMesh, sizing: &Sizing, middle: DVec3) -> Vec<Record> {
    let point = |vertex: u32| sizing.point(part.vertices()[vertex as usize]);
    let normal = |[a, b, c]: [u32; 3]| {
        let [a, b, c] = [a, b, c].map(|own| part.vertices()[own as usize]);
        (b - a).cross(c - a).try_normalize().map(|own| sizing.normal(own))
    };
    let normals = |&[a, b, c, d]: &[u32; 4]| [[a, b, c], [c, b, d]].into_iter().filter_map(normal);
    let mut quads = paired(&part.triangles()[face.triangles()]);
    let is_sorted = quads.len() > FEW_QUADS;
    let way = |quad: &[u32; 4]| {
        let own = normals(quad).next().filter(|_| is_sorted).unwrap_or_default();
        (own.abs().max_position(), own[own.abs().max_position()] < 0.0)
    };
    quads.sort_by_cached_key(way);
    let of_cluster = |quads: &[[u32; 4]]| {
        let mut corners = quads.as_flattened().to_vec();
        corners.sort_unstable();
        corners.dedup();
        let centre = Aabb::of_points(corners.iter().map(|&own| point(own))).center();
        let axis = quads.iter().flat_map(normals).sum::<DVec3>().normalize_or(DVec3::Z);
        let half_angle = quads.iter().flat_map(normals).fold(0.0, |most, own| angle_between(axis, own).max(most));
        let word =
            |quad: &[u32; 4]| u32::from_le_bytes(quad.map(|own| corners.partition_point(|&other| other < own) as u8));
        let mut shape: Vec<_> =
            quads.chunks(4).map(|some| std::array::from_fn(|k| some.get(k).map_or(0, word))).collect();
        let (mut radius, mut height) = (0.0f64, 0.0f64);
        for &corner in &corners {
            let offset = point(corner) - centre;
            let [x, y, z, _] = bits((point(corner) - middle).extend(0.0));
            shape.push([x, y, z, folded(sizing.normal(part.normals()[corner as usize].as_dvec3()))]);
            (radius, height) = (radius.max(offset.length()), height.max(offset.dot(axis).abs()));
        }
        let mut record =
            Record::new(centre, IS_CLUSTER | (quads.len() as u32) << 8, DVec3::new(radius, height, 0.0), shape);
        record.set_cone(Cone::convex_or_any(axis, half_angle));
        record
    };
    quads.chunk_by(|a, b| way(a) == way(b)).flat_map(|own| own.chunks(QUADS_A_CLUSTER)).map(of_cluster).collect()
}

/// Each quad a, b, c, d has the triangles a, b, c and c, b, d. One that is left over has c twice.
fn paired(triangles: &[[u32; 3]]) -> Vec<[u32; 4]> {
    let turns = |&[a, b, c]: &[u32; 3]| [[a, b, c], [b, c, a], [c, a, b]];
    let sides = triangles.iter().enumerate().flat_map(|(k, own)| turns(own).map(|[a, b, c]| ([b, c], (k, a))));
    let (across, mut is_taken) = (sides.collect::<FxHashMap<_, _>>(), vec![false; triangles.len()]);
    let quad = |(k, own @ &[a, b, c]): (usize, &[u32; 3])| {
        (!std::mem::replace(&mut is_taken[k], true)).then_some(())?;
        let with_other = |[a, b, c]: [u32; 3]| {
            let &(other, d) = across.get(&[c, b])?;
            (!std::mem::replace(&mut is_taken[other], true)).then_some([a, b, c, d])
        };
        Some(turns(own).into_iter().find_map(with_other).unwrap_or([a, b, c, c]))
    };
    triangles.iter().enumerate().filter_map(quad).collect()
}
