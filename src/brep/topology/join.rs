//! Joining loose faces where their edges coincide.
//!
//! The tolerance starts far below its limit and grows, so that a feature smaller than the limit is joined to its true
//! neighbours before anything else is near enough. Vertices merge only through joined edges.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;

use super::groups::Groups;
use super::network::{EdgeUse, Link, Network};
use crate::brep::loops::Guide;
use crate::brep::{Path, PathIndex};
use crate::geometry::{Aabb, BoxTree};

/// Two edges of loose faces are joined if they are within this share of the diagonal of all the part's edges.
const JOINING_TOLERANCE: f64 = 1e-4;

/// The most edges or vertices that are looked at in one place, which keeps a heap of copies from taking quadratic time.
const MOST_CANDIDATES: usize = 16;
const MOST_CUTS_A_SEGMENT: usize = 4096;

impl Network {
    /// A face is loose if the file has it share no edge with another. Says which are.
    pub fn join_loose_faces(&mut self) -> Vec<bool> {
        let mut is_loose = vec![true; self.closed_shells.len()];
        for link in self.links.iter().filter(|link| link.uses.len() > 1) {
            let faces = || link.uses.iter().map(|&index| self.uses[index].face);
            if faces().min() != faces().max() {
                faces().for_each(|face| is_loose[face] = false);
            }
        }
        let mut free: Vec<_> = (0..self.links.len()).filter(|&edge| is_loose[self.face_of(edge)]).collect();
        if free.is_empty() {
            return is_loose;
        }
        let size = Aabb::of_points(self.links.iter().flat_map(|link| link.path.samples())).diagonal();
        let mut sheets = Groups::new(is_loose.len());
        for share in [1e-3, 1e-2, 0.1, 1.0] {
            let tolerance = share * JOINING_TOLERANCE * size;
            self.join_whole(&mut free, &mut sheets, tolerance);
            // Cutting at a vertex that is near the edge's end, but not yet near enough, would leave a stub.
            if self.cut_at_vertices(&mut free, tolerance, (10.0 * tolerance).min(JOINING_TOLERANCE * size)) {
                self.join_whole(&mut free, &mut sheets, tolerance);
            }
        }
        // The edges on either side of such a stub have been joined round it.
        for edge in free {
            let [start, end] = self.links[edge].vertices.map(|vertex| self.merged.find(vertex));
            let link = &self.links[edge];
            if start == end && link.path.size() <= 3.0 * JOINING_TOLERANCE * size && !self.is_alone(link.uses[0]) {
                self.links[edge].uses.clear();
            }
        }
        is_loose
    }

    fn face_of(&self, edge: usize) -> usize {
        self.uses[self.links[edge].uses[0]].face
    }

    fn ends_of(&self, edge: usize) -> [DVec3; 2] {
        self.links[edge].path.ends().unwrap_or_default()
    }

    /// The pairs of `free` edges that coincide from end to end, each with whether they run the same way.
    fn coinciding(&self, free: &[usize], tolerance: f64) -> Vec<([usize; 2], bool)> {
        let middles = free.iter().map(|&edge| self.ends_of(edge)).map(|[a, b]| Aabb::of_points([a.midpoint(b)]));
        let (tree, mut pairs) = (BoxTree::new(middles.clone()), Vec::new());
        for (&edge, middle) in free.iter().zip(middles) {
            let ([start, end], shell) = (self.ends_of(edge), self.closed_shells[self.face_of(edge)]);
            let near = tree.first_overlapping(&middle.widened(tolerance), MOST_CANDIDATES);
            for other in near.map(|place| free[place]).filter(|&other| other < edge) {
                let [a, b] = self.ends_of(other);
                let apart = start.distance(a).max(end.distance(b)).min(start.distance(b).max(end.distance(a)));
                if apart <= tolerance && shell == self.closed_shells[self.face_of(other)] {
                    let same_way = coincide([other, edge].map(|edge| &*self.links[edge].path), tolerance);
                    pairs.extend(same_way.map(|same_way| ([other, edge], same_way)));
                }
            }
        }
        pairs.sort_unstable();
        pairs
    }

