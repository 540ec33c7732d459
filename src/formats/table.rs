//! Lines of numbers, as in `.bpt` and Newell's files.

use glam::DVec3;

use super::text::{Lines, number, quoted, uncommented};
use crate::{Error, Result};

/// The lines of a text that are not blank or comments.
pub(super) struct Table<'a>(Lines<'a>);

pub(super) struct Row<'a> {
    line: usize,
    pub text: &'a str,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(Lines::new(text))
    }

    /// The next row, which is item `index` of the `count` `items` that the file promises.
    pub fn promised(&mut self, index: usize, count: usize, items: &str) -> Result<Row<'a>> {
        self.next().ok_or_else(|| Error::invalid(format!("the file ends after {index} of {count} {items}")))
    }

    /// A row that holds only the number of `items`.
    pub fn count_of(&mut self, items: &str) -> Result<usize> {
        let what = format!("the number of {items}");
        let row = self.next().ok_or_else(|| Error::invalid(format!("the file ends before {what}")))?;
        Ok(row.integers::<1>(&what)?[0])
    }

    /// The next `count` rows, each a point.
    pub fn points(&mut self, count: usize) -> Result<Vec<DVec3>> {
        (0..count).map(|index| self.promised(index, count, "points")?.point()).collect()
    }

    /// Fails if anything follows the `count` `items` that the file promises.
    pub fn end(&mut self, count: usize, items: &str) -> Result<()> {
        match self.next() {
            Some(row) => Err(row.blame(Error::invalid(format!("the count of {items} is {count}, but more follow")))),
            None => Ok(()),
        }
    }
}

impl<'a> Iterator for Table<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        self.0.by_ref().map(|(line, text)| Row { line, text: uncommented(text) }).find(|row| !row.text.is_empty())
    }
}

impl Row<'_> {
    pub fn blame(&self, error: Error) -> Error {
        error.at(format!("line {}", self.line))
    }

    /// Fields are separated by commas or by space, never both, so a decimal comma is not misread.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        let commas = self.text.contains(',');
        let separates = move |c: char| if commas { c == ',' } else { c.is_whitespace() };
        self.text.split(separates).map(str::trim).filter(|field| !field.is_empty())
    }

    fn exactly<const N: usize>(&self, what: &str) -> Result<[&str; N]> {
        let mut fields = self.fields();
        let found = [(); N].map(|()| fields.next().unwrap_or(""));
        if found.contains(&"") || fields.next().is_some() { Err(self.expected(what)) } else { Ok(found) }
    }

    fn expected(&self, what: &str) -> Error {
        self.blame(Error::invalid(format!("expected {what}, but found {}", quoted(self.text))))
    }

    pub fn integers<const N: usize>(&self, what: &str) -> Result<[usize; N]> {
        let mut values = [0; N];
        for (value, field) in values.iter_mut().zip(self.exactly::<N>(what)?) {
            *value = field.parse().map_err(|_| self.expected(what))?;
        }
        Ok(values)
    }

    fn point(&self) -> Result<DVec3> {
        let fields = self.exactly("a point as three numbers with decimal points")?;
        let [x, y, z] = fields.map(|field| number(field).map_err(|error| self.blame(error)));
        Ok(DVec3::new(x?, y?, z?))
    }
}
