//! The index of a STEP file's entities.

use std::cell::{Cell, OnceCell};
use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::record::{Id, Record};
use super::statements::copy_statement;
use super::syntax;
use crate::brep::Budget;
use crate::formats::reading::Reading;
use crate::formats::text::Lines;
use crate::{Error, Result};

pub(super) const UNMARKED: &str = "an entity must start with # and its number";

pub(super) struct File<'a> {
    pub reading: &'a Reading<'a>,
    /// The entities' bodies end to end, in upper case and without space or comments outside strings.
    bodies: String,
    /// Each entity's number and where its body ends, in the file's order.
    entities: Vec<(Id, usize)>,
    indices: Indices,
    /// The numbers that are not soundly defined. Each is a fault only for what needs it.
    faults: FxHashMap<Id, Error>,
    /// How many points are being worked out, each for the curve or the surface that the last is on.
    pub derived_points: Cell<usize>,
    /// The tessellated items that only annotate, once they are asked for.
    pub annotations: OnceCell<FxHashSet<Id>>,
    /// The invisible faces, if they are to be left out.
    pub hidden: OnceCell<FxHashSet<Id>>,
    /// The system that the header names, and its writer of STEP.
    pub programs: [Option<String>; 2],
}

/// Each entity's place in the file. Numbers are mostly consecutive, and a table of them stays in the
/// cache where a hash map of a large file does not.
struct Indices {
    table: Vec<Option<NonZeroU32>>,
    /// Numbers from here on go in `sparse`, which keeps the table smaller than the file.
    table_limit: Id,
    sparse: FxHashMap<Id, usize>,
}

impl Indices {
    fn get(&self, id: Id) -> Option<usize> {
        if id >= self.table_limit {
            return self.sparse.get(&id).copied();
        }
        Some((*self.table.get(id as usize)?)?.get() as usize - 1)
    }

    fn insert(&mut self, id: Id, index: usize) {
        if id >= self.table_limit {
            self.sparse.insert(id, index);
            return;
        }
        self.table.resize(self.table.len().max(id as usize + 1), None);
        self.table[id as usize] = u32::try_from(index + 1).ok().and_then(NonZeroU32::new);
    }
}

impl<'a> File<'a> {
    pub fn index(text: &str, reading: &'a Reading<'a>) -> Result<Self> {
        let mut bodies = Vec::with_capacity(text.len());
        let mut entities = Vec::new();
        let mut indices =
            Indices { table: Vec::new(), table_limit: text.len() as Id / 8, sparse: FxHashMap::default() };
        let (mut faults, mut lines) = (FxHashMap::default(), LineCounter { text, position: 0, breaks: 0 });
        let (mut position, mut started, mut data_has_ended, mut programs) = (0, false, false, [None, None]);
        loop {
            let (start, from) = (bodies.len(), position);
            let end = copy_statement(text.as_bytes(), position, &mut bodies);
            if reading.is_legacy && !bodies[start..].is_ascii() {
                let statement = String::from_utf8_lossy(&bodies.split_off(start)).into_owned();
                bodies.extend(reading.recoded(&statement, has_a_shown_name(&statement)).into_bytes());
            }
            let statement = &bodies[start..];
            if !started && !statement.starts_with(b"ISO-10303-21") {
                return Err(Error::invalid("this is not a STEP file: it does not start with ISO-10303-21"));
            }
            const END: &[u8] = b"END-ISO-10303-21";
            if statement.starts_with(END) || end.is_none() && data_has_ended && END.starts_with(statement) {
                bodies.truncate(start);
                break;
            }
            let cut_short = || Error::invalid("the file is cut short: END-ISO-10303-21 is missing");
            position = end.ok_or_else(|| cut_short().at(lines.place(from)))?;
            (started, data_has_ended) = (true, statement == b"ENDSEC" && !entities.is_empty());
            let Some((id, body)) = entity_number(statement) else {
                if statement.starts_with(b"FILE_NAME(")
                    && let Ok(record) = syntax::parse(0, &String::from_utf8_lossy(statement))
                {
                    programs = [5, 4].map(|index| record.fields("FILE_NAME", 0).text(index));
                }
                bodies.truncate(start);
                continue;
            };
            let mut fault = (statement[0] != b'#').then(|| UNMARKED.to_owned());
            bodies.drain(start..start + body);
            if let Some(index) = indices.get(id) {
                let (earlier, later) = (&bodies[span(&entities, index)], &bodies[start..]);
                reading.spend(1 + earlier.len() / 32)?;
                if earlier == later || is_paperwork(later) {
                    bodies.truncate(start);
                    continue;
                } else if !is_paperwork(earlier) {
                    fault = Some(format!("#{id} is defined twice"));
                }
            }
            if let Some(cause) = fault {
                faults.insert(id, Error::invalid(cause).at(lines.place(from)));
            }
            indices.insert(id, entities.len());
            entities.push((id, bodies.len()));
        }
        let bodies = String::from_utf8(bodies).map_err(Error::invalid)?;
        Ok(Self {
            reading,
            bodies,
            entities,
            indices,
            faults,
            derived_points: Cell::new(0),
            annotations: OnceCell::new(),
            hidden: OnceCell::new(),
            programs,
        })
    }

