//! Wavefront OBJ, with a group for each face, and its materials.

use std::collections::{BTreeSet, HashMap};
use std::io::Write;

use glam::DVec3;

use super::portion::{GREY, Group, Portion, distinct};
use super::written::WrittenMesh;
use crate::Result;
use crate::mesh::{Placing, bits};
use crate::model::looks::in_bytes;

/// The colours are in the `library` of that name, if there is one.
pub(super) fn write(
    groups: &[Group<'_>],
    has_edges: bool,
    library: Option<&str>,
    out: &mut impl Write,
) -> Result<WrittenMesh> {
    writeln!(out, "# from hodograph")?;
    library.iter().try_for_each(|name| writeln!(out, "mtllib {name}"))?;
    let (mut written, mut uses) = (WrittenMesh::default(), HashMap::<_, u64>::new());
    let (mut first_point, mut first_normal) = (1, 1);
    for portion in groups.iter().flat_map(|group| &group.portions) {
        // Faces that meet share their vertices' numbers, so that an editor finds them joined.
        let (mesh, name) = (portion.mesh(), as_word(&portion.name));
        let (points, point_of) = distinct(mesh.vertices(), bits);
        let (normals, normal_of) = distinct(mesh.normals(), |normal| normal.to_array().map(f32::to_bits));
        let lines = if has_edges { lines(portion, mesh.faces().len(), &points) } else { Vec::new() };
        for (instance, placing) in portion.placements.iter().map(|&(instance, map)| (instance, Placing::new(map))) {
            let earlier = uses.entry(name.clone()).and_modify(|count| *count += 1).or_default();
            let object = if *earlier == 0 { name.clone() } else { format!("{name}:{earlier}") };
            writeln!(out, "o {object}")?;
            for DVec3 { x, y, z } in points.iter().map(|&point| placing.map.transform_point3(point)) {
                writeln!(out, "v {x:?} {y:?} {z:?}")?;
            }
            for [x, y, z] in normals.iter().map(|&normal| placing.normal(normal).to_array()) {
                writeln!(out, "vn {x:?} {y:?} {z:?}")?;
            }
            for (k, face) in mesh.faces().iter().enumerate().filter(|(_, face)| !face.triangles().is_empty()) {
                writeln!(out, "g {object}:face_{}", face.entity())?;
                if library.is_some() {
                    writeln!(out, "usemtl {}", material(in_bytes(portion.color(instance, k).unwrap_or(GREY))))?;
                }
                for corners in mesh.triangles()[face.triangles()].iter().map(|&triangle| placing.wound(triangle)) {
                    let [a, b, c] = corners.map(|corner| first_point + point_of[corner]);
                    let [of_a, of_b, of_c] = corners.map(|corner| first_normal + normal_of[corner]);
                    writeln!(out, "f {a}//{of_a} {b}//{of_b} {c}//{of_c}")?;
                }
            }
            lines.first().iter().try_for_each(|_| writeln!(out, "g {object}:edges"))?;
            // Many readers take a longer line for separate pairs.
            lines.iter().try_for_each(|[a, b]| writeln!(out, "l {} {}", first_point + a, first_point + b))?;
            (first_point, first_normal) = (first_point + points.len(), first_normal + normals.len());
            written.add(mesh.triangles().len() as u64, 0.0);
        }
    }
    Ok(written)
}

/// The chords of the edges of so many `faces`, by their ends' places among the `points`.
fn lines(portion: &Portion<'_>, faces: usize, points: &[DVec3]) -> Vec<[usize; 2]> {
    let places: HashMap<_, _> = points.iter().map(|&point| bits(point)).zip(0..).collect();
    let chords = (0..faces).flat_map(|face| portion.edges(face)).flat_map(|edge| edge.windows(2));
    let ends = chords.filter_map(|ends| Some([*places.get(&bits(ends[0]))?, *places.get(&bits(ends[1]))?]));
    ends.filter(|[a, b]| a != b).collect()
}

fn material(color: [u8; 4]) -> String {
    format!("color_{:08x}", u32::from_be_bytes(color))
}

/// The text of a `.mtl` file, if any face has a colour.
pub(super) fn materials(groups: &[Group<'_>]) -> Option<String> {
    let all = groups.iter().flat_map(|group| &group.portions).flat_map(Portion::colors);
    let colors: BTreeSet<_> = all.map(|color| color.map(in_bytes)).collect();
    colors.iter().find(|color| color.is_some())?;
    let colors: BTreeSet<_> = colors.into_iter().map(|color| color.unwrap_or(in_bytes(GREY))).collect();
    let entry = |color: [u8; 4]| {
        let [red, green, blue, opacity] = color.map(|own| f64::from(own) / 255.0);
        format!("\nnewmtl {}\nKd {red:.4} {green:.4} {blue:.4}\nd {opacity:.4}\n", material(color))
    };
    Some("# from hodograph\n".to_owned() + &colors.into_iter().map(entry).collect::<String>())
}

/// Each `number` gives another.
pub(super) fn library_name(stem: &str, number: usize) -> String {
    if number == 1 { format!("{}.mtl", as_word(stem)) } else { format!("{}.{number}.mtl", as_word(stem)) }
}

/// A name without what would end it, start a comment, continue the line, or look like the numbers that are added to it.
fn as_word(name: &str) -> String {
    let word = name.trim().replace(|c: char| c.is_whitespace() || c.is_control() || "#\\:".contains(c), "_");
    if word.is_empty() { "part".into() } else { word }
}
