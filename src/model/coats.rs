//! The colours that only some placements of a part have.

use std::collections::HashMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::paint::{Color, Paint};
use super::part::Part;
use super::tree::{Occurrence, Tree};
use crate::{Error, Result, Source};

/// Each paint is looked at for each occurrence that it may be for. A small file could ask for more than this many looks.
const MOST_STEPS: usize = 200_000_000;

/// What reaches one occurrence. Of two paints that cover a face, the outer product's wins. Of two that fill, that for the
/// inner occurrence does, and then again the outer product's.
#[derive(Clone, Debug, Default)]
struct Coat {
    covers: Vec<Arc<Paint>>,
    fill: Option<Color>,
}

type CoatKey = (Vec<*const Paint>, Option<[u32; 4]>);

#[derive(Clone, Debug, Default)]
pub struct Coats {
    /// The first is bare.
    all: Vec<Coat>,
    /// By part and placement. A part that is bare everywhere has none.
    of_parts: FxHashMap<usize, Vec<u32>>,
    /// Those parts, by the files and entities of their faces.
    parts: HashMap<String, FxHashMap<u64, usize>>,
}

struct Walk<'a> {
    parts: &'a [Part],
    coats: Coats,
    known: FxHashMap<CoatKey, u32>,
    steps: usize,
}

impl Coats {
    pub(super) fn new(tree: &Tree, parts: &[Part]) -> Result<Self> {
        if tree.products.iter().all(|product| product.paints.is_empty()) {
            return Ok(Self::default());
        }
        let coats = Self { all: vec![Coat::default()], ..Self::default() };
        let mut walk = Walk { parts, coats, known: [(CoatKey::default(), 0)].into_iter().collect(), steps: 0 };
        tree.unfold(&tree.roots, 0).try_for_each(|root| walk.visit(root, Vec::new(), Coat::default()))?;
        let Self { of_parts, parts: by_face, .. } = &mut walk.coats;
        for (number, part) in parts.iter().enumerate().filter(|(number, _)| of_parts.contains_key(number)) {
            for run in part.pieces.chunk_by(|a, b| a.source() == b.source()) {
                by_face.entry(run[0].source().file().into()).or_default().insert(run[0].source().entity(), number);
            }
        }
        Ok(walk.coats)
    }

    /// A number that two placements of a part share if they are painted alike.
    pub fn number(&self, part: usize, instance: usize) -> u32 {
        self.of_parts.get(&part).and_then(|all| all.get(instance)).copied().unwrap_or(0)
    }

    /// That of a face, if it is painted anywhere.
    pub fn part_of(&self, face: &Source) -> Option<usize> {
        self.parts.get(face.file())?.get(&face.entity()).copied()
    }

    /// `own` is the colour that the face has in its part.
    pub fn color(&self, number: u32, face: &Source, own: Option<Color>) -> Option<Color> {
        let Some(coat) = self.all.get(number as usize) else { return own };
        let covers = |paint: &&Arc<Paint>| paint.covers.1.contains(&face.entity()) && paint.covers.0 == face.file();
        coat.covers.iter().find(covers).map(|paint| paint.color).or(own).or(coat.fill)
    }
}

impl<'a> Walk<'a> {
    /// `coming` has the paints that are on their way to it or beyond, the outermost first, each with the rest of its path.
    fn visit(
        &mut self,
        at: Occurrence<'a>,
        mut coming: Vec<(&'a Arc<Paint>, &'a [u64])>,
        mut coat: Coat,
    ) -> Result<()> {
        coming.extend(at.paints().iter().map(|paint| (paint, &paint.path[..])));
        self.steps += coming.len() + coat.covers.len();
        if self.steps > MOST_STEPS {
            return Err(Error::limit("the assembly has too many colours for its occurrences"));
        }
        let arrived = || coming.iter().filter(|(_, rest)| rest.is_empty()).map(|(paint, _)| *paint);
        coat.covers.extend(arrived().filter(|paint| !paint.covers.1.is_empty()).cloned());
        coat.fill = arrived().find(|paint| paint.fills).map(|paint| paint.color).or(coat.fill);
        if let Some(part) = at.part() {
            self.record(part, at.instance() as usize, &coat);
        }
        let mut onward = FxHashMap::<_, Vec<_>>::default();
        for (paint, rest) in coming {
            rest.split_first().into_iter().for_each(|(tag, rest)| onward.entry(tag).or_default().push((paint, rest)));
        }
        at.children().try_for_each(|child| {
            self.visit(child, onward.get(&child.tag()).cloned().unwrap_or_default(), coat.clone())
        })
    }

    fn record(&mut self, part: usize, instance: usize, coat: &Coat) {
        let key = (coat.covers.iter().map(Arc::as_ptr).collect(), coat.fill.map(|own| own.map(f32::to_bits)));
        let number = *self.known.entry(key).or_insert_with(|| {
            self.coats.all.push(coat.clone());
            self.coats.all.len() as u32 - 1
        });
        if number > 0 {
            let count = self.parts[part].placements.len();
            self.coats.of_parts.entry(part).or_insert_with(|| vec![0; count])[instance] = number;
        }
    }
}
