//! From a scene to the two arrays that it is drawn from.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::record::{IS_EDGE, Record, bits};
use super::{clusters, edges, faces};
use crate::geometry::{Bezier, Cone};
use crate::mesh::Mesh;
use crate::scene::leaf::{Beside, On};
use crate::scene::lump::Lump;
use crate::scene::prepared::Prepared;
use crate::{Monitor, Result};

/// One workgroup plans so many cells of one instance.
const CELLS_A_CHUNK: usize = 64;

/// In vectors of four words.
const INSTANCE_SIZE: usize = 6;
const CELL_SIZE: usize = 4;

/// A boundary gets shorter arcs where they may be this far off, in diagonals: a twelfth of a pixel from 300 times closer
/// than a view 1,080 pixels high.
const ARC_ERROR: f64 = 2.5e-7;

/// There is room for the quads of every cell at this error, in diagonals, which is that of a whole view on a 4K screen.
const ROOMY_ERROR: f64 = 5e-5;

struct Records {
    of_edges: Vec<Record>,
    of_faces: Vec<Record>,
    /// Each mesh's error and clusters, the coarsest first.
    of_meshes: Vec<(f64, Vec<Record>)>,
}

#[derive(Default)]
pub(crate) struct Drawn {
    /// The instances, and then for each lump its meshes, its cells, their shapes and their arcs.
    pub vectors: Vec<[u32; 4]>,
    /// The grids and lists of the cells that are cut.
    pub trims: Vec<u32>,
    pub instances: usize,
    /// With every placement counted.
    pub chunks: usize,
    pub cells: usize,
    pub quads: f64,
}

impl Drawn {
    /// `cones` gives one round the normals of each net of a batch.
    pub fn new(
        scene: &Prepared,
        has_mesh: bool,
        cones: impl FnOnce(&[Bezier]) -> Result<Vec<Cone>>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let meshes = if has_mesh { clusters::meshes(scene, monitor) } else { Vec::new() };
        let found: Vec<_> =
            scene.lumps.par_iter().map(|lump| records(scene, lump, &meshes, monitor)).collect::<Result<_>>()?;
        let (mut lumps, nets): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let of_faces = lumps.iter_mut().flat_map(|own| &mut own.of_faces);
        of_faces.zip(cones(&nets.concat())?).for_each(|(record, cone)| record.set_cone(cone));
        let instances = scene.instances.len();
        let mut drawn =
            Self { vectors: vec![[0; 4]; INSTANCE_SIZE * instances], trims: vec![0], instances, ..Self::default() };
        let pack = |(lump, Records { of_edges, of_faces, of_meshes }): (&Lump, Records)| {
            let quads = |own: &Vec<Record>| own.iter().map(|record| record.quads(ROOMY_ERROR)).sum::<f64>();
            let either = || of_meshes.iter().map(|(_, own)| own).chain([&of_faces]);
            let cells = [of_edges.len(), either().map(Vec::len).max().unwrap_or(0)];
            let quads = quads(&of_edges) + either().map(quads).fold(0.0, f64::max);
            let lists = [drawn.vectors.len(), of_meshes.len(), of_edges.len(), of_edges.len() + of_faces.len()];
            let mut all: Vec<_> = of_edges.into_iter().chain(of_faces).collect();
            for (error, own) in of_meshes {
                drawn.vectors.push([(error as f32).to_bits(), all.len() as u32, (all.len() + own.len()) as u32, 0]);
                all.extend(own);
            }
            (lists, cells, quads, [all.len(), drawn.add(all, lump.bounds.center())])
        };
        let packed: Vec<_> = scene.lumps.iter().zip(lumps).map(pack).collect();
        let mut repainted = FxHashMap::default();
        for (instance, place) in scene.instances.iter().zip((0..).step_by(INSTANCE_SIZE)) {
            let (lump, (lists, cells, quads, [count, mut first])) =
                (&scene.lumps[instance.lump as usize], packed[instance.lump as usize]);
            let (looks, placement) = (&scene.colors[lump.part], instance.placement as usize);
            if let look @ 1.. = looks.number(placement) {
                let color = |face: u32| u32::from_le_bytes(looks.drawn(placement, face as usize));
                first = *repainted.entry((instance.lump, look)).or_insert_with(|| drawn.repaint(first, count, color));
            }
            let to = &mut drawn.vectors[place..];
            let (axes, origin) = (instance.frame.axes, instance.frame.point_out(lump.bounds.center()));
            (0..3).for_each(|k| to[k] = bits(axes.row(k).extend(origin[k])));
            to[3] = bits((0.5 * lump.bounds.size()).extend(f64::from(u8::from(lump.is_solid()))));
            to[4] = [lump.part as u32, instance.placement, first as u32, 0];
            to[5] = lists.map(|own| own as u32);
            (drawn.cells, drawn.quads) = (drawn.cells + cells[0] + cells[1], drawn.quads + quads);
            drawn.chunks += cells.map(|own| own.div_ceil(CELLS_A_CHUNK)).iter().sum::<usize>();
        }
        Ok(drawn)
    }

