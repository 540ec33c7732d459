//! The index of a STEP file's entities.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::record::{Id, Record};
use super::syntax;
use crate::formats::reading::Reading;
use crate::formats::text::{Lines, quoted};
use crate::{Error, Result};

pub(super) struct File<'a> {
    pub reading: &'a Reading<'a>,
    /// The entities' bodies end to end, in upper case and without space or comments outside strings.
    bodies: String,
    /// Each entity's number and where its body ends, in the file's order.
    entities: Vec<(Id, usize)>,
    indices: Indices,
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
        let (mut position, mut started) = (0, false);
        loop {
            let (start, from) = (bodies.len(), position);
            let blame = move |error: Error| error.at(format!("line {}", line_at(text, from)));
            let end = copy_statement(text.as_bytes(), position, &mut bodies);
            let statement = &bodies[start..];
            if !started && !statement.starts_with(b"ISO-10303-21") {
                return Err(Error::invalid("this is not a STEP file: it does not start with ISO-10303-21"));
            }
            if statement.starts_with(b"END-ISO-10303-21") {
                break;
            }
            started = true;
            position =
                end.ok_or_else(|| blame(Error::invalid("the file is cut short: END-ISO-10303-21 is missing")))?;
            if statement.starts_with(b"#") {
                let (id, body) = entity_number(statement).map_err(blame)?;
                bodies.drain(start..start + body);
                if indices.get(id).is_some() {
                    return Err(blame(Error::invalid(format!("#{id} is defined twice"))));
                }
                indices.insert(id, entities.len());
                entities.push((id, bodies.len()));
            } else if statement.iter().find(|byte| b"=(<".contains(byte)) == Some(&b'=') {
                return Err(blame(Error::invalid("an entity must start with # and its number")));
            } else {
                bodies.truncate(start);
            }
        }
        let bodies = String::from_utf8(bodies).map_err(Error::invalid)?;
        Ok(Self { reading, bodies, entities, indices })
    }

    fn body(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.entities[before].1);
        &self.bodies[start..self.entities[index].1]
    }

    pub fn record(&self, id: Id) -> Result<Record<'_>> {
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

/// Copies the statement at `position` without its `;`, and returns the position after it, or `None`
/// if the text ends first. Line breaks mean nothing anywhere, even within a number or a string.
fn copy_statement(text: &[u8], mut position: usize, out: &mut Vec<u8>) -> Option<usize> {
    loop {
        let rest = &text[position..];
        let stop = memchr::memchr3(b';', b'\'', b'/', rest);
        let plain = &rest[..stop.unwrap_or(rest.len())];
        // Every byte is written and only those that count are kept, which needs no branch.
        let mut length = out.len();
        out.resize(length + plain.len(), 0);
        for byte in plain {
            out[length] = byte.to_ascii_uppercase();
            length += usize::from(*byte > b' ');
        }
        out.truncate(length);
        position += stop? + 1;
        let rest = &text[position..];
        match text[position - 1] {
            b';' => return Some(position),
            b'\'' => position += copy_string(rest, out)?,
            _ if rest.starts_with(b"*") => position += memchr::memmem::find(&rest[1..], b"*/")? + 3,
            _ => out.push(b'/'),
        }
    }
}

/// Copies the string whose opening quote comes just before `text`, and returns its length in `text`.
fn copy_string(text: &[u8], out: &mut Vec<u8>) -> Option<usize> {
    let is_break = |byte: &u8| b"\r\n".contains(byte);
    let mut position = 0;
    out.push(b'\'');
    loop {
        let end = position + memchr::memchr(b'\'', &text[position..])? + 1;
        out.extend(text[position..end].iter().filter(|byte| !is_break(byte)));
        position = end + text[end..].iter().take_while(|byte| is_break(byte)).count();
        if text.get(position) == Some(&b'\'') {
            position += 1;
        } else if matches!(text[position..].trim_ascii_start(), [b',' | b')' | b';', ..] | [b'/', b'*', ..]) {
            return Some(position);
        }
        // A quote within a string should be doubled, but some exporters leave an apostrophe in a name single.
        out.push(b'\'');
    }
}

/// The number of the statement `#number=body`, and where its body starts.
fn entity_number(statement: &[u8]) -> Result<(Id, usize)> {
    let number = statement
        .iter()
        .position(|&byte| byte == b'=')
        .and_then(|equals| Some((std::str::from_utf8(&statement[1..equals]).ok()?.parse().ok()?, equals + 1)));
    number.ok_or_else(|| {
        Error::invalid(format!("expected #number=, but found {}", quoted(&String::from_utf8_lossy(statement))))
    })
}

/// The line of the first character at or after `position` that is not space.
fn line_at(text: &str, position: usize) -> usize {
    let rest = text[position..].trim_start();
    let through = text.len() - rest.len() + rest.chars().next().map_or(0, char::len_utf8);
    Lines::new(&text[..through]).count()
}
