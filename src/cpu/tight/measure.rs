//! A score for each coefficient of a cell, of which the greatest bounds the field over that cell.

use std::f64::consts::SQRT_2;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::{DVec3, DVec4};

use crate::cpu::lanes::{Point, Real, Vector, reciprocal_root, splat};

#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// The height of a premultiplied point along a direction.
    Height(DVec3),
    /// The length of a premultiplied vector with this error.
    Length(f64),
    /// The chord from a unit axis to the direction of a vector, whose error is in `w`. A vector may first be moved by
    /// `allowance`, and a cell whose vectors are all shorter than `floor` scores 0.
    Chord { axis: DVec3, allowance: f64, floor: f64 },
}

impl Measure {
    /// Fills `scores`, and gives the greatest.
    pub fn of(self, level: Level, net: &[DVec4], scores: &mut [f64]) -> f64 {
        dispatch!(level, simd => self.in_lanes(simd, bytemuck::cast_slice(net), scores))
    }

    #[inline(always)]
    fn in_lanes<S: Simd>(self, simd: S, net: &[f64], scores: &mut [f64]) -> f64 {
        let (lanes, zero) = (Real::<S>::LEN, splat(simd, 0.0));
        let (mut greatest, mut longest) = (splat(simd, f64::MIN), zero);
        for (numbers, scores) in net.chunks_exact(4 * lanes).zip(scores.chunks_exact_mut(lanes)) {
            let Point { xyz, w } = Point::transposed(simd, numbers);
            let score = match self {
                Self::Height(direction) => xyz.dot(in_each_lane(simd, direction)) / w,
                Self::Length(error) => (xyz.quick_length() + error) / w,
                Self::Chord { axis, allowance, .. } => {
                    let square = xyz.nonzero_square();
                    let over_length = reciprocal_root::<S>(square);
                    let chord = (xyz.times(over_length) - in_each_lane(simd, axis)).quick_length();
                    longest = longest.max(square.mul_add(over_length, w));
                    // Moving a vector by a share ε of its length turns it by up to asin ε, whose chord is under 1.5 ε.
                    // Within a right angle of the axis, turning it back shortens the chord by at least 0.7 ε.
                    let share = (w - allowance) * over_length;
                    let gain = chord.simd_le(splat(simd, SQRT_2)).select(splat(simd, 0.7), zero);
                    let moved = share.mul_add(share.simd_gt(zero).select(splat(simd, 1.5), gain), chord);
                    share.simd_le(splat(simd, -1.0)).select(zero, moved)
                }
            };
            scores.copy_from_slice(score.as_slice());
            greatest = greatest.max(score);
        }
        match self {
            Self::Chord { floor, .. } if longest.simd_lt(splat(simd, floor)).all_true() => 0.0,
            _ => greatest.as_slice().iter().fold(f64::MIN, |most, &score| if score > most { score } else { most }),
        }
    }
}

#[inline(always)]
fn in_each_lane<S: Simd>(simd: S, vector: DVec3) -> Vector<S> {
    Vector { x: splat(simd, vector.x), y: splat(simd, vector.y), z: splat(simd, vector.z) }
}