    /// Joins edges that coincide, and leaves in `free` those that are still free. `sheets` are the faces joined so far.
    ///
    /// Where solids touch, four edges coincide. Those that have no rival are joined first. A partner on the same sheet
    /// then goes before one that is near in the file, and a face that lies on the other comes last.
    fn join_whole(&mut self, free: &mut Vec<usize>, sheets: &mut Groups, tolerance: f64) {
        free.retain(|&edge| self.links[edge].uses.len() == 1);
        let mut pairs = self.coinciding(free, tolerance);
        let (mut partners, mut in_common) = (vec![Vec::new(); self.links.len()], HashMap::new());
        for &(edges @ [a, b], same_way) in &pairs {
            partners[a].push((edges, same_way));
            partners[b].push((edges, same_way));
            *in_common.entry(edges.map(|edge| self.face_of(edge))).or_insert(0) += 1;
        }
        let rank = |network: &Self, edges: [usize; 2]| {
            let faces @ [a, b] = edges.map(|edge| network.face_of(edge));
            (edges.iter().any(|&edge| partners[edge].len() > 1), a == b, in_common[&faces] > 2, a.abs_diff(b))
        };
        pairs.sort_by_cached_key(|&(edges, _)| rank(self, edges));
        for pair in pairs {
            let is_free = |(edges, _): &([usize; 2], bool)| edges.iter().all(|&edge| self.links[edge].uses.len() == 1);
            let mut is_on_sheet = |(edges, _): &([usize; 2], bool)| {
                let [a, b] = edges.map(|edge| self.face_of(edge));
                a != b && sheets.find(a) == sheets.find(b)
            };
            if !is_free(&pair) {
                continue;
            }
            let rivals = pair.0.iter().flat_map(|&edge| &partners[edge]).copied();
            let ([a, b], same_way) =
                [pair].into_iter().chain(rivals).filter(is_free).find(&mut is_on_sheet).unwrap_or(pair);
            sheets.unite(self.face_of(a), self.face_of(b));
            // The simpler curve is more likely to be the exact one.
            let [a_points, b_points] = [a, b].map(|edge| self.links[edge].path.points().count());
            if a_points <= b_points { self.merge(a, b, same_way) } else { self.merge(b, a, same_way) }
        }
        free.retain(|&edge| self.links[edge].uses.len() == 1);
    }

    fn merge(&mut self, kept: usize, dropped: usize, same_way: bool) {
        let index = self.links[dropped].uses.remove(0);
        for end in 0..2 {
            let other = self.links[dropped].vertices[if same_way { end } else { 1 - end }];
            self.merged.unite(self.links[kept].vertices[end], other);
        }
        self.links[kept].uses.push(index);
        let used = &mut self.uses[index];
        (used.edge, used.forward) = (kept, used.forward == same_way);
        if let Some(guide) = used.guide.take() {
            let own = Path::clone(&self.links[dropped].path).directed(same_way);
            let guide = Guide::new(guide.path.directed(same_way), guide.are_angles);
            used.guide = Some(guide.shared(own, &self.links[kept].path));
        }
    }