    fn body(&self, index: usize) -> &str {
        &self.bodies[span(&self.entities, index)]
    }

    pub fn is_defined(&self, id: Id) -> bool {
        self.indices.get(id).is_some()
    }

    pub fn record(&self, id: Id) -> Result<Record<'_>> {
        if let Some(fault) = self.faults.get(&id) {
            return Err(fault.clone());
        }
        let index = self
            .indices
            .get(id)
            .ok_or_else(|| Error::invalid("the entity is used but not defined").at(format!("#{id}")))?;
        let body = self.body(index);
        self.reading.spend(1 + body.len() / 32)?;
        syntax::parse(id, body).map_err(|error| error.at(format!("#{id}")))
    }

    /// The types of an entity, without parsing it. One that is not defined has none.
    pub fn type_names(&self, id: Id) -> impl Iterator<Item = &str> {
        syntax::type_names(self.indices.get(id).map_or("", |index| self.body(index)))
    }

    pub fn has_type(&self, id: Id, name: &str) -> bool {
        self.type_names(id).any(|own| own == name)
    }

    /// The entities that have a type which is `wanted`, in the file's order.
    pub fn find(&self, wanted: impl Fn(&str) -> bool) -> Vec<Id> {
        let matches = |index: &usize| syntax::type_names(self.body(*index)).any(&wanted);
        (0..self.entities.len()).filter(matches).map(|index| self.entities[index].0).collect()
    }
}

/// Where the body of the entity at `index` is.
fn span(entities: &[(Id, usize)], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |before| entities[before].1)..entities[index].1
}

/// Whether an entity is about people, dates, approvals or looks, and so is never what geometry refers to.
fn is_paperwork(body: &[u8]) -> bool {
    const WORDS: [&str; 10] = [
        "APPLICATION",
        "APPROVAL",
        "CATEGORY",
        "COLOUR",
        "DATE",
        "ORGANIZATION",
        "PERSON",
        "SECURITY",
        "STYLE",
        "TIME",
    ];
    syntax::type_names(&String::from_utf8_lossy(body)).any(|name| WORDS.iter().any(|word| name.contains(word)))
}

/// Whether a statement is of a product, an occurrence or a shape.
fn has_a_shown_name(statement: &str) -> bool {
    let is_named = |name: &str| {
        name == "PRODUCT" || ["OCCURRENCE", "BREP", "_FACE", "_SHELL", "_MODEL"].iter().any(|word| name.contains(word))
    };
    statement.split_once('=').is_some_and(|(_, body)| syntax::type_names(body).any(is_named))
}

/// The number of the statement `#number=body`, with or without its `#`, and where its body starts.
fn entity_number(statement: &[u8]) -> Option<(Id, usize)> {
    let equals = statement.iter().position(|&byte| byte == b'=')?;
    let digits = &statement[usize::from(statement[0] == b'#')..equals];
    Some((std::str::from_utf8(digits).ok()?.parse().ok()?, equals + 1))
}

/// Finds the lines of positions that only go forward.
struct LineCounter<'a> {
    text: &'a str,
    position: usize,
    breaks: usize,
}

impl LineCounter<'_> {
    /// The line of the first character at or after `position` that is not space.
    fn place(&mut self, position: usize) -> String {
        let rest = self.text[position..].trim_start();
        let start = self.text.len() - rest.len();
        let through = start + rest.chars().next().map_or(0, char::len_utf8);
        self.breaks += Lines::new(&self.text[self.position.min(start)..through]).count().saturating_sub(1);
        self.position = start;
        format!("line {}", self.breaks + 1)
    }
}
