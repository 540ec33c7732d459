//! Names in the encodings that came before Unicode.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::text::quoted;
use crate::{Error, Result};

/// An encoding for the names in a file that are neither UTF-8 nor escaped.
///
/// It parses from a [WHATWG label](https://encoding.spec.whatwg.org/#names-and-labels), such as `gbk`, `big5`,
/// `shift_jis`, `euc-kr`, `windows-1251` or `koi8-r`, of any encoding that leaves ASCII as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NameEncoding(&'static Encoding);

impl FromStr for NameEncoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let cause = match Encoding::for_label(label.as_bytes()) {
            Some(encoding) if encoding.is_ascii_compatible() => return Ok(Self(encoding)),
            Some(_) => "changes ASCII, so it cannot be that of names alone",
            None => "is not the label of an encoding, as gbk, big5, shift_jis, euc-kr and windows-1251 are",
        };
        Err(Error::invalid(format!("{} {cause}", quoted(label))))
    }
}

impl fmt::Display for NameEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

/// Reads again some text of a file that was taken as Windows-1252, which has a character for every byte and so lost
/// nothing. It is UTF-8 if it can be, since a file may mix the two. Gives nothing if it is not, and there is no `encoding`.
#[cfg_attr(not(feature = "cad"), expect(dead_code, reason = "only CAD files have names"))]
pub(super) fn recoded(text: &str, encoding: Option<NameEncoding>) -> Option<String> {
    let bytes = WINDOWS_1252.encode(text).0;
    let Some(NameEncoding(encoding)) = encoding else { return str::from_utf8(&bytes).map(Into::into).ok() };
    let (stated, is_malformed) = encoding.decode_without_bom_handling(&bytes);
    // One Chinese or Korean character in ten is by chance two bytes of UTF-8, mostly for no Western letter.
    let is_chance = |text: &str| text.chars().all(|own| own.is_ascii() || ('\u{100}'..'\u{800}').contains(&own));
    let is_meant = |text: &&str| encoding.is_single_byte() || is_malformed || !is_chance(text);
    Some(str::from_utf8(&bytes).ok().filter(is_meant).unwrap_or(&stated).into())
}
