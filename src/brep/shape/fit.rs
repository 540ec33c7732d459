//! Fitting a closed form to a face's patches. It is numerical: points and normals propose, and more points check.
//!
//! Every fit is linear. The normals of a cone lie in a plane across its axis, and the normal lines of any surface of
//! revolution meet its axis (Pottmann and Randrup). What is left is a line or a circle in a meridian.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::brep::surface::patch_jet;
use crate::brep::{Analytic, Face};
use crate::geometry::{Aabb, Bezier};

/// A face lies on a closed form if it is within this share of its own size of it. Files round to about a tenth of that.
const FITS: f64 = 1e-5;

/// The form is fitted at these shares, each way, of up to so many patches. They keep clear of any pole.
const SHARES: [f64; 3] = [0.07, 0.52, 0.94];
const MOST_PATCHES: usize = 7;

/// A point, in the face's sizes from its middle, and the unit normal there.
type Sample = [DVec3; 2];

impl Face {
    /// The simplest form that it lies on. It need not have the face's parameters.
    pub(super) fn fitted(&self) -> Option<Analytic> {
        let pieces: Vec<_> = self.trimmed_pieces().collect();
        let patches = || pieces.iter().map(|piece| piece.bezier());
        let bounds = Aabb::of_points(patches().flat_map(Bezier::points));
        let (middle, size) = (bounds.center(), bounds.diagonal());
        let sample = |patch: &Bezier, at: DVec2| {
            let jet = patch_jet(patch, at);
            Some([(jet.point - middle) / size, (jet.du / size).cross(jet.dv / size).try_normalize()?])
        };
        let places = || SHARES.into_iter().flat_map(|s| SHARES.map(|t| DVec2::new(s, t)));
        // An even step could keep to one row of a grid.
        let spread = patches().step_by(pieces.len().div_ceil(MOST_PATCHES).max(1) | 1);
        let samples: Vec<_> = spread.flat_map(|patch| places().filter_map(|at| sample(patch, at))).collect();
        let holds = |form: &Analytic, patch: &Bezier| {
            // A quadric's equation has twice the patch's degree on it, so it holds all over if it does at these.
            let [m, n] = patch.degrees().map(|degree| 2 * degree);
            let mut places =
                (0..=m).flat_map(|i| (0..=n).map(move |j| DVec2::new(i as f64 / m as f64, j as f64 / n as f64)));
            places.all(|at| form.distance((patch_jet(patch, at).point - middle) / size) <= FITS)
        };
        let form = [plane, sphere, cylinder, cone, torus].into_iter().find_map(|fit| {
            let form = fit(&samples).filter(|form| samples.iter().all(|[point, _]| form.distance(*point) <= FITS))?;
            patches().all(|patch| holds(&form, patch)).then_some(form)
        })?;
        form.transformed(&(DAffine3::from_translation(middle) * DAffine3::from_scale(DVec3::splat(size))))
    }
}

fn mean(samples: &[Sample]) -> Sample {
    [0, 1].map(|k| samples.iter().map(|sample| sample[k]).sum::<DVec3>() / samples.len() as f64)
}

/// The sum of a bᵀ.
fn outer_sum(samples: &[Sample], vectors: impl Fn(Sample) -> [DVec3; 2]) -> DMat3 {
    samples.iter().map(|&sample| vectors(sample)).map(|[a, b]| DMat3::from_cols(a * b.x, a * b.y, a * b.z)).sum()
}

/// The unit vector that a symmetric matrix of rank 2 takes to zero.
fn null_vector(matrix: DMat3) -> Option<DVec3> {
    let products = [0, 1, 2].map(|k| matrix.col(k).cross(matrix.col((k + 1) % 3)));
    products.into_iter().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?.try_normalize()
}

fn frame(origin: DVec3, axis: DVec3) -> DAffine3 {
    let (x, y) = axis.any_orthonormal_pair();
    DAffine3::from_cols(x, y, axis, origin)
}

/// The centre c and the signed radius r for which each point is nearest to c + r n.
fn ball(samples: &[Sample]) -> Option<(DVec3, f64)> {
    let [point, normal] = mean(samples);
    let sum = |k: usize| samples.iter().map(|own| (own[k] - [point, normal][k]).dot(own[1] - normal)).sum::<f64>();
    Some(sum(0) / sum(1)).filter(|radius| radius.is_finite()).map(|radius| (point - radius * normal, radius))
}

/// Each with its distance from the z axis of `frame` for x, and its height for y.
fn in_meridian(samples: &[Sample], frame: &DAffine3) -> Vec<Sample> {
    let turned = |&[point, normal]: &Sample| {
        let [point, normal] = [point - frame.translation, normal].map(|own| frame.matrix3.transpose() * own);
        let outward = point.truncate().normalize_or_zero();
        [point, normal].map(|own| DVec3::new(own.truncate().dot(outward), own.z, 0.0))
    };
    samples.iter().map(turned).collect()
}

fn plane(samples: &[Sample]) -> Option<Analytic> {
    let [origin, normal] = mean(samples);
    let (x, y) = normal.try_normalize()?.any_orthonormal_pair();
    Some(Analytic::Plane { origin, x, y })
}

fn sphere(samples: &[Sample]) -> Option<Analytic> {
    ball(samples).map(|(centre, radius)| Analytic::Torus {
        frame: frame(centre, DVec3::Z),
        major: 0.0,
        minor: radius.abs(),
    })
}

fn cylinder(samples: &[Sample]) -> Option<Analytic> {
    let axis = null_vector(outer_sum(samples, |[_, normal]| [normal; 2]))?;
    let across: Vec<_> = samples.iter().map(|own| own.map(|vector| vector.reject_from_normalized(axis))).collect();
    let (centre, radius) = ball(&across)?;
    Some(Analytic::Cone { frame: frame(centre, axis), origin: DVec2::X * radius.abs(), step: DVec2::Y })
}

fn cone(samples: &[Sample]) -> Option<Analytic> {
    let middle = mean(samples)[1];
    let axis = null_vector(outer_sum(samples, |[_, normal]| [normal - middle; 2]))?;
    // Each point is in the plane of its normal and the axis.
    let matrix = outer_sum(samples, |[_, normal]| [normal.cross(axis); 2]) + outer_sum(samples, |_| [axis; 2]);
    let sum: DVec3 = samples.iter().map(|[point, normal]| normal.cross(axis) * normal.cross(axis).dot(*point)).sum();
    let frame = frame(matrix.try_inverse()? * sum, axis);
    let [origin, normal] = mean(&in_meridian(samples, &frame)).map(DVec3::truncate);
    Some(Analytic::Cone { frame, origin, step: normal.try_normalize()?.perp() })
}

fn torus(samples: &[Sample]) -> Option<Analytic> {
    // A line along a with the moment m meets a normal line if (p × n)·a + n·m = 0. For each a, the best m is −`best` a.
    let mixed = outer_sum(samples, |[point, normal]| [normal, point.cross(normal)]);
    let best = outer_sum(samples, |[_, normal]| [normal; 2]).try_inverse()? * mixed;
    let axis = null_vector(outer_sum(samples, |[point, normal]| [point.cross(normal); 2]) - mixed.transpose() * best)?;
    let foot = (best * axis).cross(axis);
    let (centre, radius) = ball(&in_meridian(samples, &frame(foot, axis)))?;
    Some(Analytic::Torus { frame: frame(foot + centre.y * axis, axis), major: centre.x, minor: radius.abs() })
}
