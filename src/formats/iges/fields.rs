//! The parameters of one entity, and checked access to them.

use glam::DVec3;

use super::entry::Entry;
use super::global::hollerith;
use crate::Result;
use crate::brep::Budget;
use crate::formats::text::number;

/// Indices are those of the specification: the type is at 0. An empty field is 0 and a string is NaN.
pub(super) struct Fields<'a> {
    /// What its pointers lead to.
    entries: &'a [Entry],
    pub entry: Entry,
    values: Vec<f64>,
    /// The first string.
    pub name: Option<String>,
}

impl<'a> Fields<'a> {
    /// Reads the record that starts on the first of `lines`.
    pub fn parse(
        entry: Entry,
        lines: &[&str],
        delimiters: [u8; 2],
        entries: &'a [Entry],
        budget: &impl Budget,
    ) -> Result<Self> {
        let [parameter, record] = delimiters;
        let has_end = |line: &&str| memchr::memchr(record, line.as_bytes()).is_some();
        let mut count = lines.iter().position(has_end).map_or(lines.len(), |last| last + 1);
        if matches!(entry.kind, 308 | 406) {
            // A name may hold the record delimiter.
            count = count.max(entry.line_count).min(lines.len());
        }
        budget.spend(4 * count)?;
        if !lines[..count].iter().rev().any(has_end) {
            return Err(entry.invalid("its parameters are missing or have no end"));
        }
        let text = lines[..count].concat();
        let (mut fields, mut rest) = (Self { entries, entry, values: Vec::new(), name: None }, text.as_str());
        loop {
            rest = rest.trim_ascii_start();
            let string = hollerith(rest, delimiters);
            let start = string.map_or(0, |(length, _)| length);
            let end =
                memchr::memchr2(parameter, record, &rest.as_bytes()[start..]).map_or(rest.len(), |end| start + end);
            if let Some((_, string)) = string {
                fields.name.get_or_insert_with(|| string.trim().to_owned());
            }
            let value = value(rest[..end].trim_ascii_end());
            fields.values.push(value.map_err(|error| error.at(format!("{entry}, parameter {}", fields.values.len())))?);
            if rest.as_bytes().get(end) != Some(&parameter) {
                break;
            }
            rest = &rest[end + 1..];
        }
        fields.values.resize(with_defaults(entry.kind, fields.values.len() - 1) + 1, 0.0);
        match fields.values[0] {
            kind if kind == entry.kind as f64 => Ok(fields),
            kind => Err(entry.invalid(format!("its parameters start with {kind}, not with its type"))),
        }
    }

    /// Fails unless the entity is of type `kind`.
    pub fn expect(self, kind: i64) -> Result<Self> {
        if self.entry.kind == kind { Ok(self) } else { Err(self.entry.invalid(format!("expected type {kind}"))) }
    }

    pub fn numbers(&self, start: usize, count: usize) -> Result<&[f64]> {
        let numbers = self.values.get(start..).and_then(|rest| rest.get(..count)).ok_or_else(|| {
            let (given, wanted) = (self.values.len() - 1, start.saturating_add(count) - 1);
            self.entry.invalid(format!("it has {given} parameters, but needs at least {wanted}"))
        })?;
        match numbers.iter().position(|number| number.is_nan()) {
            Some(k) => Err(self.entry.invalid(format!("parameter {} is a string, not a number", start + k))),
            None => Ok(numbers),
        }
    }

    pub fn array<const N: usize>(&self, start: usize) -> Result<[f64; N]> {
        self.numbers(start, N).map(|numbers| std::array::from_fn(|k| numbers[k]))
    }

    pub fn number(&self, index: usize) -> Result<f64> {
        self.array(index).map(|[number]| number)
    }

    /// A parameter that may be left off the end.
    pub fn number_or_zero(&self, index: usize) -> f64 {
        self.number(index).unwrap_or(0.0)
    }

    pub fn point(&self, start: usize) -> Result<DVec3> {
        self.array(start).map(DVec3::from)
    }

    /// A whole number from 0 up. The limit keeps sums and products of a few of them from overflowing.
    pub fn count(&self, index: usize) -> Result<usize> {
        match self.number(index)? {
            count if (0.0..1e8).contains(&count) && count.fract() == 0.0 => Ok(count as usize),
            other => Err(self.entry.invalid(format!("parameter {index} is {other:?}, which is not a possible count"))),
        }
    }

    pub fn pointer(&self, index: usize) -> Result<Entry> {
        let entry = Entry::at((self.number(index)? as i64).saturating_abs(), self.entries);
        entry.map_err(|error| error.at(format!("{}, parameter {index}", self.entry)))
    }

    /// A pointer that may be 0 or left off the end.
    pub fn optional(&self, index: usize) -> Result<Option<Entry>> {
        (self.number_or_zero(index) != 0.0).then(|| self.pointer(index)).transpose()
    }

    /// The properties that it ends with, after their count.
    pub fn properties(&self) -> Vec<Entry> {
        let end = self.values.iter().rposition(|&value| value != 0.0).unwrap_or(0);
        let property = |index: usize| self.pointer(index).ok().filter(|own| matches!(own.kind, 312 | 322 | 406 | 422));
        let mut found: Vec<_> = (2..=end).rev().map_while(property).collect();
        // The count may itself look like a pointer.
        found.truncate((1..=found.len()).find(|&count| self.values[end - count] == count as f64).unwrap_or(0));
        found
    }

    /// `count` pointers, `stride` parameters apart.
    pub fn pointers(&self, start: usize, count: usize, stride: usize) -> Result<Vec<Entry>> {
        (0..count).map(|k| self.pointer(start + k * stride)).collect()
    }
}

/// The index at which each item of a 141 or a 508 starts. An item has `head` parameters, the last of
/// which counts the groups of `group` parameters that follow.
pub(super) fn items(fields: &Fields, count_at: usize, head: usize, group: usize) -> Result<Vec<usize>> {
    let mut next = count_at + 1;
    let item = |_| {
        let start = next;
        next += head + group * fields.count(start + head - 1)?;
        Ok(start)
    };
    (0..fields.count(count_at)?).map(item).collect()
}

/// How many parameters an entity has when `given` are written. A record may end early, and the rest are
/// then 0. A list gets only the end of its last item, so that a wrong count cannot make up geometry.
fn with_defaults(kind: i64, given: usize) -> usize {
    match kind {
        116 | 123 | 186 => given.max(3),
        118 | 122 | 144 => given.max(4),
        142 => given.max(5),
        110 => given.max(6),
        100 => given.max(7),
        108 => given.max(9),
        104 => given.max(11),
        124 => given.max(12),
        106 | 141 | 508 | 514 => given + 1,
        502 => given + 3,
        _ => given,
    }
}

fn value(field: &str) -> Result<f64> {
    if field.is_empty() {
        return Ok(0.0);
    }
    match fast_float2::parse_partial::<f64, _>(field) {
        Ok((value, length)) if length == field.len() && value.is_finite() => Ok(value),
        Ok((_, length)) if field[length..].starts_with(['H', 'h']) => Ok(f64::NAN),
        Ok((value, length)) if value.is_finite() && matches!(&field[length..], "D0" | "D+00" | "D+000") => Ok(value),
        _ => number(field),
    }
}
