//! The page of `analyze`.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Boundaries;
use super::colors::{ANGLE, NO_CONE, SIGNED, css, rgb};
use super::histogram::{Bar, svg};
use super::html::{document, pictures};
use super::scene::{Scene, sharpest};
use crate::Result;
use crate::command::lines::Lines;
use crate::command::words::{degrees, grouped, place, short};
use crate::formats::escaped;
use crate::jobs::{AnalyzeSummary, ConeCounts, ListedPiece};

/// The pictures show at most this many pieces, spread through the input.
pub const MOST_DRAWN: usize = 200_000;

pub fn page(lines: &Lines, summary: &AnalyzeSummary, boundaries: Boundaries) -> Result<String> {
    let mut body = String::new();
    if summary.sample_step > 1 {
        body += &format!("<p>The pictures and the curvatures take one piece in {}.</p>\n", summary.sample_step);
    }
    if !boundaries.edges.is_empty() {
        body += "<p>The pictures show each patch only where it is on its trimmed face. Dark lines are the faces' edges.</p>\n";
    }
    if let Some(scene) = Scene::new(&summary.sample, boundaries)? {
        body += &cone_section(&scene, summary)?;
        body += &curvature_section(&scene)?;
    }
    body += &format!("<h2>Widest cones</h2>\n{}", table(summary.widest()));
    body += &match summary.first_degenerate.len() {
        0 => "<h2>Degenerate pieces</h2>\n<p>There are none.</p>\n".into(),
        listed => format!(
            "<h2>Degenerate pieces</h2>\n<p>The first {listed} of {}. Their cones hold wherever the tangent or normal is at \
                 least a thousandth of its greatest length.</p>\n{}",
            grouped(summary.degenerate),
            table(&summary.first_degenerate)
        ),
    };
    Ok(document(lines, &body))
}

fn table(pieces: &[ListedPiece]) -> String {
    let row = |ListedPiece { half_angle, piece }: &ListedPiece| {
        let bezier = piece.bezier();
        let degree: Vec<_> = bezier.degrees()[..bezier.parameters().len()].iter().map(usize::to_string).collect();
        format!(
            "<tr><td>{}</td><td>{}</td><td>{}</td></tr>\n",
            degrees(*half_angle),
            degree.join("×"),
            escaped(&place(piece))
        )
    };
    format!(
        "<table class=\"list\"><tr><th>Half-angle</th><th>Degree</th><th>Source</th></tr>\n{}</table>\n",
        pieces.iter().map(row).collect::<String>()
    )
}

fn cone_section(scene: &Scene, summary: &AnalyzeSummary) -> Result<String> {
    // The scale ends at the first round angle that holds every cone.
    let kinds = [("Patches by normal cone", &summary.normal_cones), ("Curves by tangent cone", &summary.tangent_cones)];
    let tenths = kinds.iter().filter_map(|(_, cones)| cones.by_tenth_degree.iter().rposition(|&count| count > 0)).max();
    let top = [3, 6, 12, 15, 30, 45, 60].into_iter().find(|top| tenths < Some(10 * top)).unwrap_or(90);
    let color = |half_angle: f64| {
        if half_angle < FRAC_PI_2 { ANGLE.at(half_angle.to_degrees() / top as f64) } else { rgb(NO_CONE) }
    };
    let bars = |cones: &ConeCounts| -> Vec<Bar> {
        let (edge, bins) =
            (|bin: usize| (bin * top) as f64 / 30.0, cones.by_tenth_degree[..10 * top].chunks(top / 3).enumerate());
        let bar = |(bin, counts): (usize, &[usize])| Bar {
            count: counts.iter().sum(),
            color: color((0.5 * (edge(bin) + edge(bin + 1))).to_radians()),
            range: format!("{}° to {}°", edge(bin), edge(bin + 1)),
            tick: (bin % 5 == 0).then(|| format!("{}°", edge(bin))),
        };
        let none =
            Bar {
                count: cones.without_cone, color: color(PI), range: "no cone".into(), tick: Some(format!("{top}°"))
            };
        bins.map(bar).chain([none]).collect()
    };
    let histograms: String =
        kinds.iter().filter(|(_, cones)| cones.total() > 0).map(|(title, cones)| svg(title, &bars(cones))).collect();
    Ok(format!(
        "<h2>Cone half-angle</h2>\n<div class=\"pair\">\n{}<div>{}<p>Each piece has the colour of its cone's guaranteed half-angle. \
         <span class=\"swatch\" style=\"background:{}\"></span> is too curved for a cone: <code>--max-angle</code> subdivides it.</p></div>\n{histograms}</div>\n",
        pictures("cone half-angle", |toward| scene.draw(toward, |half_angle, _| color(half_angle)))?,
        ANGLE.legend(&[0, 1, 2, 3].map(|third| format!("{}°", third * top / 3))),
        css(rgb(NO_CONE)),
    ))
}

fn curvature_section(scene: &Scene) -> Result<String> {
    // The scale is linear for radii larger than the model, and logarithmic up to the 98th percentile.
    let size = scene.size().max(1e-300);
    let mut bends: Vec<f64> = scene.samples().filter_map(sharpest).map(|bend| (bend * size).abs().asinh()).collect();
    let rank = bends.len() * 98 / 100;
    let top =
        if bends.is_empty() { 1.0 } else { bends.select_nth_unstable_by(rank, f64::total_cmp).1.clamp(1.0, 40.0) };
    let share = |bend: f64| 0.5 + 0.5 * (bend * size).asinh() / top;
    let label = |share: f64| {
        format!("{:.1e}", ((2.0 * share - 1.0) * top).sinh() / size).parse().map(short).unwrap_or_default()
    };
    let mut counts = [0; 32];
    scene.samples().filter_map(sharpest).for_each(|bend| counts[((share(bend) * 32.0) as usize).min(31)] += 1);
    let bar = |(bin, count): (usize, usize)| {
        let middle = (bin as f64 + 0.5) / 32.0;
        Bar {
            count,
            color: SIGNED.at(middle),
            range: format!("about {}", label(middle)),
            tick: (bin % 8 == 0).then(|| label(bin as f64 / 32.0)),
        }
    };
    Ok(format!(
        "<h2>Curvature</h2>\n<div class=\"pair\">\n{}<div>{}<p>The principal curvature of greater size, sampled, in reciprocal model units: \
         positive where the surface bends toward its normal, so a ball with outward normals is negative.</p></div>\n{}</div>\n",
        pictures("curvature", |toward| scene.draw(toward, |_, sample| SIGNED.at(sharpest(sample).map_or(0.5, share))))?,
        SIGNED.legend(&[0.0, 0.25, 0.5, 0.75, 1.0].map(label)),
        svg("Samples by curvature", &counts.into_iter().enumerate().map(bar).collect::<Vec<_>>()),
    ))
}
