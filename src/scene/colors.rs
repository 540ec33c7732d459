//! The colours of a part's faces at each of its placements.

use rustc_hash::FxHashMap;

use crate::brep::{Body, Face};
use crate::model::Model;

/// That of a face which has none: a steel grey.
const PLAIN: [u8; 4] = [178, 188, 202, 255];

#[derive(Debug)]
pub(super) struct Looks {
    /// Each way that it is painted, by face. The first is that of its first placement.
    all: Vec<Vec<[u8; 4]>>,
    of_placements: Vec<u32>,
}

impl Looks {
    pub fn new(model: &Model, number: usize) -> Self {
        let (part, mut all, mut known) = (&model.parts()[number], Vec::new(), FxHashMap::default());
        let look = |instance: usize| {
            let color = |face: &Face| {
                model.color_at(face.source(), instance).map_or(PLAIN, |own| own.map(|own| (255.0 * own).round() as u8))
            };
            *known.entry(model.coats.number(number, instance)).or_insert_with(|| {
                all.push(part.body().map_or(&[][..], Body::faces).iter().map(color).collect());
                all.len() as u32 - 1
            })
        };
        Self { of_placements: (0..part.placements().len()).map(look).collect(), all }
    }

    /// A number that placements share if they are painted alike. The first has 0.
    pub fn number(&self, placement: usize) -> u32 {
        self.of_placements[placement]
    }

    /// In sRGB, with the opacity.
    pub fn color(&self, placement: usize, face: usize) -> [u8; 4] {
        self.all[self.number(placement) as usize][face]
    }
}
