//! The side of an [`Analysis`](super::Analysis) that backends write to.

use crate::geometry::{Aabb, Bezier, Cone, Net};
use crate::{Error, Result};

pub(super) const IS_CURVE: u8 = 1;
pub(super) const IS_DEGENERATE: u8 = 2;

/// The bounds of one curve or patch. Those that were not asked for hold anything.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub extent: Aabb,
    pub tangent_cones: [Cone; 2],
    pub normal_cone: Cone,
    pub max_speed: [f64; 2],
    pub degenerate: bool,
}

/// The nets of one curve or patch: one for each parameter, or none if they were not asked for.
#[derive(Clone, Debug)]
pub(crate) struct Nets {
    pub hodographs: Vec<Net>,
    pub bounding_vectors: Vec<Net>,
    pub normal_net: Option<Net>,
    pub exact_hodographs: Result<Vec<Bezier>>,
}

impl Default for Nets {
    fn default() -> Self {
        Self { hodographs: vec![], bounding_vectors: vec![], normal_net: None, exact_hodographs: Ok(vec![]) }
    }
}

impl Nets {
    pub fn push_exact(&mut self, hodograph: Result<Bezier>) {
        match (&mut self.exact_hodographs, hodograph) {
            (Ok(all), Ok(hodograph)) => all.push(hodograph),
            (all, Err(error)) => *all = Err(error),
            (Err(_), Ok(_)) => {}
        }
    }

    pub fn check(&self) -> Result<()> {
        self.exact_hodographs.as_ref().map_err(Error::clone)?;
        let mut nets = self.hodographs.iter().chain(&self.bounding_vectors).chain(&self.normal_net);
        match nets.all(|net| net.values().iter().all(|vector| vector.is_finite())) {
            true => Ok(()),
            false => Err(Error::limit("a net overflows f64: divide the weights by a common factor")),
        }
    }
}

/// A run of rows, column by column. A column that was not asked for is empty.
pub(crate) struct Rows<'a> {
    pub(super) flags: &'a mut [u8],
    pub(super) extents: &'a mut [Aabb],
    pub(super) tangent_cones: &'a mut [[Cone; 2]],
    pub(super) normal_cones: &'a mut [Cone],
    pub(super) max_speeds: &'a mut [[f64; 2]],
    pub(super) nets: &'a mut [Nets],
}

impl Rows<'_> {
    #[inline(always)]
    pub fn set(&mut self, row: usize, is_curve: bool, found: &Found) {
        #[inline(always)]
        fn put<T: Copy>(column: &mut [T], row: usize, value: &T) {
            if let Some(cell) = column.get_mut(row) {
                *cell = *value;
            }
        }
        self.flags[row] = u8::from(is_curve) * IS_CURVE + u8::from(found.degenerate) * IS_DEGENERATE;
        put(self.extents, row, &found.extent);
        put(self.tangent_cones, row, &found.tangent_cones);
        put(self.normal_cones, row, &found.normal_cone);
        put(self.max_speeds, row, &found.max_speed);
    }

    pub fn set_nets(&mut self, row: usize, nets: Nets) {
        self.nets[row] = nets;
    }

    /// Moves what `part` holds to the given rows.
    pub fn scatter(&mut self, rows: &[usize], part: Rows<'_>) {
        fn column<T>(to: &mut [T], rows: &[usize], from: &mut [T]) {
            rows.iter().zip(from).for_each(|(&row, value)| std::mem::swap(&mut to[row], value));
        }
        column(self.flags, rows, part.flags);
        column(self.extents, rows, part.extents);
        column(self.tangent_cones, rows, part.tangent_cones);
        column(self.normal_cones, rows, part.normal_cones);
        column(self.max_speeds, rows, part.max_speeds);
        column(self.nets, rows, part.nets);
    }

    /// Flags the curves that have no tangent cone and for which `has_cusp` holds.
    pub fn flag_cusps(&mut self, has_cusp: impl Fn(usize) -> bool) {
        for (row, (flags, cones)) in self.flags.iter_mut().zip(&*self.tangent_cones).enumerate() {
            if *flags == IS_CURVE && cones[0] == Cone::ANY && has_cusp(row) {
                *flags |= IS_DEGENERATE;
            }
        }
    }

    /// Cuts the rows into runs of `length`, for threads to share.
    pub fn runs(mut self, length: usize) -> Vec<Self> {
        fn take<'a, T>(column: &mut &'a mut [T], length: usize) -> &'a mut [T] {
            column.split_off_mut(..length.min(column.len())).unwrap_or_default()
        }
        let count = self.flags.len().div_ceil(length);
        let run = |_| Rows {
            flags: take(&mut self.flags, length),
            extents: take(&mut self.extents, length),
            tangent_cones: take(&mut self.tangent_cones, length),
            normal_cones: take(&mut self.normal_cones, length),
            max_speeds: take(&mut self.max_speeds, length),
            nets: take(&mut self.nets, length),
        };
        (0..count).map(run).collect()
    }
}