    /// Cuts the free edges where another ends on them, at least `clear` of their own ends. Says whether it cut any.
    fn cut_at_vertices(&mut self, free: &mut Vec<usize>, tolerance: f64, clear: f64) -> bool {
        let ends: Vec<_> = free.iter().flat_map(|&edge| self.ends_of(edge)).collect();
        let (tree, count) = (BoxTree::new(ends.iter().map(|&end| Aabb::of_points([end]))), free.len());
        for place in 0..count {
            let (edge, mut cuts) = (free[place], Vec::new());
            let (path, own_ends) = (self.links[edge].path.clone(), self.ends_of(edge));
            for (segment, index) in path.0.iter().zip(0u32..) {
                let reach = Aabb::of_points(segment.points()).widened(tolerance);
                let near = tree.first_overlapping(&reach, MOST_CUTS_A_SEGMENT);
                for (other, point) in near.map(|end| (free[end / 2], ends[end])) {
                    if own_ends.iter().any(|end| end.distance(point) <= clear)
                        || self.face_of(other) == self.face_of(edge)
                    {
                        continue;
                    }
                    let at_end =
                        [(0.0, segment.start()), (1.0, segment.end())].map(|(t, end)| (t, end.distance(point)));
                    let at_end = at_end.into_iter().find(|(_, distance)| *distance <= tolerance);
                    let (t, distance) = at_end.unwrap_or_else(|| segment.project(point));
                    cuts.extend((distance <= tolerance).then_some(f64::from(index) + t));
                }
            }
            cuts.sort_by(f64::total_cmp);
            cuts.dedup_by(|later, earlier| {
                *later - *earlier < 1e-6 || path.point(*later).distance(path.point(*earlier)) <= tolerance
            });
            cuts.retain(|&cut| cut > 1e-6 && cut < path.end() - 1e-6);
            if !cuts.is_empty() {
                self.cut(edge, &cuts, free);
            }
        }
        free.len() > count
    }

    /// The edge and its use become the first part along the loop, and the other parts follow.
    fn cut(&mut self, edge: usize, cuts: &[f64], free: &mut Vec<usize>) {
        let (path, [start, end], index) =
            (self.links[edge].path.clone(), self.links[edge].vertices, self.links[edge].uses[0]);
        let inner = cuts.iter().map(|&cut| (cut, self.add_vertex(path.point(cut))));
        let stops: Vec<_> = [(0.0, start)].into_iter().chain(inner).chain([(path.end(), end)]).collect();
        let mut parts: Vec<_> = stops.windows(2).collect();
        let EdgeUse { face, forward, gap, next: after, .. } = self.uses[index];
        let guide = self.uses[index].guide.take();
        if !forward {
            parts.reverse();
        }
        for (k, part) in parts.iter().enumerate() {
            let cut = |path: &Path| path.between(part[0].0, part[1].0, false);
            let (edge, index) = if k == 0 { (edge, index) } else { (self.links.len(), self.uses.len()) };
            let link = Link { path: Arc::new(cut(&path)), vertices: [part[0].1, part[1].1], uses: vec![index] };
            let next = if k + 1 == parts.len() { after } else { Some(self.uses.len() + usize::from(k > 0)) };
            let guide = guide.as_ref().map(|guide| Guide::new(cut(&guide.path), guide.are_angles));
            let used = EdgeUse { face, edge, forward, guide, gap, next };
            if k == 0 {
                (self.links[edge], self.uses[index]) = (link, used);
            } else {
                self.links.push(link);
                self.uses.push(used);
                free.push(edge);
            }
        }
    }
}

/// Whether two paths with the same ends run the same way, if each is within `tolerance` of the other where it is tested.
fn coincide(paths: [&Path; 2], tolerance: f64) -> Option<bool> {
    let [a, b] = paths;
    let ([a_start, a_end], [b_start, b_end]) = (a.ends()?, b.ends()?);
    let by_ends =
        a_start.distance(b_start) + a_end.distance(b_end) <= a_start.distance(b_end) + a_end.distance(b_start);
    if a.is_copy_of(b, by_ends, tolerance) {
        return Some(by_ends);
    }
    let mut positions = Vec::new();
    for (from, onto) in [(a, b), (b, a)] {
        let (index, count) = (PathIndex::new(onto), (from.0.len() + 2).min(32));
        positions.clear();
        for k in 0..count {
            let (position, distance) = index.project(onto, from.point(from.end() * (k as f64 + 0.5) / count as f64));
            positions.push(Some(position).filter(|_| distance <= tolerance)?);
        }
    }
    let rises = positions.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let is_closed = a_start.distance(a_end) <= 2.0 * tolerance && a.size() > 4.0 * tolerance;
    Some(if is_closed { 2 * rises >= positions.len() } else { by_ends })
}
