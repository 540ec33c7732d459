//! What every page has: its frame, its summary, and pictures from two sides.

use base64::prelude::{BASE64_STANDARD, Engine as _};
use glam::DVec3;

use super::picture::{Picture, SIZE};
use crate::command::lines::Lines;
use crate::formats::escaped;
use crate::{Error, Result};

/// The page that has the summary and then `body`.
pub fn document(lines: &Lines, body: &str) -> String {
    let facts: String =
        lines.all.iter().map(|(label, text)| format!("<tr><th>{label}</th><td>{}</td></tr>", escaped(text))).collect();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>hodograph report</title>\n\
         <link rel=\"icon\" href=\"data:,\">\n<style>\n{}</style>\n</head>\n<body>\n\
         <h1>hodograph report</h1>\n<table>{facts}</table>\n{body}</body>\n</html>\n",
        include_str!("page.css")
    )
}

/// The model from two opposite sides, coloured by `what`. `draw` is given the way toward the viewer.
pub fn pictures(what: &str, draw: impl Fn(DVec3) -> Picture + Sync) -> Result<String> {
    let image = |toward_viewer: DVec3, side: &str| {
        let png = draw(toward_viewer).png()?;
        let ([width, height], data) = (SIZE, BASE64_STANDARD.encode(png));
        Ok::<_, Error>(format!(
            "<img alt=\"The model from {side}, coloured by {what}\" width=\"{width}\" height=\"{height}\" src=\"data:image/png;base64,{data}\">\n"
        ))
    };
    let front = DVec3::new(0.5, -1.0, 0.6);
    let (above, below) = rayon::join(|| image(front, "above and in front"), || image(-front, "below and behind"));
    Ok(above? + &below?)
}
