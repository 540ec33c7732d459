//! The sections of an IGES file, and its directory of entities.

use std::fmt;

use glam::{DAffine3, DMat3, DVec3};

use super::fields::Fields;
use super::global::Global;
use crate::formats::reading::Reading;
use crate::formats::text::{Lines, quoted};
use crate::{Error, Result};

pub(super) struct File<'a> {
    pub reading: &'a Reading<'a>,
    pub global: Global,
    pub entries: Vec<Entry>,
    /// The directory's lines, each with its number in the file.
    directory: Vec<(usize, &'a str)>,
    /// The data columns of the parameter section's lines.
    parameters: Vec<&'a str>,
}

/// A directory entry.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// Its place in [`File::entries`].
    pub index: usize,
    pub kind: i64,
    pub form: i64,
    /// The file says that it exists only as a piece of another entity.
    pub dependent: bool,
    /// The file says that it is an annotation, or is in a surface's parameters.
    pub outside_model: bool,
    /// The number of lines that its parameters take, which not every exporter gets right.
    pub line_count: usize,
    /// 0 for none, a number from 1 to 8, or a negated pointer.
    pub color: i64,
    first_line: i64,
    transform: i64,
    /// The line of a directory field that is not a number. It matters only if the entity is needed.
    damaged_line: Option<usize>,
}

impl Entry {
    /// The number by which other entities point to it.
    pub fn number(&self) -> u64 {
        2 * self.index as u64 + 1
    }

    pub fn invalid(&self, cause: impl fmt::Display) -> Error {
        Error::invalid(cause).at(self)
    }

    /// Names this entry as the place of `error`, unless the error starts with it already.
    pub fn blame(&self, error: Error) -> Error {
        let label = self.to_string();
        if error.place().is_some_and(|place| place.starts_with(&label)) { error } else { error.at(label) }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "entity {} (type {})", self.number(), self.kind)
    }
}

impl<'a> File<'a> {
    pub fn index(text: &'a str, reading: &'a Reading<'a>) -> Result<Self> {
        let (mut global, mut directory, mut parameters, mut ended) = (String::new(), Vec::new(), Vec::new(), false);
        for (number, line) in records(text).filter(|(_, line)| !line.trim_start().is_empty()) {
            let blame = |cause: &str| Error::invalid(cause).at(format!("line {number}"));
            match section(line) {
                Some((b'S', _)) => {}
                Some((b'G', data)) => global.push_str(data),
                Some((b'D', data)) => directory.push((number, data)),
                Some((b'P', data)) => parameters.push(without_back_pointer(data)),
                Some((b'T', _)) => {
                    ended = true;
                    break;
                }
                Some((b'B' | b'C', _)) if number == 1 => {
                    return Err(blame("binary and compressed IGES are not supported"));
                }
                // The start section is free text, which tools and people do not always number.
                _ if global.is_empty() => {}
                _ => {
                    return Err(blame(
                        "the line does not end in a section letter and a number: is the file cut short?",
                    ));
                }
            }
        }
        if global.is_empty() {
            return Err(Error::invalid("this is not an IGES file, or it is cut short: it has no global section"));
        }
        let global = Global::parse(&global, reading.options.units).map_err(|error| error.at("global section"))?;
        let entries = directory.chunks_exact(2).enumerate().map(|(index, lines)| entry(index, lines[0], lines[1]));
        let entries = entries.collect::<Result<Vec<_>>>()?;
        let is_whole = || {
            parameters.last().is_some_and(|line| line.as_bytes().contains(&global.delimiters[1]))
                && entries.iter().all(|entry| entry.first_line <= parameters.len() as i64)
        };
        if !ended && !is_whole() {
            return Err(Error::invalid("the file is cut short: it has no terminate section"));
        }
        if directory.len() % 2 == 1 {
            return Err(Error::invalid("the directory has an odd number of lines, but each entry takes two"));
        }
        Ok(Self { reading, global, entries, directory, parameters })
    }

    /// The entry that `pointer` names.
    pub fn entry(&self, pointer: i64) -> Result<Entry> {
        let entry =
            usize::try_from(pointer).ok().filter(|number| number % 2 == 1).and_then(|n| self.entries.get(n / 2));
        entry.copied().ok_or_else(|| Error::invalid(format!("there is no entity {pointer}")))
    }

