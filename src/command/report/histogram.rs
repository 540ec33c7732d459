//! Histograms in SVG.

use std::fmt::Write;

use glam::Vec3;

use super::colors::css;
use crate::command::words::grouped;

pub struct Bar {
    pub count: usize,
    pub color: Vec3,
    /// What it counts.
    pub range: String,
    /// Shown under its left edge.
    pub tick: Option<String>,
}

pub fn svg(title: &str, bars: &[Bar]) -> String {
    let (left, width, height) = (64.0, 436.0, 130.0);
    let (step, most) = (width / bars.len() as f64, bars.iter().map(|bar| bar.count).max().unwrap_or(0).max(1));
    let mut text = format!(
        "<figure><figcaption>{title}</figcaption><svg viewBox=\"0 0 520 166\" role=\"img\" aria-label=\"{title}\">"
    );
    for (count, y) in [(most, 10.0), (0, 10.0 + height)] {
        let _ = write!(
            text,
            "<path d=\"M{left} {y}h{width}\"/><text x=\"58\" y=\"{}\" text-anchor=\"end\">{}</text>",
            y + 4.0,
            grouped(count)
        );
    }
    for (index, Bar { count, color, range, tick }) in bars.iter().enumerate() {
        // A bar that counts anything is tall enough to see.
        let tall = if *count == 0 { 0.0 } else { (height * *count as f64 / most as f64).max(1.5) };
        let (x, y, wide, color) = (left + step * index as f64, 10.0 + height - tall, step - 1.0, css(*color));
        let _ =
            write!(text, "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{wide:.1}\" height=\"{tall:.1}\" fill=\"{color}\">");
        let _ = write!(text, "<title>{range}: {}</title></rect>", grouped(count));
        if let Some(tick) = tick {
            let _ = write!(text, "<text x=\"{x:.1}\" y=\"158\" text-anchor=\"middle\">{tick}</text>");
        }
    }
    text + "</svg></figure>"
}
