//! The kernels that there can be, and the WGSL of each.

use std::fmt::Write;

use super::layout::{Cells, Place, Wanted};
use super::pack::POLE_LEG;
use super::unroll::unroll;
use crate::batch::{Class, Outputs, Work};
use crate::geometry::MAX_DEGREE;
use crate::geometry::cone::{DEGENERATE_FLOOR, NEGLIGIBLE};

macro_rules! shader {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl")), "\n"),+)
    };
}
pub(super) use shader;

/// Up to this many points, no invocation of a looped kernel comes near 65,535 iterations, and no
/// product of binomials near the range of f32.
const MAX_POINTS: usize = 121;

/// What a kernel does with each curve or patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Task {
    Bounds(Work),
    /// These nets, left in the cells for the host to read.
    Nets(Outputs),
    Curvature,
    /// Every bound, from and to the caller's buffers.
    CallersBounds,
    /// A culling record, from and to the caller's buffers.
    CallersRecords,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub class: Class,
    pub task: Task,
    /// Straight-line code in registers, instead of loops over a storage buffer.
    pub unrolled: bool,
}

impl Variant {
    /// Whether there are kernels for the class.
    pub fn exists_for(class: Class) -> bool {
        class.points() <= MAX_POINTS && class.m.max(class.n) <= MAX_DEGREE
    }

    /// Whether the class has an unrolled kernel: beyond these degrees the nets would not fit the 8 KiB
    /// of private memory that WGSL promises.
    pub fn can_unroll(class: Class, task: Task) -> bool {
        let small = class.points() <= 16 && class.m.max(class.n) <= 7;
        small && !matches!(task, Task::Nets(_))
    }

    fn work(self) -> Work {
        let (none, patch) = (self.class.work(Outputs::NONE.into()), self.class.n > 0);
        match self.task {
            Task::Bounds(work) => work,
            Task::Nets(_) | Task::Curvature => none,
            Task::CallersBounds => self.class.work(Outputs::BOUNDS.into()),
            Task::CallersRecords => Work { normal_cone: patch, ..none },
        }
    }

    fn wanted(self) -> Wanted {
        let (work, nets) = (self.work(), if let Task::Nets(nets) = self.task { nets } else { Outputs::NONE });
        let exact = work.max_speed || nets.contains(Outputs::EXACT_HODOGRAPHS);
        Wanted {
            hodographs: exact || (work.tangent_cones && !work.quick) || nets.contains(Outputs::HODOGRAPHS),
            bounding_vectors: (work.quick && !self.class.polynomial) || nets.contains(Outputs::BOUNDING_VECTORS),
            normal_net: (work.normal_cone && !work.quick) || (nets.contains(Outputs::NORMAL_NET) && self.class.n > 0),
            hulls: exact || (work.tangent_cones && !work.quick && self.class.polynomial),
        }
    }

    pub fn cells(self) -> Cells {
        Cells::new(self.class, self.wanted())
    }

    /// Whether its cells are in a storage buffer.
    pub fn is_staged(self) -> bool {
        !self.unrolled && self.task != Task::Curvature
    }

    /// The entry points in the order in which they run, each with its invocations for one item.
    pub fn stages(self) -> Vec<(&'static str, usize)> {
        if !self.is_staged() {
            return vec![("whole", 1)];
        }
        let cells = self.cells();
        let widest = |nets: &[Place]| nets.iter().filter(|net| net.rows > 0).map(|net| net.columns).max().unwrap_or(0);
        let (first, second) = match self.class.polynomial {
            true => ([&cells.hulls[..], &[cells.normals]].concat(), vec![cells.normal_hull]),
            false => (
                [cells.hodographs, cells.bounding_vectors, [cells.squares; 2]].concat(),
                [&cells.hulls[..], &[cells.normals]].concat(),
            ),
        };
        let stages = [
            ("stage_prepare", 1),
            ("stage_first_nets", widest(&first)),
            ("stage_second_nets", widest(&second)),
            ("stage_finish", 1),
        ];
        stages.into_iter().filter(|(_, columns)| *columns > 0).collect()
    }

    /// Roughly the arithmetic for one item, or for one sample of curvature.
    pub fn operations(self) -> usize {
        let points = self.class.points();
        if self.task == Task::Curvature { 100 * points } else { 60 * points * points + 1000 * points }
    }

    /// `capacity` is the number of items that the cells in storage have room for.
    pub fn source(self, capacity: usize) -> String {
        let mut source = self.constants(capacity) + shader!("shared");
        source += match self.task {
            Task::Bounds(_) | Task::Nets(_) => shader!("from_host", "to_host"),
            Task::Curvature => shader!("from_host", "curvature"),
            Task::CallersBounds => shader!("from_caller", "to_caller"),
            Task::CallersRecords => shader!("from_caller", "culling", "record"),
        };
        if self.task != Task::Curvature {
            source += if self.unrolled { shader!("in_registers") } else { shader!("in_storage") };
            source += shader!("binomial", "nets", "rational", "polynomial", "angles", "fit", "cone", "bounds");
        }
        if self.unrolled { unroll(&source) } else { source }
    }

    fn constants(self, capacity: usize) -> String {
        let (work, wanted, cells) = (self.work(), self.wanted(), self.cells());
        let constants: [(&str, &dyn std::fmt::Debug); 29] = [
            ("M", &self.class.m),
            ("N", &self.class.n),
            ("POLYNOMIAL", &self.class.polynomial),
            ("QUICK", &work.quick),
            ("WANT_TANGENT_CONES", &work.tangent_cones),
            ("WANT_NORMAL_CONE", &work.normal_cone),
            ("WANT_SPEED", &work.max_speed),
            ("WANT_HODOGRAPHS", &wanted.hodographs),
            ("WANT_BOUNDING_VECTORS", &wanted.bounding_vectors),
            ("WANT_NORMAL_NET", &wanted.normal_net),
            ("WANT_HULLS", &wanted.hulls),
            ("POINTS", &cells.points.first),
            ("POINT_WEIGHTS", &cells.point_weights.first),
            ("WEIGHTS", &cells.weights.first),
            ("LINES", &cells.lines.first),
            ("HODOGRAPH_S", &cells.hodographs[0].first),
            ("HODOGRAPH_T", &cells.hodographs[1].first),
            ("BOUNDING_S", &cells.bounding_vectors[0].first),
            ("BOUNDING_T", &cells.bounding_vectors[1].first),
            ("NORMALS", &cells.normals.first),
            ("SQUARES", &cells.squares.first),
            ("HULL_S", &cells.hulls[0].first),
            ("HULL_T", &cells.hulls[1].first),
            ("NORMAL_HULL", &cells.normal_hull.first),
            ("CELL_COUNT", &cells.count),
            ("CAPACITY", &capacity),
            ("DEGENERATE_FLOOR", &DEGENERATE_FLOOR),
            ("NEGLIGIBLE", &NEGLIGIBLE),
            ("POLE_LEG", &POLE_LEG),
        ];
        constants.iter().fold(String::new(), |mut text, (name, value)| {
            let _ = writeln!(text, "const {name} = {value:?};");
            text
        })
    }
}
