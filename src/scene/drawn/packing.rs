//! From a scene to the two buffers that it is drawn from.

use glam::DVec3;
use rayon::prelude::*;

use super::record::{IS_EDGE, Record, bits};
use super::{edges, faces};
use crate::geometry::{Bezier, Cone};
use crate::scene::leaf::{Beside, On};
use crate::scene::lump::Lump;
use crate::scene::prepared::Prepared;
use crate::{Error, Monitor, Result};

/// One workgroup plans so many cells of one instance.
const CELLS_A_CHUNK: usize = 64;

/// In vectors of four words.
const INSTANCE_SIZE: usize = 5;
const CELL_SIZE: usize = 4;

/// A boundary gets shorter arcs where they may be this far off, in diagonals: a twelfth of a pixel from 300 times closer
/// than a view 1,080 pixels high.
const ARC_ERROR: f64 = 2.5e-7;

/// There is room for the quads of every cell at this error, in diagonals, which is that of a whole view on a 4K screen.
const ROOMY_ERROR: f64 = 5e-5;

/// Covers the rounding of a cone, and of the test that uses it, as a sine.
const CONE_ROUNDING: f64 = 1e-5;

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
    /// `cones` gives one round the normals of each net of a batch. No buffer may have over `most` bytes.
    pub fn new(
        scene: &Prepared,
        cones: impl FnOnce(&[Bezier]) -> Result<Vec<Cone>>,
        most: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        let found: Vec<_> = scene.lumps.par_iter().map(|lump| records(scene, lump, monitor)).collect::<Result<_>>()?;
        let (mut lumps, nets): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let of_faces = lumps.iter_mut().flatten().filter(|record| record.flags & IS_EDGE == 0);
        for (record, cone) in of_faces.zip(cones(&nets.concat())?) {
            let sine = if cone.is_any() { 2.0 } else { cone.half_angle().sin() + CONE_ROUNDING };
            record.sides[0] = bits(cone.axis().extend(sine));
        }
        let instances = scene.instances.len();
        let mut drawn =
            Self { vectors: vec![[0; 4]; INSTANCE_SIZE * instances], trims: vec![0], instances, ..Self::default() };
        let pack = |(lump, records): (&Lump, Vec<Record>)| {
            let quads: f64 = records.iter().map(|record| record.quads(ROOMY_ERROR)).sum();
            (records.len(), quads, drawn.add(records, lump.bounds.center()))
        };
        let packed: Vec<_> = scene.lumps.iter().zip(lumps).map(pack).collect();
        let size = size_of_val(&drawn.vectors[..]).max(size_of_val(&drawn.trims[..]));
        if size > most {
            return Err(Error::limit(format!(
                "the scene takes a buffer of {size} bytes, and the device's limit is {most}"
            )));
        }
        for (instance, to) in scene.instances.iter().zip(drawn.vectors.chunks_mut(INSTANCE_SIZE)) {
            let (lump, (cells, quads, first)) = (&scene.lumps[instance.lump as usize], packed[instance.lump as usize]);
            let (axes, origin) = (instance.frame.axes, instance.frame.point_out(lump.bounds.center()));
            (0..3).for_each(|k| to[k] = bits(axes.row(k).extend(origin[k])));
            to[3] = bits((0.5 * lump.bounds.size()).extend(f64::from(u8::from(lump.is_solid()))));
            to[4] = [lump.part as u32, instance.placement, first as u32, cells as u32];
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
            self.vectors.extend(record.shape.iter().map(|own| bits(*own)));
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

/// The cells of a lump's faces and then of its edges, with a net for each of the former.
fn records(scene: &Prepared, lump: &Lump, monitor: &Monitor) -> Result<(Vec<Record>, Vec<Bezier>)> {
    let color = |place: u32| u32::from_le_bytes(scene.color(lump.part, lump.faces[place as usize].index));
    let of_face = |place: u32| {
        let face = lump.face(place);
        let finer = face.finer_boundary(ARC_ERROR / lump.sizing.stretch);
        let mut cells = faces::cells(face, finer.region.as_ref().or(face.region.as_ref()), &lump.sizing);
        for (record, _) in &mut cells {
            (record.colors[0], record.sides[1][3]) = (color(place), lump.faces[place as usize].index as u32);
        }
        monitor.check().map(|()| (cells, finer.errors))
    };
    let found: Vec<_> = (0..lump.faces.len() as u32).into_par_iter().map(of_face).collect::<Result<_>>()?;
    let (cells, errors): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    let (mut records, nets): (Vec<_>, _) = cells.into_iter().flatten().unzip();
    let error = |Beside { face, on }| match on {
        On::Coedge([i, j]) => errors[face as usize][i as usize][j as usize],
        _ => 0.0,
    };
    records.par_extend(lump.leaves.par_iter().filter_map(|leaf| edges::cell(lump, leaf, error, color)));
    Ok((records, nets))
}
