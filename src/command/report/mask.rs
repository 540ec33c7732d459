//! Which points of a patch are on its face, as finely as a picture shows.

use std::collections::VecDeque;

use crate::Piece;
use crate::brep::{Trim, Trimming};
use glam::{DVec2, DVec3, Vec2};

#[derive(Clone, Copy)]
enum Cell {
    On,
    Off,
    /// Along s or t, with the lower half at this index and the upper one after it.
    Halved(u8, u32),
}

/// A tree of halves of the unit square of s and t.
pub struct Mask(Vec<Cell>);

impl Mask {
    pub fn whole() -> Self {
        Self(vec![Cell::On])
    }

    /// Cells on the boundary are halved down to the length `finest`, unless there would be more than `most`.
    pub fn of(piece: &Piece, trimming: &Trimming, finest: f64, most: usize) -> Self {
        let &[[u0, u1], [v0, v1]] = piece.domain() else { return Self::whole() };
        let (lengths, mut cells) = (lengths(piece), vec![Cell::On]);
        let mut pending = VecDeque::from([(0, DVec2::ZERO, DVec2::ONE)]);
        while let Some((index, low, size)) = pending.pop_front() {
            let [a, b] = [low, low + size].map(|share| DVec2::new(u0, v0) + share * DVec2::new(u1 - u0, v1 - v0));
            let reach = size * lengths;
            match trimming.of(piece.source(), &[[a.x, b.x], [a.y, b.y]]) {
                None => cells[index] = Cell::Off,
                Some(Trim::Cut) if reach.max_element() > finest && cells.len() < most => {
                    let axis = reach.max_position();
                    let step = 0.5 * size * DVec2::AXES[axis];
                    cells[index] = Cell::Halved(axis as u8, cells.len() as u32);
                    pending.extend([(cells.len(), low, size - step), (cells.len() + 1, low + step, size - step)]);
                    cells.extend([Cell::On; 2]);
                }
                Some(_) => {}
            }
        }
        Self(cells)
    }

    pub fn holds(&self, mut at: Vec2) -> bool {
        let mut cell = self.0[0];
        while let Cell::Halved(axis, lower) = cell {
            let share = &mut at[axis.into()];
            let is_upper = *share >= 0.5;
            *share = 2.0 * *share - f32::from(u8::from(is_upper));
            cell = self.0[lower as usize + usize::from(is_upper)];
        }
        matches!(cell, Cell::On)
    }
}

/// Those of the longest lines of the control net along s and along t.
fn lengths(piece: &Piece) -> DVec2 {
    let (points, [rows, columns]): (Vec<DVec3>, _) =
        (piece.bezier().points().collect(), piece.bezier().degrees().map(|d| d + 1));
    let length = |first: usize, step: usize, count: usize| -> f64 {
        (1..count).map(|k| points[first + k * step].distance(points[first + (k - 1) * step])).sum()
    };
    let along_s = (0..columns).map(|column| length(column, columns, rows)).fold(0.0, f64::max);
    DVec2::new(along_s, (0..rows).map(|row| length(row * columns, 1, columns)).fold(0.0, f64::max))
}
