//! A scene as two storage buffers, which `shaders/scene.wgsl` reads and whose layout it describes.

use glam::{DVec2, DVec3, DVec4, UVec4};

use super::cell::Cell;
use super::closed::Shape;
use super::frame::Frame;
use super::leaf::{Form, Leaf, Line, Stretch};
use super::lump::{Lump, LumpFace};
use super::prepared::Prepared;
use super::tree::{ITEM, NO_CHILD, Tree};

/// The two highest bits of a child say what it is.
const INSTANCE: u32 = 1 << 30;
const LEAF: u32 = 2 << 30;
const NODE_VECTORS: u32 = 7;

/// Along an edge of a spline, normals are tabulated until the mean of two is this near the one between them, in radians,
/// or there are so many steps.
const NORMAL_ERROR: f64 = 1e-3;
const MOST_NORMAL_STEPS: u32 = 64;

/// What a shader has of a scene.
pub(crate) struct Words {
    pub vectors: Vec<UVec4>,
    /// The faces' boundaries, as `shaders/faces.wgsl` reads them.
    pub boundaries: Vec<u32>,
    pub root: u32,
}

fn bits(vector: DVec4) -> UVec4 {
    // A bound beyond the range of f32 only has to stay too large to settle anything.
    bytemuck::cast(vector.clamp(DVec4::splat(-1e18), DVec4::splat(1e18)).as_vec4().to_array())
}

fn pairs(a: DVec2, b: DVec2) -> UVec4 {
    bits(DVec4::new(a.x, a.y, b.x, b.y))
}

impl Words {
    /// `None` if there are more vectors than a child can number.
    pub fn of(scene: &Prepared) -> Option<Self> {
        // Nothing is at 0, so that it can stand for none.
        let mut words = Self { vectors: vec![UVec4::ZERO], boundaries: vec![0], root: 0 };
        let roots: Vec<_> = scene.lumps.iter().map(|lump| words.lump(lump)).collect();
        let mut instances = Vec::with_capacity(scene.instances.len());
        for own in &scene.instances {
            let lump = &scene.lumps[own.lump as usize];
            instances.push(INSTANCE | words.frame(&own.frame));
            words.vectors.push(UVec4::new(
                roots[own.lump as usize],
                lump.part as u32,
                own.placement,
                lump.is_solid().into(),
            ));
        }
        words.root = words.tree(&scene.tree, &instances);
        (words.vectors.len().max(words.boundaries.len()) < INSTANCE as usize).then_some(words)
    }

    fn next(&self) -> u32 {
        self.vectors.len() as u32
    }

    fn frame(&mut self, frame: &Frame) -> u32 {
        let start = self.next();
        self.vectors.extend((0..3).map(|k| bits(frame.axes.col(k).extend(frame.origin[k]))));
        start
    }

    fn tree(&mut self, tree: &Tree, items: &[u32]) -> u32 {
        let root = self.next();
        for node in &tree.nodes {
            self.vectors
                .extend(node.low.iter().chain(&node.high).map(|own| bytemuck::cast::<_, UVec4>(own.to_array())));
            self.vectors.push(UVec4::from(node.children.map(|child| match child {
                NO_CHILD => NO_CHILD,
                ITEM.. => items[(child & !ITEM) as usize],
                _ => root.wrapping_add(NODE_VECTORS.wrapping_mul(child)),
            })));
        }
        root
    }

    fn lump(&mut self, lump: &Lump) -> u32 {
        let faces: Vec<_> = lump.faces.iter().map(|face| self.face(lump, face)).collect();
        let leaves: Vec<_> = lump.leaves.iter().map(|leaf| LEAF | self.leaf(lump, leaf, &faces)).collect();
        self.tree(&lump.tree, &leaves)
    }

