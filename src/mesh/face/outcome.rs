//! What comes of meshing a face: its triangles, taken out of the chart, or the reason that it has none yet.

use glam::{DVec2, DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::chart::{Chart, ChartKind};
use super::node::bits;
use super::triangulation::Triangulation;
use crate::Aabb;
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
    /// If they are wanted.
    pub parameters: Vec<DVec2>,
    pub triangles: Vec<[u32; 3]>,
    pub error: f64,
    pub gap: f64,
    /// The length of its chords.
    pub perimeter: f64,
    /// The bound of each triangle. A plane has none, since its triangles lie in it.
    pub errors: Vec<f32>,
    /// Its chords, by rising side. Side 3t + k runs from corner k of triangle t to the next.
    pub rim: Vec<RimChord>,
    /// For each vertex, whether it ends a chord.
    pub is_on_rim: Vec<bool>,
}

/// A side that lies along an edge or a seam.
#[derive(Debug)]
pub struct RimChord {
    pub side: u32,
    /// The bound on its distance from the edge.
    pub error: f64,
    /// The request that would halve it, unless it is on a seam.
    pub middle: Option<SplitRequest>,
}

/// The finaliser of Steele, Lea and Flood's SplitMix64, with its constants.
pub fn mixed(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A number that equal points share, and others by a chance of 2⁻⁶⁰ or so.
pub fn point_key(point: DVec3) -> u64 {
    bits(point).into_iter().fold(1, |key, bits| mixed(key ^ bits))
}

/// The same for a side, whichever way it runs, from the keys of its ends.
pub fn side_key([a, b]: [u64; 2]) -> u64 {
    a.wrapping_add(b)
}

#[derive(Debug)]
pub enum Unfinished {
    NeedsSamples(Vec<SplitRequest>),
    Fault(&'static str),
    TooManyTriangles,
    Stopped,
}

impl FaceTriangles {
    pub fn is_flat(&self) -> bool {
        self.errors.is_empty()
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::of_points(self.vertices.iter().copied())
    }

    pub fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.vertices[vertex as usize])
    }

    pub fn vertices_of(&self, side: u32) -> [usize; 2] {
        [side, side + 1].map(|corner| self.triangles[side as usize / 3][corner as usize % 3] as usize)
    }

    pub fn ends(&self, side: u32) -> [DVec3; 2] {
        self.vertices_of(side).map(|vertex| self.vertices[vertex])
    }

    pub fn chord(&self, side: u32) -> Option<&RimChord> {
        self.rim.binary_search_by_key(&side, |chord| chord.side).ok().map(|index| &self.rim[index])
    }

    /// `errors` has the bound of each triangle, unless it is a plane's. Those that have two corners at one point are dropped.
    pub(super) fn new(chart: &Chart, cdt: &Triangulation, errors: &[f64], has_parameters: bool) -> Self {
        let (sense, of_chords) = (chart.face.sense(), cdt.chords.iter().map(|chord| chord.error).fold(0.0, f64::max));
        let (error, errors) = match &chart.kind {
            // Its error is that of its chords, and its thickness at right angles to that.
            ChartKind::Plane(plane) => (of_chords.hypot(plane.thickness), &[][..]),
            _ => (errors.iter().copied().fold(of_chords, f64::max), errors),
        };
        let (vertices, normals) = (Vec::with_capacity(cdt.nodes.len()), Vec::with_capacity(cdt.nodes.len()));
        let mut own = Self { vertices, normals, error, gap: chart.face.gap, ..Self::default() };
        own.triangles.reserve(cdt.len());
        own.errors.reserve(errors.len());
        own.rim.reserve(cdt.chords.len());
        own.is_on_rim.reserve(cdt.nodes.len());
        let mut is_on_rim = vec![false; cdt.nodes.len()];
        for side in (0..3 * cdt.len() as u32).filter(|&side| cdt.twin(side).is_none()) {
            is_on_rim[cdt.starts[side as usize] as usize] = true;
        }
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
                    own.parameters.extend(has_parameters.then(|| chart.parameters(nodes, k)));
                    own.is_on_rim.push(is_on_rim[cdt.starts[side as usize] as usize]);
                    vertex
                })
            });
            for turn in 0..3 {
                let k = if sense < 0.0 { 2 - turn } else { turn };
                if let Some(chord) = cdt.chord(3 * triangle + k as u32) {
                    own.perimeter += nodes[k].position.distance(nodes[(k + 1) % 3].position);
                    let side = (3 * own.triangles.len() + turn) as u32;
                    own.rim.push(RimChord { side, error: chord.error, middle: chord.request(0.5) });
                }
            }
            own.errors.extend(errors.get(triangle as usize).map(|&error| (error as f32).next_up()));
            own.triangles.push(if sense < 0.0 { [x, z, y] } else { [x, y, z] });
        }
        own
    }
}
