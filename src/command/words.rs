//! Words and numbers for people.

use std::fmt::Display;

use glam::DVec3;

use crate::{Piece, Source};

/// Names come from files, and must not be able to steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// With commas between the thousands.
pub fn grouped(count: impl Display) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// "1 patch" or "2 patches".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", grouped(count))
}

pub fn degrees(radians: f64) -> String {
    if radians >= std::f64::consts::PI { "no cone".into() } else { format!("{:.1}°", radians.to_degrees()) }
}

/// To so many significant digits, and with an exponent unless its size is within `plain`.
pub fn rounded(value: f64, digits: usize, plain: std::ops::Range<f64>) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || plain.contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

pub fn short(value: f64) -> String {
    rounded(value, 4, 1e-3..1e6)
}

pub fn precise(value: f64, digits: usize) -> String {
    rounded(value, digits, 1e-4..1e15)
}

/// To a millionth of the `size` of what it is a point of, so that rounding errors about zero do not show.
pub fn point(point: DVec3, size: f64) -> String {
    let unit = 10f64.powf(size.log10().floor() - 6.0);
    format!("({})", point.to_array().map(|x| precise((x / unit).round() * unit, 10)).join(", "))
}

/// Enough to find a face in its file.
pub fn entity(source: &Source) -> String {
    let mut text = format!("{}, entity {}", source.file(), source.entity());
    if source.instance() > 0 {
        text += &format!(", instance {}", source.instance());
    }
    text
}

/// The same for a piece.
pub fn place(piece: &Piece) -> String {
    let mut text = entity(piece.source());
    for (name, [start, end]) in ["u", "v"].iter().zip(piece.domain()) {
        text += &format!(", {name} {} to {}", short(*start), short(*end));
    }
    text
}