    fn face(&mut self, lump: &Lump, face: &LumpFace) -> u32 {
        let (start, boundary, own) = (self.next(), self.boundaries.len() as u32, &lump.body.faces[face.index]);
        if own.region.is_some() || face.closed.is_some() {
            own.write_boundary(&mut self.boundaries);
        }
        let mut head = UVec4::new(face.index as u32, boundary, 0, (face.gap as f32).to_bits());
        let Some(closed) = &face.closed else {
            self.vectors.push(head);
            return start;
        };
        let (numbers, more);
        (head.z, numbers, more) = match closed.shape {
            Shape::Plane { chart } => (1, pairs(chart.matrix2.x_axis, chart.matrix2.y_axis), chart.translation),
            Shape::Cone { radius, slope, v } => (2, pairs(slope, DVec2::X * radius), v),
            Shape::Torus { major, minor, side } => {
                (3, bits(DVec4::new(major, minor, side, closed.middle.y)), DVec2::ZERO)
            }
        };
        self.vectors.extend([head, numbers, pairs(more, DVec2::new(closed.sense, closed.middle.x))]);
        self.frame(&closed.frame);
        start
    }

    fn leaf(&mut self, lump: &Lump, leaf: &Leaf, faces: &[u32]) -> u32 {
        let face = faces[leaf.face as usize];
        let (kind, radius, mut links, numbers, cell) = match &leaf.form {
            Form::Whole => (0, 0.0, UVec4::new(face, 0, 0, 0), DVec3::ZERO, None),
            Form::Patch(cell) => (1, 0.0, UVec4::new(face, 0, 0, 0), DVec3::ZERO, Some(&**cell)),
            Form::Edge(stretch) => {
                let links =
                    UVec4::new(face, faces[stretch.beside[1].face as usize], self.normals(lump, leaf, stretch), 0);
                let (kind, numbers) = match stretch.line {
                    Line::Free => (2, DVec3::ZERO),
                    Line::Straight { half } => (3, DVec3::Z * half),
                    Line::Arc { radius, end } => (4, end.extend(radius)),
                };
                (kind, stretch.radius, links, numbers, Some(&stretch.cell))
            }
        };
        links.w =
            cell.map_or(0, |cell| (cell.degrees[0] | cell.degrees[1] << 8 | usize::from(cell.is_cut) << 16) as u32);
        let start = self.frame(&leaf.frame);
        self.vectors.extend([
            bits(leaf.bounds.min().extend(0.0)).with_w(kind),
            bits(leaf.bounds.max().extend(radius)),
            links,
        ]);
        cell.into_iter().for_each(|cell| self.cell(cell, numbers));
        start
    }

    /// A curve has the `numbers` of its line where a patch has its chart.
    fn cell(&mut self, cell: &Cell, numbers: DVec3) {
        let chart = &cell.chart;
        let is_angle = DVec2::from(chart.is_angle.map(f64::from));
        self.vectors.push(if cell.is_curve() { bits(numbers.extend(0.0)) } else { pairs(chart.start, chart.step) });
        let spare = [chart.middle.x, chart.middle.y, is_angle.x, is_angle.y];
        self.vectors.extend(cell.cubic.into_iter().zip(spare).map(|(cubic, spare)| bits(cubic.extend(spare))));
        self.vectors.extend(cell.controls.iter().copied().map(bits));
    }

    /// The normals of both faces at even steps along an edge, each with their number, unless both have closed forms.
    fn normals(&mut self, lump: &Lump, leaf: &Leaf, stretch: &Stretch) -> u32 {
        if stretch.beside.iter().all(|own| lump.faces[own.face as usize].closed.is_some()) {
            return 0;
        }
        let normals = |at: f64| {
            let point = leaf.frame.point_out(stretch.cell.jet(DVec2::X * at).point);
            stretch.beside.map(|own| lump.normal_beside(stretch, own, point, at))
        };
        let (mut table, mut steps, mut worst) = (vec![normals(0.0), normals(1.0)], 1, f64::INFINITY);
        while worst > NORMAL_ERROR && steps < MOST_NORMAL_STEPS {
            let mut finer = vec![table[0]];
            worst = 0.0;
            for (ends, step) in table.windows(2).zip(0u32..) {
                let middle = normals((f64::from(step) + 0.5) / f64::from(steps));
                worst = (0..2)
                    .map(|k| middle[k].distance((ends[0][k] + ends[1][k]).normalize_or_zero()))
                    .fold(worst, f64::max);
                finer.extend([middle, ends[1]]);
            }
            (table, steps) = (finer, 2 * steps);
        }
        let start = self.next();
        self.vectors.extend(table.into_iter().flatten().map(|normal| bits(normal.extend(steps.into()))));
        start
    }
}