    /// Copies some cells with the `color` of each face, and gives the place of the first. They keep their shapes and trims.
    fn repaint(&mut self, first: usize, count: usize, color: impl Fn(u32) -> u32) -> usize {
        let start = self.vectors.len();
        self.vectors.extend_from_within(first..first + CELL_SIZE * count);
        for place in (start..self.vectors.len()).step_by(CELL_SIZE) {
            let [head, _, side, [shape, _, face, last]] = std::array::from_fn(|k| self.vectors[place + k]);
            self.vectors[place + 3] = match head[3] & IS_EDGE {
                0 => [shape, color(face), face, last],
                _ => [shape, color(side[3]), color(self.vectors[last as usize][3]), last],
            };
        }
        start
    }

    /// Adds a lump's cells about its `middle`, and gives the place of the first.
    fn add(&mut self, records: Vec<Record>, middle: DVec3) -> usize {
        let first = self.vectors.len();
        self.vectors.resize(first + CELL_SIZE * records.len(), [0; 4]);
        for (record, place) in records.into_iter().zip((first..).step_by(CELL_SIZE)) {
            let (Record { sides, colors, trims, .. }, mut head) = (&record, bits((record.centre - middle).extend(0.0)));
            head[3] = record.flags;
            let (shape, words) = (self.vectors.len() as u32, self.trims.len() as u32);
            self.vectors.extend(&record.shape);
            let rest = if record.flags & IS_EDGE != 0 {
                self.vectors.push(sides[1]);
                [shape, colors[0], colors[1], self.vectors.len() as u32 - 1]
            } else if trims.root == 0 {
                [shape, colors[0], sides[1][3], 0]
            } else {
                self.trims.extend([trims.root, self.vectors.len() as u32].iter().chain(&trims.words));
                self.vectors.extend(trims.points.iter().map(|own| bytemuck::cast::<_, [u32; 4]>(*own)));
                [shape, colors[0], sides[1][3], words]
            };
            let bends = bits(record.bends.extend(record.radius).min(glam::DVec4::splat(1e18)));
            self.vectors[place..place + CELL_SIZE].copy_from_slice(&[head, bends, sides[0], rest]);
        }
        first
    }
}

/// With a net for each cell of a face. It has a mesh's clusters only if all of its faces are within the tolerance.
fn records(scene: &Prepared, lump: &Lump, meshes: &[(f64, Mesh)], monitor: &Monitor) -> Result<(Records, Vec<Bezier>)> {
    let color = |place: u32| u32::from_le_bytes(scene.colors[lump.part].drawn(0, lump.faces[place as usize].index));
    let label = |place: u32, record: &mut Record| {
        (record.colors[0], record.sides[1][3]) = (color(place), lump.faces[place as usize].index as u32);
    };
    let places = || (0..lump.faces.len() as u32).into_par_iter();
    let of_mesh = |(error, mesh): &(f64, Mesh)| {
        let part = &mesh.parts()[lump.part];
        let of_face = |place: u32| {
            let face = part.faces().get(lump.faces[place as usize].index).filter(|own| own.error() <= mesh.tolerance());
            let mut all = clusters::clusters(part, face?, &lump.sizing, lump.bounds.center());
            all.iter_mut().for_each(|record| label(place, record));
            Some(all)
        };
        Some((*error, places().map(of_face).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect()))
    };
    let of_face = |place: u32| {
        let finer = lump.face(place).finer_boundary(ARC_ERROR / lump.sizing.stretch);
        let mut cells = faces::cells(lump.face(place), &finer, &lump.sizing);
        cells.iter_mut().for_each(|(record, _)| label(place, record));
        monitor.check().map(|()| (cells, finer.errors))
    };
    let (cells, errors): (Vec<_>, Vec<_>) = places().map(of_face).collect::<Result<_>>()?;
    let (of_faces, nets) = cells.into_iter().flatten().unzip();
    let error = |Beside { face, on }| match on {
        On::Coedge([i, j]) => errors[face as usize][i as usize][j as usize],
        _ => 0.0,
    };
    let of_edges = lump.leaves.par_iter().filter_map(|leaf| edges::cell(lump, leaf, error, color)).collect();
    Ok((Records { of_edges, of_faces, of_meshes: meshes.iter().filter_map(of_mesh).collect() }, nets))
}
