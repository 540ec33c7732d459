//! What comes of meshing a face: its triangles, taken out of the chart, or the reason that it has none yet.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::triangulation::Triangulation;
use crate::mesh::polyline::SplitRequest;

/// A node on a crease or a pole has a vertex for each normal. Normals this close are one, being limits taken from
/// different triangles. Only the latest few are searched: as many as there are quadrants where two creases cross.
const SAME_NORMAL: f32 = 1e-5;
const NORMALS_SEARCHED: usize = 4;

/// A face's triangles, or its fault.
pub type FaceResult = Result<FaceTriangles, &'static str>;

/// One face's triangles, wound outward.
#[derive(Debug, Default)]
pub struct FaceTriangles {
    pub vertices: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub error: f64,
    pub gap: f64,
    /// The length of its chords.
    pub perimeter: f64,
}

#[derive(Debug)]
pub enum Unfinished {
    NeedsSamples(Vec<SplitRequest>),
    Fault(&'static str),
    TooManyTriangles,
    Stopped,
}

impl FaceTriangles {
    /// `error` is the greatest bound of a triangle. Those that have two corners at one point are dropped.
    pub(super) fn new(chart: &Chart, cdt: &Triangulation, error: f64) -> Self {
        let sense = chart.face.sense();
        let error = cdt.chords.iter().map(|chord| chord.error).fold(error, f64::max);
        let (vertices, normals) = (Vec::with_capacity(cdt.nodes.len()), Vec::with_capacity(cdt.nodes.len()));
        let mut own = Self { vertices, normals, error, gap: chart.face.gap, ..Self::default() };
        own.triangles.reserve(cdt.len());
        // The vertex that each node has last had, and the one before each vertex that has the same node.
        let (mut latest, mut earlier) = (vec![None::<u32>; cdt.nodes.len()], FxHashMap::default());
        for triangle in 0..cdt.len() as u32 {
            let nodes @ [a, b, c] = cdt.triangle(triangle);
            if a.position == b.position || b.position == c.position || c.position == a.position {
                continue;
            }
            let normals = chart.normals(nodes);
            let [x, y, z] = [0, 1, 2].map(|k| {
                let (side, node) = (3 * triangle + k as u32, nodes[k]);
                if cdt.chord(side).is_some() {
                    own.perimeter += node.position.distance(nodes[(k + 1) % 3].position);
                }
                let last = &mut latest[cdt.starts[side as usize] as usize];
                if let Some(vertex) = last.filter(|_| node.pole.is_none() && !node.is_on_crease) {
                    return vertex;
                }
                let facet = || (b.position - a.position).cross(c.position - a.position).normalize_or(DVec3::Z);
                let normal = (sense * if normals[k] == DVec3::ZERO { facet() } else { normals[k] }).as_vec3();
                let known = std::iter::successors(*last, |vertex| earlier.get(vertex).copied());
                let is_same = |vertex: &u32| own.normals[*vertex as usize].abs_diff_eq(normal, SAME_NORMAL);
                let same = known.take(NORMALS_SEARCHED).find(is_same);
                same.unwrap_or_else(|| {
                    let vertex = own.vertices.len() as u32;
                    earlier.extend(last.replace(vertex).map(|before| (vertex, before)));
                    let rim = chart.pole_of(node).map_or(0.0, |pole| pole.radius);
                    own.gap = own.gap.max(node.position.distance(node.point) + rim);
                    own.vertices.push(node.position);
                    own.normals.push(normal);
                    vertex
                })
            });
            own.triangles.push(if sense < 0.0 { [x, z, y] } else { [x, y, z] });
        }
        own
    }
}
