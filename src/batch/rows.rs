//! The side of an [`Analysis`](super::Analysis) that backends write to.

use glam::{DVec3, DVec4};

use super::nets::NetKind;
use super::{Items, Request};
use crate::Monitor;
use crate::geometry::bezier::MAX_DERIVED_DEGREE;
use crate::geometry::enclosure::Enclosure;
use crate::geometry::{Aabb, Cone, control};
use crate::query::Flatness;
use crate::render::CullRecord;

pub(super) const IS_CURVE: u8 = 1;
/// The item's values are not valid, or one of its nets is out of range. The whole batch then fails.
pub(super) const IS_FAULTY: u8 = 2;
pub(super) const IS_TIGHT: u8 = 4;

/// The bounds of one curve or patch. Those that were not asked for hold anything.
#[derive(Clone, Copy)]
pub(crate) struct RowBounds {
    pub extent: Aabb,
    pub tangent_cones: [Cone; 2],
    pub normal_cone: Cone,
    pub max_speed: [f64; 2],
    pub degenerate: bool,
}

impl RowBounds {
    /// With no speeds either.
    pub fn without_cones(extent: Aabb) -> Self {
        Self { extent, tangent_cones: [Cone::ANY; 2], normal_cone: Cone::ANY, max_speed: [0.0; 2], degenerate: false }
    }

    /// Gives the cone, and flags the row if that has the exception.
    pub fn take(&mut self, enclosure: Enclosure) -> Cone {
        self.degenerate |= enclosure.is_degenerate();
        enclosure.cone()
    }
}

