//! The global section: delimiters and the unit of length.

use crate::formats::text::{number, quoted};
use crate::model::LengthUnit;
use crate::{Error, Result};

/// The flag, the names and the millimetres of each unit.
const UNITS: [(f64, &[&str], f64); 10] = [
    (1.0, &["IN", "INCH"], 25.4),
    (2.0, &["MM"], 1.0),
    (4.0, &["FT"], 304.8),
    (5.0, &["MI"], 1_609_344.0),
    (6.0, &["M"], 1e3),
    (7.0, &["KM"], 1e6),
    (8.0, &["MIL"], 0.0254),
    (9.0, &["UM"], 1e-3),
    (10.0, &["CM"], 10.0),
    (11.0, &["UIN"], 2.54e-5),
];

pub(super) struct Global {
    /// The bytes that end a parameter and a record.
    pub delimiters: [u8; 2],
    /// The file's unit of length, in the unit that the caller wants.
    pub length: f64,
    /// The least distance that its writer tells from none, in the file's unit, or 0.
    pub resolution: f64,
    /// The system that it names, and its writer of IGES.
    pub programs: [Option<String>; 2],
}

impl Global {
    pub fn parse(text: &str, wanted: LengthUnit) -> Result<Self> {
        let (parameter, rest) = delimiter(text, b',');
        let (record, rest) = delimiter(rest.trim_start().strip_prefix(char::from(parameter)).unwrap_or(rest), b';');
        let delimiters = [parameter, record];
        let rest = rest.trim_start().strip_prefix(char::from(parameter)).unwrap_or(rest);
        // A wrong count can end on a later delimiter by chance, which shifts every field after it.
        let read = |trust_counts| {
            let fields = fields(rest, delimiters, trust_counts);
            let programs = [5, 6].map(|number| Some(fields[number - 3].split_once(['H', 'h'])?.1.to_owned()));
            unit(&fields).map(|millimetres| (millimetres, number(fields[19 - 3]).unwrap_or(0.0), programs))
        };
        let (millimetres, resolution, programs) = read(true).or_else(|error| read(false).map_err(|_| error))?;
        Ok(Self { delimiters, length: millimetres / wanted.millimetres(), resolution, programs })
    }
}

fn delimiter(text: &str, default: u8) -> (u8, &str) {
    let text = text.trim_start();
    match text.as_bytes() {
        [b'1', b'H' | b'h', own @ 0..=127, ..] => (*own, &text[3..]),
        _ => (default, text),
    }
}

/// The length of the Hollerith string `nH...` at the start of `text`, and the string, if the count
/// of characters or of bytes leads to a delimiter.
pub(super) fn hollerith(text: &str, delimiters: [u8; 2]) -> Option<(usize, &str)> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let rest = text[digits..].strip_prefix(['H', 'h'])?;
    let count: usize = text[..digits].parse().ok()?;
    let ends_field = |end: &usize| {
        rest.get(*end..)
            .is_some_and(|after| after.trim_start().bytes().next().is_none_or(|byte| delimiters.contains(&byte)))
    };
    // Names are short, and the limit keeps wrong counts from taking quadratic time.
    let by_characters = || rest.char_indices().take(4096).nth(count).map(|(end, _)| end).filter(ends_field);
    let end = Some(count).filter(ends_field).or_else(by_characters)?;
    Some((digits + 1 + end, &rest[..end]))
}

/// Fields 3 to 19. A string whose count is wrong, or is not to be trusted, ends at the next delimiter.
fn fields(mut text: &str, delimiters: [u8; 2], trust_counts: bool) -> Vec<&str> {
    let mut fields = Vec::new();
    while fields.len() < 17 {
        text = text.trim_start();
        let string = hollerith(text, delimiters).filter(|_| trust_counts).map_or(0, |(length, _)| length);
        let end = text
            .bytes()
            .skip(string)
            .position(|byte| delimiters.contains(&byte))
            .map_or(text.len(), |end| string + end);
        fields.push(text[..end].trim());
        text = if text.as_bytes().get(end) == Some(&delimiters[0]) { &text[end + 1..] } else { "" };
    }
    fields
}

fn unit(fields: &[&str]) -> Result<f64> {
    let [scale, flag, name] = [13, 14, 15].map(|number| fields[number - 3]);
    let name = name.split_once(['H', 'h']).map_or(name, |(_, name)| name).trim();
    let by_name = UNITS.iter().find(|(_, names, _)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
    let unit = match flag {
        "" if name.is_empty() => UNITS.first(),
        "" | "3" => by_name,
        _ => UNITS.iter().find(|unit| number(flag).is_ok_and(|flag| flag == unit.0)).or(by_name),
    };
    let unknown = || Error::invalid(format!("the unit flag {} and name {} are not known", quoted(flag), quoted(name)));
    let millimetres = unit.ok_or_else(unknown)?.2;
    // The scale is the model's size over the real size.
    match if scale.is_empty() { 0.0 } else { number(scale)? } {
        scale if scale > 0.0 => Ok(millimetres / scale),
        _ => Ok(millimetres),
    }
}
