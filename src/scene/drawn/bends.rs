//! Bounds on the second derivatives of a net, from the control vectors of its second hodographs.

use glam::{DVec3, DVec4};

use crate::bernstein::{Net, elevated, product, scaled, sum};
use crate::geometry::Bezier;

/// Those on the lengths of x_ss, x_st and x_tt.
///
/// With x = X / W and H = X_s W − X W_s, the derivative of x_s along either parameter is (H′ W − 2 H W′) / W³.
pub(super) fn bends(net: &Bezier) -> DVec3 {
    let ([m, n], first) = (net.degrees(), net.control(0, 0));
    let relative = |own: DVec4| (own - first).with_w(1.0) * (own.w / first.w);
    let whole = Net::from_fn([m + 1, n + 1], |i, j| relative(net.control(i, j)));
    let slopes = [0, 1].map(|k| derivative(&whole, k));
    let pairs = [[0, 0], [0, 1], [1, 1]];
    if net.is_polynomial() {
        let longest = |own: Net<DVec4>| own.values().iter().fold(0.0, |most, own| own.length().max(most));
        return pairs.map(|[a, b]| slopes[a].as_ref().and_then(|own| derivative(own, b)).map_or(0.0, longest)).into();
    }
    let weights = whole.map(|own| own.w);
    let cubes = scaled(&scaled(&weights, &weights), &weights);
    let hodographs = slopes.each_ref().map(|own| Some(product(own.as_ref()?, &whole, |a, b| a * b.w - b * a.w)));
    let bound = |[a, b]: [usize; 2]| {
        let hodograph = hodographs[a].as_ref()?;
        let second = product(hodograph, slopes[b].as_ref()?, |own, slope| own * (-2.0 * slope.w));
        let top = elevated(&sum(&scaled(&derivative(hodograph, b)?, &weights), &second), cubes.degrees());
        Some(top.values().iter().zip(cubes.values()).fold(0.0, |most, (top, cube)| (top.length() / cube).max(most)))
    };
    pairs.map(|pair| bound(pair).unwrap_or(0.0)).into()
}

/// `None` if it is constant along that parameter.
fn derivative(net: &Net<DVec4>, k: usize) -> Option<Net<DVec4>> {
    let ([rows, columns], degree) = (net.shape(), net.degrees()[k] as f64);
    let difference = |i: usize, j: usize| degree * (net[[i + 1 - k, j + k]] - net[[i, j]]);
    (degree > 0.0).then(|| Net::from_fn([rows + k - 1, columns - k], difference))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_hold_the_second_differences_of_random_nets_closely() {
        let (mut rng, step) = (fastrand::Rng::with_seed(1), 1.0 / 32.0);
        for trial in 0..60 {
            let ([m, n], spread) = ([1 + trial % 4, trial % 5], (trial % 3) as f64 / 2.0);
            let control = |_| DVec4::new(rng.f64(), rng.f64(), rng.f64(), 1.0 + spread * rng.f64());
            let net = Bezier::from_valid([m, n], (0..(m + 1) * (n + 1)).map(control).collect());
            let mut most = DVec3::ZERO;
            for (i, j) in (0..31).flat_map(|i| (0..31).map(move |j| (i, j))) {
                let at = |a: u8, b: u8| net.evaluate(f64::from(i + a) * step, f64::from(j + b) * step);
                let twist = at(0, 0) - at(1, 0) - at(0, 1) + at(1, 1);
                let own = [at(0, 0) - 2.0 * at(1, 0) + at(2, 0), twist, at(0, 0) - 2.0 * at(0, 1) + at(0, 2)];
                most = most.max(own.map(|own| own.length() / (step * step)).into());
            }
            let bound = bends(&net);
            assert!(most.cmple(bound + 1e-9).all() && bound.cmple(3.0 * most + 1e-9).all(), "{most} {bound}");
        }
    }
}
