//! Text as people save it: any common encoding and any line ending.

use std::borrow::Cow;
use std::ops::Deref;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

pub(super) struct Text<'a> {
    text: Cow<'a, str>,
    /// Whether it is not Unicode, and was taken as Windows-1252.
    #[cfg_attr(not(feature = "cad"), expect(dead_code, reason = "only CAD files have names"))]
    pub is_legacy: bool,
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
///
/// Only names and comments go beyond ASCII in these formats, so a wrong guess cannot change geometry.
pub(super) fn decode(bytes: &[u8]) -> Result<Text<'_>> {
    let wide = |encoding: &'static Encoding, bytes| Text {
        text: encoding.decode_without_bom_handling(bytes).0,
        is_legacy: false,
    };
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) if encoding == UTF_8 => decode_narrow(&bytes[mark..]),
        (Some((encoding, mark)), _) => wide(encoding, &bytes[mark..]),
        (None, [1..=255, 0, 1..=255, 0, ..]) => wide(UTF_16LE, bytes),
        (None, [0, 1..=255, 0, 1..=255, ..]) => wide(UTF_16BE, bytes),
        (None, _) => decode_narrow(bytes),
    };
    if text.bytes().take(64).any(|byte| byte == 0) {
        return Err(Error::invalid("the file is binary, not text in UTF-8, UTF-16 or Latin-1"));
    }
    Ok(text)
}

fn decode_narrow(bytes: &[u8]) -> Text<'_> {
    // DOS tools end a file with Ctrl-Z, and some transfers pad it with zeros.
    let bytes = &bytes[..bytes.iter().rposition(|byte| ![0x1a, 0].contains(byte)).map_or(0, |last| last + 1)];
    match std::str::from_utf8(bytes) {
        Ok(text) => Text { text: text.into(), is_legacy: false },
        Err(_) => Text { text: WINDOWS_1252.decode_without_bom_handling(bytes).0, is_legacy: true },
    }
}

/// The lines of a text with their numbers, counting from 1. A line ends in LF, CRLF or CR.
pub(super) struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        // CR CR LF is what CRLF becomes when Windows translates it a second time.
        self.rest = ["\n", "\r\n", "\r\r\n", "\r"].iter().find_map(|ending| rest.strip_prefix(ending)).unwrap_or(rest);
        self.number += 1;
        Some((self.number, line))
    }
}

/// A line without its `#` comment and the space around it. Joining files leaves byte-order marks at
/// the starts of lines, so they count as space.
pub(super) fn uncommented(line: &str) -> &str {
    line.split_once('#').map_or(line, |(before, _)| before).trim_start_matches('\u{feff}').trim()
}

/// The start of `text` in quotes, safe to print in a message.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let start: String = text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("'{start}{}'", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// A finite number, whose exponent may be written with Fortran's D.
pub(super) fn number(field: &str) -> Result<f64> {
    match field.parse::<f64>().or_else(|_| field.replace(['D', 'd'], "e").parse()) {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(Error::invalid(format!("{} is not a finite number", quoted(field)))),
        Err(_) if field.contains(',') => {
            Err(Error::invalid(format!("{} is not a number: the decimal mark is a point", quoted(field))))
        }
        Err(_) => Err(Error::invalid(format!("{} is not a number", quoted(field)))),
    }
}
