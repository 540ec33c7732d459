//! A parsed entity, and checked access to its attributes.

use crate::{Error, Result};

/// The number after `#`.
pub(super) type Id = u64;

#[derive(Debug)]
pub(super) enum Value<'a> {
    Number(f64),
    Reference(Id),
    /// With its escapes still in it.
    Text(&'a str),
    Enumeration(&'a str),
    List(Vec<Value<'a>>),
    Unset,
}

/// A simple entity has one type, whose attributes follow those that it inherits. A complex entity
/// lists each of its types with only the attributes that the type itself declares.
#[derive(Debug)]
pub(super) struct Record<'a> {
    pub id: Id,
    /// Not empty.
    pub types: Vec<(&'a str, Vec<Value<'a>>)>,
}

/// A list of attributes or of values, with the entity to blame if one is not as expected.
#[derive(Clone, Copy)]
pub(super) struct Fields<'r> {
    record: &'r Record<'r>,
    pub values: &'r [Value<'r>],
}

impl<'a> Record<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.types.iter().map(|(name, _)| *name)
    }

    pub fn is(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        self.names().any(|own| names.contains(&own))
    }

    /// The first of `names` that the entity has as a type, or "".
    pub fn first_of(&self, names: &[&'static str]) -> &'static str {
        names.iter().find(|name| self.is(name)).unwrap_or(&"")
    }

    /// The attributes that the type `declarer` declares, which come after `inherited` others in a
    /// simple entity of that type or of a subtype.
    pub fn fields(&self, declarer: &str, inherited: usize) -> Fields<'_> {
        let values = match &self.types[..] {
            [(_, values)] => values.get(inherited..),
            types => types.iter().find(|(name, _)| *name == declarer).map(|(_, values)| &values[..]),
        };
        Fields { record: self, values: values.unwrap_or_default() }
    }

    /// The attributes after the name, for a `declarer` that inherits nothing else.
    pub fn own(&self, declarer: &str) -> Fields<'_> {
        self.fields(declarer, 1)
    }

    /// The entities that it refers to, by itself or in a list.
    pub fn all_references(&self) -> Vec<Id> {
        let values = self.types.iter().flat_map(|(_, values)| values);
        let values = values
            .flat_map(|value| if let Value::List(list) = value { &list[..] } else { std::slice::from_ref(value) });
        values.filter_map(|value| if let Value::Reference(id) = value { Some(*id) } else { None }).collect()
    }

    /// The entity's number and its most telling type, for messages.
    pub fn label(&self) -> String {
        let general = ["GEOMETRIC_REPRESENTATION_ITEM", "TOPOLOGICAL_REPRESENTATION_ITEM", "REPRESENTATION_ITEM"];
        let name = self.names().filter(|name| !general.contains(name)).max_by_key(|name| name.len());
        format!("#{} {:.80}", self.id, name.unwrap_or(self.types[0].0))
    }

    pub fn invalid(&self, cause: impl std::fmt::Display) -> Error {
        Error::invalid(cause).at(self.label())
    }

    /// That of an item of a representation, unless it is blank or an exporter's word for none.
    pub fn name(&self) -> Option<String> {
        self.fields("REPRESENTATION_ITEM", 0).text(0).filter(|name| name != "NONE")
    }

    /// `what` it is, followed by its name if it has one.
    pub fn named(&self, what: &str) -> String {
        self.name().map_or(what.to_owned(), |name| format!("{what} '{name:.80}'"))
    }

    /// Fails unless the entity has one of the types `names`.
    pub fn expect(self, names: &[&'static str]) -> Result<Self> {
        if self.is_any(names) { Ok(self) } else { Err(self.invalid(format!("expected {}", names[0]))) }
    }
}

impl<'r> Fields<'r> {
    pub fn invalid(&self, cause: impl std::fmt::Display) -> Error {
        self.record.invalid(cause)
    }

    fn wrong(&self, index: usize, wanted: &str) -> Error {
        let found = match self.values.get(index) {
            None => "nothing".to_owned(),
            Some(Value::Number(number)) => format!("{number:?}"),
            Some(Value::Reference(id)) => format!("#{id}"),
            Some(Value::Text(_)) => "a string".to_owned(),
            Some(Value::Enumeration(name)) => format!(".{name:.40}."),
            Some(Value::List(_)) => "a list".to_owned(),
            Some(Value::Unset) => "$".to_owned(),
        };
        self.record.invalid(format!("expected {wanted}, but found {found}"))
    }

    pub fn number(&self, index: usize) -> Result<f64> {
        match self.values.get(index) {
            Some(Value::Number(number)) => Ok(*number),
            _ => Err(self.wrong(index, "a number")),
        }
    }

    pub fn count(&self, index: usize) -> Result<usize> {
        match self.number(index)? {
            number if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
            _ => Err(self.wrong(index, "a whole number")),
        }
    }

    pub fn optional(&self, index: usize) -> Option<Id> {
        match self.values.get(index) {
            Some(Value::Reference(id)) => Some(*id),
            _ => None,
        }
    }

    pub fn reference(&self, index: usize) -> Result<Id> {
        self.optional(index).ok_or_else(|| self.wrong(index, "a reference"))
    }

    pub fn flag(&self, index: usize) -> Result<bool> {
        match self.enumeration(index) {
            Some("T" | "TRUE") => Ok(true),
            Some("F" | "FALSE") => Ok(false),
            _ => Err(self.wrong(index, ".T. or .F.")),
        }
    }

    pub fn enumeration(&self, index: usize) -> Option<&'r str> {
        match self.values.get(index) {
            Some(Value::Enumeration(name)) => Some(name),
            _ => None,
        }
    }

    /// A string that is not blank.
    pub fn text(&self, index: usize) -> Option<String> {
        match self.values.get(index) {
            Some(Value::Text(text)) if !text.trim().is_empty() => Some(super::strings::unescaped(text)),
            _ => None,
        }
    }

    pub fn list(&self, index: usize) -> Result<Self> {
        match self.values.get(index) {
            Some(Value::List(values)) => Ok(Self { record: self.record, values }),
            _ => Err(self.wrong(index, "a list")),
        }
    }

    pub fn list_unless_unset(&self, index: usize) -> Result<Option<Self>> {
        if matches!(self.values.get(index), Some(Value::Unset)) { Ok(None) } else { self.list(index).map(Some) }
    }

    /// Every value, each read by `read`, such as [`Self::number`].
    pub fn each<T>(&self, read: impl Fn(&Self, usize) -> Result<T>) -> Result<Vec<T>> {
        (0..self.values.len()).map(|index| read(self, index)).collect()
    }

    /// The list of references at `index`.
    pub fn references(&self, index: usize) -> Result<Vec<Id>> {
        self.list(index)?.each(Self::reference)
    }
}
