//! The area of a trimmed face, and its share of a volume.

use glam::{DAffine3, DMat3, DVec3};

use super::moments::Moments;
use crate::brep::surface::uniform_scale;
use crate::brep::{Face, Jet};

/// The stated accuracy of an area. A face whose estimated error is more is reported.
const ACCURACY: f64 = 1e-5;

/// The area of a sliver is under this many times its gap and its size: two gaps across, and a bent length of twice that size.
const SLIVER: f64 = 4.0;

/// With x_u × x_v taken for outward.
struct Measures {
    area: f64,
    /// The volume of the cone from an apex.
    cone: f64,
    /// The integral of x_u × x_v. Over a closed shell these cancel.
    vector_area: DVec3,
    /// Estimated, as a share.
    error: f64,
}

impl Face {
    /// Its area at one of its part's [placements](crate::model::Part::placements). It is numerical, and no bound.
    pub fn area_at(&self, placement: &DAffine3) -> f64 {
        match uniform_scale(&placement.matrix3) {
            Some(scale) => self.area * scale * scale,
            None => self.measure(self.surface.point(self.surface.middle()), &placement.matrix3).area,
        }
    }

    /// Sets its area, or its fault if that cannot be found, and gives the volume of the cone from `apex`.
    pub(in crate::brep) fn find_area(&mut self, apex: DVec3) -> f64 {
        let Measures { area, cone, vector_area, error } = self.measure(apex, &DMat3::IDENTITY);
        if !(area + cone).is_finite() {
            (self.region, self.fault) = (None, Some("its area is beyond the range of f64".to_owned()));
            return 0.0;
        }
        if error > ACCURACY && self.fault.is_none() {
            let cause = "its surface is too uneven for its area to be found to 1e-5 within the limit on work";
            (self.region, self.fault) = (None, Some(cause.to_owned()));
        }
        // The edges of a sliver may change places within its gap, which gives its area the other sign.
        if -area > (SLIVER * self.gap + ACCURACY * self.surface.size) * self.surface.size && self.fault.is_none() {
            (self.region, self.fault) = (None, Some("its loops enclose nothing".to_owned()));
        }
        (self.area, self.vector_area) = (area.abs(), vector_area);
        cone
    }

    /// The area is that once `matrix` is applied.
    fn measure(&self, apex: DVec3, matrix: &DMat3) -> Measures {
        let (is_moved, reach) = (*matrix != DMat3::IDENTITY, self.reach_from(apex));
        let scale = reach.recip() / 3.0;
        let (Moments { area, others: [cone, x, y, z] }, error) = self.integrate(0, |jet: Jet| {
            let normal = jet.du.cross(jet.dv);
            let moved = if is_moved { (*matrix * jet.du).cross(*matrix * jet.dv) } else { normal };
            let cone = (jet.point - apex).dot(normal) * scale;
            Moments { area: moved.length(), others: [cone, normal.x, normal.y, normal.z] }
        });
        Measures { area, cone: cone * reach, vector_area: DVec3::new(x, y, z), error }
    }

    /// A length above 0 that none of it is further than from `point`.
    pub(super) fn reach_from(&self, point: DVec3) -> f64 {
        (self.surface.size + point.distance(self.surface.point(self.surface.middle()))).max(f64::MIN_POSITIVE)
    }
}
