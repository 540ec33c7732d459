//! The colours of a part's faces at each of its placements.

use rustc_hash::FxHashMap;

use super::Model;
use super::paint::Color;
use crate::brep::Body;

#[derive(Debug)]
pub struct Looks {
    /// Each way that it is painted, by face.
    all: Vec<Vec<Option<Color>>>,
    of_placements: Vec<u32>,
}

impl Looks {
    pub fn new(model: &Model, number: usize) -> Self {
        let (part, mut all) = (&model.parts()[number], Vec::new());
        let (mut by_coat, mut by_colors) = (FxHashMap::default(), FxHashMap::default());
        let look = |instance: usize| {
            *by_coat.entry(model.coats.number(number, instance)).or_insert_with(|| {
                let faces = part.body().map_or(&[][..], Body::faces).iter();
                let colors: Vec<_> = faces.map(|face| model.color_at(face.source(), instance)).collect();
                let bits: Vec<_> = colors.iter().map(|own| own.map(|own| own.map(f32::to_bits))).collect();
                *by_colors.entry(bits).or_insert_with(|| {
                    all.push(colors);
                    all.len() as u32 - 1
                })
            })
        };
        Self { of_placements: (0..part.placements().len()).map(look).collect(), all }
    }

    /// A number that placements share if they are painted alike. The first has 0.
    pub fn number(&self, placement: usize) -> u32 {
        self.of_placements[placement]
    }

    pub fn color(&self, placement: usize, face: usize) -> Option<Color> {
        self.all[self.number(placement) as usize][face]
    }

    /// As it is drawn, in eight bits. A face that has none is a steel grey.
    pub fn drawn(&self, placement: usize, face: usize) -> [u8; 4] {
        self.color(placement, face).map_or([178, 188, 202, 255], in_bytes)
    }
}

pub fn in_bytes(color: Color) -> [u8; 4] {
    color.map(|own| (255.0 * own).round() as u8)
}
