//! A part's faces, put together as its file's user would count its bodies.

use super::{Model, Part};
use crate::brep::Solid;

/// One solid of a part, or one of its sheets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedBody {
    /// What the file calls it, if anything.
    pub name: Option<String>,
    /// Its place among the part's [solids](crate::brep::Body::solids), unless it is a sheet.
    pub solid: Option<usize>,
    /// Its places among the part's [faces](crate::brep::Body::faces), in rising order.
    pub faces: Vec<usize>,
}

impl Model {
    /// The solids of one of its parts, then each other shell that has a name, and then all the other faces as one. There
    /// are none if it was read without its faces.
    pub fn bodies_of(&self, part: &Part) -> Vec<NamedBody> {
        let Some(body) = part.body() else { return Vec::new() };
        let named = |entity: Option<u64>, solid: Option<usize>, mut faces: Vec<usize>| {
            let source = entity.zip(faces.first()).map(|(own, &first)| body.faces[first].source().with_entity(own));
            faces.sort_unstable();
            NamedBody { name: source.and_then(|own| self.name_of(&own)).map(Into::into), solid, faces }
        };
        let mut is_sheet = vec![true; body.shells.len()];
        body.solids.iter().flat_map(|solid| &solid.shells).for_each(|&shell| is_sheet[shell] = false);
        let solids = (0..body.solids.len()).map(|k| {
            let Solid { entity, shells } = &body.solids[k];
            named(entity.or(body.shells[shells[0]].entity), Some(k), body.faces_of(k).collect())
        });
        let sheets = body.shells.iter().zip(is_sheet).filter(|(_, is_sheet)| *is_sheet);
        let (sheets, rest): (Vec<_>, Vec<_>) =
            sheets.map(|(own, _)| named(own.entity, None, own.faces.clone())).partition(|own| own.name.is_some());
        let rest = named(None, None, rest.into_iter().flat_map(|own| own.faces).collect());
        solids.chain(sheets).chain([rest]).filter(|own| !own.faces.is_empty()).collect()
    }
}