    pub fn fields(&self, entry: Entry) -> Result<Fields<'_>> {
        if let Some(line) = entry.damaged_line {
            return Err(entry.invalid(format!("a field of its directory entry, on line {line}, is not a whole number")));
        }
        let lines = usize::try_from(entry.first_line - 1).ok().and_then(|first| self.parameters.get(first..));
        Fields::parse(self, entry, lines.unwrap_or_default())
    }

    /// The label in an entry, if it has one, followed by its subscript in brackets unless that is 0.
    pub fn label(&self, entry: Entry) -> Option<String> {
        let line = self.directory[2 * entry.index + 1].1;
        let [label, subscript] = [56..64, 64..72].map(|columns| line.get(columns).unwrap_or("").trim());
        match subscript.trim_start_matches('0') {
            _ if label.is_empty() => None,
            "" => Some(label.to_owned()),
            number => Some(format!("{label}({number})")),
        }
    }

    /// The fields of an entity that is reached through `depth` others.
    pub fn nested(&self, entry: Entry, depth: usize) -> Result<Fields<'_>> {
        self.reading.check_depth(depth).map_err(|error| error.at(entry))?;
        self.fields(entry)
    }

    /// The map from an entity's own coordinates to those of whatever uses it. A matrix may itself
    /// have a matrix, which is applied after it.
    pub fn transform(&self, mut entry: Entry) -> Result<DAffine3> {
        let (mut map, mut depth) = (DAffine3::IDENTITY, 0);
        while entry.transform != 0 {
            entry = self.entry(entry.transform.abs()).map_err(|error| error.at(entry))?;
            let values = self.nested(entry, depth)?.expect(124)?.array::<12>(1)?;
            let column = |k: usize| DVec3::new(values[k], values[k + 4], values[k + 8]);
            let matrix = DMat3::from_cols(column(0), column(1), column(2));
            if matrix.determinant() == 0.0 {
                return Err(entry.invalid("the matrix flattens what it places"));
            }
            map = DAffine3::from_mat3_translation(matrix, column(3)) * map;
            depth += 1;
        }
        Ok(map)
    }
}

/// The file's lines, or its records of 80 bytes if it has no line breaks.
fn records(text: &str) -> Box<dyn Iterator<Item = (usize, &str)> + '_> {
    if Lines::new(text.trim_end()).nth(1).is_some() {
        return Box::new(Lines::new(text));
    }
    let record = |start: usize| text.get(start..(start + 80).min(text.len())).unwrap_or("?");
    Box::new((1..).zip((0..text.len()).step_by(80).map(record)))
}

/// A line's section letter and what comes before it. The letter belongs in column 73, but is found
/// from the end because lines can be short, and names in UTF-8 make them long.
fn section(line: &str) -> Option<(u8, &str)> {
    let letter = line.bytes().rposition(|byte| !byte.is_ascii_digit() && byte > b' ')?;
    Some((line.as_bytes()[letter], line.get(..letter)?)).filter(|_| line.len() > letter + 1)
}

/// Drops the directory pointer, which is up to seven digits at the end.
fn without_back_pointer(data: &str) -> &str {
    let digits = data.bytes().rev().take(7).take_while(u8::is_ascii_digit).count();
    let data = &data[..data.len() - digits];
    // Strings run on from column 64, so the spaces after it are not data.
    match data.split_at_checked(64) {
        Some((within, beyond)) if beyond.bytes().all(|byte| byte == b' ' || byte == b'0') => within,
        _ => data,
    }
}

fn entry(index: usize, first: (usize, &str), second: (usize, &str)) -> Result<Entry> {
    let columns = |(number, line): (usize, &str), start: usize, width: usize| match line
        .get(start..(start + width).min(line.len()))
        .unwrap_or("")
        .trim_ascii()
    {
        "" => Ok(0),
        text => text.parse::<i64>().map_err(|_| {
            Error::invalid(format!("{} is not a whole number", quoted(text))).at(format!("line {number}"))
        }),
    };
    let mut damaged_line = None;
    let mut needed =
        |line: (usize, &str), start| columns(line, start, 8).inspect_err(|_| damaged_line = Some(line.0)).unwrap_or(0);
    Ok(Entry {
        index,
        // Both lines start with the type.
        kind: columns(first, 0, 8).or_else(|_| columns(second, 0, 8))?,
        first_line: needed(first, 8),
        transform: needed(first, 48),
        form: needed(second, 32),
        dependent: columns(first, 66, 2).unwrap_or(0) % 2 == 1,
        outside_model: matches!(columns(first, 68, 2), Ok(1 | 5)),
        line_count: columns(second, 24, 8).unwrap_or(0).max(0) as usize,
        color: columns(second, 16, 8).unwrap_or(0),
        damaged_line,
    })
}
