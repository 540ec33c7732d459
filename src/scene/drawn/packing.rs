//! From a scene to the two arrays that it is drawn from.

use glam::DVec3;
use rayon::prelude::*;

use super::clusters::{self, MESH_ERROR};
use super::record::{IS_EDGE, Record, bits};
use super::{edges, faces};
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

/// A lump's clusters, the cells of its edges, and those of its faces.
type Records = [Vec<Record>; 3];

#[derive(Default)]
pub(crate) struct Drawn {
    /// The instances, and then for each lump its cells, their shapes and their arcs.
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
        let mesh = has_mesh.then(|| clusters::mesh(scene, monitor)).flatten();
        let found: Vec<_> =
            scene.lumps.par_iter().map(|lump| records(scene, lump, mesh.as_ref(), monitor)).collect::<Result<_>>()?;
        let (mut lumps, nets): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let of_faces = lumps.iter_mut().flat_map(|[.., of_faces]| of_faces);
        of_faces.zip(cones(&nets.concat())?).for_each(|(record, cone)| record.set_cone(cone));
        let instances = scene.instances.len();
        let mut drawn =
            Self { vectors: vec![[0; 4]; INSTANCE_SIZE * instances], trims: vec![0], instances, ..Self::default() };
        let pack = |(lump, records): (&Lump, Records)| {
            let [far, both, near] =
                records.each_ref().map(|own| own.iter().map(|record| record.quads(ROOMY_ERROR)).sum::<f64>());
            let counts = records.each_ref().map(Vec::len);
            (counts, both + far.max(near), drawn.add(records.into_iter().flatten().collect(), lump.bounds.center()))
        };
        let packed: Vec<_> = scene.lumps.iter().zip(lumps).map(pack).collect();
        for (instance, to) in scene.instances.iter().zip(drawn.vectors.chunks_mut(INSTANCE_SIZE)) {
            let (lump, ([far, both, near], quads, first)) =
                (&scene.lumps[instance.lump as usize], packed[instance.lump as usize]);
            let (axes, origin) = (instance.frame.axes, instance.frame.point_out(lump.bounds.center()));
            (0..3).for_each(|k| to[k] = bits(axes.row(k).extend(origin[k])));
            to[3] = bits((0.5 * lump.bounds.size()).extend(f64::from(u8::from(lump.is_solid()))));
            to[4] = [lump.part as u32, instance.placement, first as u32, (MESH_ERROR as f32).to_bits()];
            to[5] = [0, far, far + both, far + both + near].map(|own| own as u32);
            let cells = both + far.max(near);
            (drawn.cells, drawn.quads) = (drawn.cells + cells, drawn.quads + quads);
            drawn.chunks += cells.div_ceil(CELLS_A_CHUNK);
        }
        Ok(drawn)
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

/// With a net for each cell of a face. It has no clusters unless all of its faces are meshed within the tolerance.
fn records(scene: &Prepared, lump: &Lump, mesh: Option<&Mesh>, monitor: &Monitor) -> Result<(Records, Vec<Bezier>)> {
    let is_meshed = |mesh: &&Mesh| {
        lump.faces.iter().all(|own| mesh.parts()[lump.part].faces()[own.index].error() <= mesh.tolerance())
    };
    let part = mesh.filter(is_meshed).map(|mesh| &mesh.parts()[lump.part]);
    let color = |place: u32| u32::from_le_bytes(scene.color(lump.part, lump.faces[place as usize].index));
    let of_face = |place: u32| {
        let (face, index) = (lump.face(place), lump.faces[place as usize].index);
        let finer = face.finer_boundary(ARC_ERROR / lump.sizing.stretch);
        let mut cells = faces::cells(face, &finer, &lump.sizing);
        let mut clusters = part.map_or(Vec::new(), |part| {
            clusters::clusters(part, &part.faces()[index], &lump.sizing, lump.bounds.center())
        });
        for record in cells.iter_mut().map(|(record, _)| record).chain(&mut clusters) {
            (record.colors[0], record.sides[1][3]) = (color(place), index as u32);
        }
        monitor.check().map(|()| ((cells, clusters), finer.errors))
    };
    let found: Vec<_> = (0..lump.faces.len() as u32).into_par_iter().map(of_face).collect::<Result<_>>()?;
    let ((cells, clusters), errors): ((Vec<_>, Vec<_>), Vec<_>) = found.into_iter().unzip();
    let (of_faces, nets) = cells.into_iter().flatten().unzip();
    let error = |Beside { face, on }| match on {
        On::Coedge([i, j]) => errors[face as usize][i as usize][j as usize],
        _ => 0.0,
    };
    let of_edges = lump.leaves.par_iter().filter_map(|leaf| edges::cell(lump, leaf, error, color)).collect();
    Ok(([clusters.into_iter().flatten().collect(), of_edges, of_faces], nets))
}
