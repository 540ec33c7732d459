//! Seeded patches to measure on. The programs under `benches/` use them too.

use crate::Patch;

/// The unit square with bumps of up to 0.1, and weights up to `weight_ratio` apart.
pub fn bumpy(rng: &mut fastrand::Rng, [m, n]: [usize; 2], weight_ratio: f64) -> Patch {
    let mut point = |k: usize| {
        let flat = [(k / (n + 1)) as f64 / m as f64, (k % (n + 1)) as f64 / n as f64, 0.0];
        flat.map(|x| x + 0.1 * (rng.f64() - 0.5))
    };
    let points: Vec<_> = (0..(m + 1) * (n + 1)).map(&mut point).collect();
    let weights = (0..points.len()).map(|_| weight_ratio.powf(rng.f64()));
    Patch::from_cartesian([m, n], points, weights).expect("the values are in range")
}

/// Bicubics whose weights are within `weight_ratio` of each other.
pub fn bicubics(weight_ratio: f64) -> impl Iterator<Item = Patch> {
    let mut rng = fastrand::Rng::with_seed(1);
    std::iter::repeat_with(move || bumpy(&mut rng, [3, 3], weight_ratio))
}

/// Degrees in about the proportions that STEP models have them, in runs as faces give them.
pub fn mixed() -> impl Iterator<Item = Patch> {
    let mut rng = fastrand::Rng::with_seed(2);
    let face = move || {
        let (degrees, weight_ratio) = match rng.usize(0..100) {
            0..35 => ([2, 2], 1.4),
            35..66 => ([3, 3], 1.0),
            66..88 => ([2, 1], 1.4),
            88..95 => ([1, 1], 1.0),
            95..99 => ([3, 2], 1.4),
            _ => ([5, 3], 1.4),
        };
        [(); 4].map(|()| bumpy(&mut rng, degrees, weight_ratio))
    };
    std::iter::repeat_with(face).flatten()
}
