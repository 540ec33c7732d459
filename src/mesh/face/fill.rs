//! The constrained Delaunay triangulation of closed rings.

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation as _, mitigate_underflow};

use super::triangulation::{BORDER, Triangulation, meet, turn};

const NONE: u32 = u32::MAX;

/// The most pairs of chords that are compared to find those that cross.
const MOST_COMPARISONS: usize = 1 << 24;

/// A chord between two nodes.
#[derive(Clone, Copy)]
pub struct Link {
    pub chord: u32,
    pub ends: [u32; 2],
}

/// Chords that cross or touch, or one, twice, that has the face on the wrong side.
pub type Clash = [u32; 2];

/// A node as spade holds it.
struct Site {
    at: Point2<f64>,
    node: u32,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at
    }
}

impl Triangulation {
    /// Adds the triangles that are on the left of the `links`, unless these do not bound a region. The chart is
    /// stretched by `scale`. A chord that is there both ways may be a slit, or a part of the face that has no width.
    pub fn fill(&mut self, links: &[Link], scale: DVec2) -> Result<(), Vec<Clash>> {
        if links.is_empty() || self.fill_convex(links, scale) {
            return Ok(());
        }
        let (mut numbers, mut used) = (vec![NONE; self.nodes.len()], Vec::with_capacity(links.len()));
        for node in links.iter().map(|link| link.ends[0]) {
            if numbers[node as usize] == NONE {
                numbers[node as usize] = used.len() as u32;
                used.push(node);
            }
        }
        let place = |node: u32| self.nodes[node as usize].at * scale;
        let site = |&node: &u32| Site { at: mitigate_underflow(Point2::new(place(node).x, place(node).y)), node };
        // spade's loaders that take constraints go through a hash set, whose order differs from run to run.
        let Ok(mut cdt) = ConstrainedDelaunayTriangulation::<Site>::bulk_load(used.iter().map(site).collect()) else {
            return Err(Vec::new());
        };
        if cdt.num_vertices() < used.len() {
            let mut first = FxHashMap::default();
            let clash = |link: &Link| {
                let other = *first.entry((place(link.ends[0]) + 0.0).to_array().map(f64::to_bits)).or_insert(*link);
                (other.ends[0] != link.ends[0]).then_some([other.chord, link.chord])
            };
            return Err(links.iter().filter_map(clash).collect());
        }
        for vertex in cdt.vertices() {
            numbers[vertex.data().node as usize] = vertex.index() as u32;
        }
        let ends = |link: &Link| link.ends.map(|node| FixedVertexHandle::from_index(numbers[node as usize] as usize));
        for [from, to] in links.iter().map(ends) {
            cdt.try_add_constraint(from, to);
        }

        let (mut chords, mut missing, mut clashes) = (vec![NONE; cdt.num_directed_edges()], Vec::new(), Vec::new());
        for link in links {
            let [from, to] = ends(link);
            match cdt.get_edge_from_neighbors(from, to).map(|edge| &mut chords[edge.index()]) {
                Some(chord) if *chord == NONE => *chord = link.chord,
                Some(chord) => clashes.push([*chord, link.chord]),
                None => missing.push(link),
            }
        }
        for link in missing.iter().take((MOST_COMPARISONS / links.len()).max(1)) {
            let is_apart = |other: &&Link| other.ends.iter().all(|end| !link.ends.contains(end));
            let met = links.iter().filter(is_apart).filter(|other| meet(link.ends.map(place), other.ends.map(place)));
            let count = clashes.len();
            clashes.extend(met.map(|other| [link.chord, other.chord]));
            clashes.extend((clashes.len() == count).then_some([link.chord; 2]));
        }
        if !clashes.is_empty() {
            return Err(clashes);
        }

        // How often the rings wind round each triangle. The outer face is number 0.
        let mut windings = vec![i32::MIN; cdt.num_all_faces()];
        let mut frontier: Vec<_> = cdt.convex_hull().collect();
        windings[0] = 0;
        while let Some(edge) = frontier.pop() {
            let (back, is_chord) = (edge.rev(), |index: usize| i32::from(chords[index] != NONE));
            if windings[back.face().index()] == i32::MIN {
                windings[back.face().index()] =
                    windings[edge.face().index()] + is_chord(back.index()) - is_chord(edge.index());
                frontier.extend([back.next(), back.prev()]);
            }
        }
        let is_wrong = |edge: &spade::handles::DirectedEdgeHandle<_, _, _, _>| {
            chords[edge.index()] != NONE && chords[edge.rev().index()] == NONE && windings[edge.face().index()] != 1
        };
        clashes.extend(cdt.directed_edges().filter(is_wrong).map(|edge| [chords[edge.index()]; 2]));
        if !clashes.is_empty() {
            return Err(clashes);
        }
        let mut sides = vec![BORDER; chords.len()];
        for face in cdt.inner_faces().filter(|face| windings[face.index()] == 1) {
            let (edges, index) = (face.adjacent_edges(), self.len() as u32);
            (0..3).for_each(|k| sides[edges[k].index()] = 3 * index + k as u32);
            let across = edges.map(|edge| match chords[edge.index()] {
                NONE => sides[edge.rev().index()],
                chord => BORDER | chord,
            });
            self.set(index, edges.map(|edge| edge.from().data().node), across);
        }
        Ok(())
    }

    /// Most faces have three or four straight sides.
    fn fill_convex(&mut self, links: &[Link], scale: DVec2) -> bool {
        let (count, at) = (links.len(), |k: usize| self.nodes[links[k % links.len()].ends[0] as usize].at * scale);
        let is_corner = |k: usize| {
            let least = 1e-3 * at(k).distance(at(k + 1)) * at(k + 1).distance(at(k + 2));
            links[k].ends[1] == links[(k + 1) % count].ends[0] && turn(at(k), at(k + 1), at(k + 2)) > least
        };
        if !(3..=4).contains(&count) || !(0..count).all(is_corner) {
            return false;
        }
        let first = usize::from(count == 4 && at(1).distance_squared(at(3)) < 0.999 * at(0).distance_squared(at(2)));
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| links[(first + k) % count]);
        let across = |link: Link| BORDER | link.chord;
        self.set(0, [a, b, c].map(|link| link.ends[0]), [a, b, c].map(across));
        if count == 4 {
            self.set(1, [c, d, a].map(|link| link.ends[0]), [across(c), across(d), 2]);
        }
        true
    }
}
