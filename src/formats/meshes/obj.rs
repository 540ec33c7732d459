//! Wavefront OBJ, with a group for each face.

use std::collections::HashMap;
use std::hash::Hash;
use std::io::Write;

use glam::DVec3;

use super::WrittenMesh;
use crate::Result;
use crate::mesh::{Mesh, Placing};
use crate::model::Model;

pub(super) fn write(models: &[(&Model, &Mesh)], out: &mut impl Write) -> Result<WrittenMesh> {
    writeln!(out, "# from hodograph")?;
    let (mut written, mut uses) = (WrittenMesh::default(), HashMap::<_, u64>::new());
    let (mut first_point, mut first_normal) = (1, 1);
    for (part, mesh) in models.iter().flat_map(|(model, mesh)| model.parts().iter().zip(mesh.parts())) {
        // Faces that meet share their vertices' numbers, so that an editor finds them joined.
        let (points, point_of) = distinct(mesh.vertices(), |point| (point + DVec3::ZERO).to_array().map(f64::to_bits));
        let (normals, normal_of) = distinct(mesh.normals(), |normal| normal.to_array().map(f32::to_bits));
        let name = as_word(part.name());
        for placing in mesh.placements().iter().filter(|_| !mesh.triangles().is_empty()).copied().map(Placing::new) {
            let earlier = uses.entry(name.clone()).and_modify(|count| *count += 1).or_default();
            let object = if *earlier == 0 { name.clone() } else { format!("{name}:{earlier}") };
            writeln!(out, "o {object}")?;
            for DVec3 { x, y, z } in points.iter().map(|&point| placing.map.transform_point3(point)) {
                writeln!(out, "v {x:?} {y:?} {z:?}")?;
            }
            for [x, y, z] in normals.iter().map(|&normal| placing.normal(normal).to_array()) {
                writeln!(out, "vn {x:?} {y:?} {z:?}")?;
            }
            for face in mesh.faces().iter().filter(|face| !face.triangles().is_empty()) {
                writeln!(out, "g {object}:face_{}", face.entity())?;
                for corners in mesh.triangles()[face.triangles()].iter().map(|&triangle| placing.wound(triangle)) {
                    let [a, b, c] = corners.map(|corner| first_point + point_of[corner]);
                    let [of_a, of_b, of_c] = corners.map(|corner| first_normal + normal_of[corner]);
                    writeln!(out, "f {a}//{of_a} {b}//{of_b} {c}//{of_c}")?;
                }
            }
            (first_point, first_normal) = (first_point + points.len(), first_normal + normals.len());
            written.triangles += mesh.triangles().len() as u64;
        }
    }
    Ok(written)
}

/// The first value with each key, and each value's place among those.
fn distinct<T: Copy, K: Hash + Eq>(values: &[T], key: impl Fn(T) -> K) -> (Vec<T>, Vec<usize>) {
    let (mut kept, mut places) = (Vec::new(), HashMap::new());
    let place = |&value: &T| {
        *places.entry(key(value)).or_insert_with(|| {
            kept.push(value);
            kept.len() - 1
        })
    };
    let places = values.iter().map(place).collect();
    (kept, places)
}

/// A name without what would end it, start a comment, continue the line, or look like the numbers that are added to it.
fn as_word(name: &str) -> String {
    let word = name.trim().replace(|c: char| c.is_whitespace() || c.is_control() || "#\\:".contains(c), "_");
    if word.is_empty() { "part".into() } else { word }
}