/// A run of a batch: its items, and their results column by column. A column that was not asked for is empty.
///
/// A row's bounds are set before its nets, and setting them again forgets any fault.
pub(crate) struct Rows<'a> {
    pub items: Items<'a>,
    pub request: Request,
    /// Once it is stopped, rows may be left as they are: the whole batch is then thrown away.
    pub monitor: &'a Monitor,
    pub(super) flags: &'a mut [u8],
    pub(super) degenerate: &'a mut [bool],
    pub extents: &'a mut [Aabb],
    pub tangent_cones: &'a mut [[Cone; 2]],
    pub normal_cones: &'a mut [Cone],
    pub max_speeds: &'a mut [[f64; 2]],
    /// What the next two are made from. Setting a row's flags forgets it.
    pub flatness: &'a mut [Flatness],
    pub segments: &'a mut [[u64; 2]],
    pub(super) records: &'a mut [CullRecord],
    /// For each kind, where the rows' nets start in the whole column, and this run's part of it.
    pub(super) nets: [(&'a [usize], &'a mut [f64]); 7],
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub fn set(&mut self, row: usize, is_curve: bool, bounds: &RowBounds) {
        #[inline(always)]
        fn put<T: Copy>(column: &mut [T], row: usize, value: &T) {
            if let Some(cell) = column.get_mut(row) {
                *cell = *value;
            }
        }
        self.set_flags(row, is_curve, bounds.degenerate);
        put(self.extents, row, &bounds.extent);
        put(self.tangent_cones, row, &bounds.tangent_cones);
        put(self.normal_cones, row, &bounds.normal_cone);
        put(self.max_speeds, row, &bounds.max_speed);
        // Whole columns are public, so what a curve lacks has a set value.
        if is_curve {
            self.tangent_cones.get_mut(row).into_iter().for_each(|cones| cones[1] = Cone::ANY);
            self.max_speeds.get_mut(row).into_iter().for_each(|speeds| speeds[1] = 0.0);
        }
    }

    #[inline(always)]
    pub fn set_flags(&mut self, row: usize, is_curve: bool, degenerate: bool) {
        (self.flags[row], self.degenerate[row]) = (u8::from(is_curve) * IS_CURVE, degenerate);
        self.flatness.get_mut(row).into_iter().for_each(|flatness| *flatness = Flatness::UNKNOWN);
    }

    /// Makes the row's culling record, if those are asked for, from its normal cone.
    #[inline(always)]
    pub fn set_record(&mut self, row: usize, controls: &[DVec4], error_form: impl FnOnce() -> [f64; 3]) {
        let Some(record) = self.records.get_mut(row) else { return };
        if self.flags[row] & IS_CURVE != 0 {
            *record = CullRecord::OF_NOTHING;
        } else if CullRecord::check_range(controls).is_ok() {
            *record = CullRecord::of(controls, self.normal_cones[row], self.degenerate[row], error_form());
        } else {
            self.set_faulty(row);
        }
    }

    pub fn is_faulty(&self, row: usize) -> bool {
        self.flags[row] & IS_FAULTY != 0
    }

    pub fn is_degenerate(&self, row: usize) -> bool {
        self.degenerate[row]
    }

    pub fn set_tight(&mut self, row: usize, is_tight: bool) {
        self.flags[row] = (self.flags[row] & !IS_TIGHT) | (u8::from(is_tight) * IS_TIGHT);
    }

    /// The valid patches whose normal cone is π.
    pub fn without_normal_cones(&self) -> Vec<usize> {
        let lacks = |row: usize| self.normal_cones[row].is_any() && self.flags[row] == 0;
        (0..self.normal_cones.len()).filter(|&row| lacks(row)).collect()
    }

    pub fn set_faulty(&mut self, row: usize) {
        self.flags[row] |= IS_FAULTY;
    }

    #[inline(always)]
    fn numbers(&mut self, kind: NetKind, row: usize) -> &mut [f64] {
        let (starts, values) = &mut self.nets[kind.index()];
        &mut values[(starts[row] - starts[0]) * kind.width()..(starts[row + 1] - starts[0]) * kind.width()]
    }

    /// Has `fill` write a net of vectors, row by row.
    #[inline(always)]
    pub fn set_vectors(&mut self, kind: NetKind, row: usize, fill: impl FnOnce(&mut [DVec3])) {
        let numbers = self.numbers(kind, row);
        fill(bytemuck::cast_slice_mut(numbers));
        if !numbers.iter().fold(true, |finite, number| finite & number.is_finite()) {
            self.set_faulty(row);
        }
    }

    /// Has `fill` write the points and weights of an exact hodograph, row by row.
    #[inline(always)]
    pub fn set_controls(&mut self, kind: NetKind, row: usize, fill: impl FnOnce(&mut [DVec4])) {
        let is_too_high = self.items.degrees(row).into_iter().any(|degree| 2 * degree > MAX_DERIVED_DEGREE);
        let controls = bytemuck::cast_slice_mut(self.numbers(kind, row));
        fill(controls);
        if is_too_high || !control::is_valid(controls) {
            self.set_faulty(row);
        }
    }

    /// Flags the curves that have no tangent cone and for which `has_cusp` holds.
    pub fn flag_cusps(&mut self, has_cusp: impl Fn(usize) -> bool) {
        for (row, (&flags, cones)) in self.flags.iter().zip(&*self.tangent_cones).enumerate() {
            if flags == IS_CURVE && !self.degenerate[row] && cones[0].is_any() {
                self.degenerate[row] = has_cusp(row);
            }
        }
    }

    /// Cuts the rows into runs of `length`, for threads to share.
    pub fn runs(mut self, length: usize) -> Vec<Self> {
        fn take<'a, T>(column: &mut &'a mut [T], length: usize) -> &'a mut [T] {
            column.split_off_mut(..length.min(column.len())).unwrap_or_default()
        }
        let runs = self.items.runs(length);
        let run = |items: Items<'a>| Rows {
            items,
            request: self.request,
            monitor: self.monitor,
            flags: take(&mut self.flags, length),
            degenerate: take(&mut self.degenerate, length),
            extents: take(&mut self.extents, length),
            tangent_cones: take(&mut self.tangent_cones, length),
            normal_cones: take(&mut self.normal_cones, length),
            max_speeds: take(&mut self.max_speeds, length),
            flatness: take(&mut self.flatness, length),
            segments: take(&mut self.segments, length),
            records: take(&mut self.records, length),
            nets: NetKind::ALL.map(|kind| {
                let (starts, values) = &mut self.nets[kind.index()];
                let Some(own) = starts.get(..=items.len()) else { return Default::default() };
                *starts = &starts[items.len()..];
                (own, take(values, (own[items.len()] - own[0]) * kind.width()))
            }),
        };
        runs.map(run).collect()
    }
}
