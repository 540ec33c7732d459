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
    pub fn new(model: &Model, part: usize) -> Self {
        Self::under(model, part, (0..model.parts()[part].placements().len()).map(|own| model.coats.number(part, own)))
    }

    /// For the part by itself, as its one placement. It is as no occurrence paints it, unless all do so alike.
    #[cfg(feature = "formats")]
    pub fn alone(model: &Model, part: usize) -> Self {
        Some(Self::new(model, part)).filter(|own| own.all.len() == 1).unwrap_or_else(|| Self::under(model, part, [0]))
    }

    fn under(model: &Model, part: usize, coats: impl IntoIterator<Item = u32>) -> Self {
        let (faces, mut all) = (model.parts()[part].body().map_or(&[][..], Body::faces), Vec::new());
        let (mut by_coat, mut by_colors) = (FxHashMap::default(), FxHashMap::default());
        let look = |coat: u32| {
            *by_coat.entry(coat).or_insert_with(|| {
                let colors: Vec<_> = faces.iter().map(|face| model.color_under(coat, face.source())).collect();
                let bits: Vec<_> = colors.iter().map(|own| own.map(|own| own.map(f32::to_bits))).collect();
                *by_colors.entry(bits).or_insert_with(|| {
                    all.push(colors);
                    all.len() as u32 - 1
                })
            })
        };
        Self { of_placements: coats.into_iter().map(look).collect(), all }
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
