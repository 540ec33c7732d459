//! Putting an edge's new samples into a triangulation that is already refined.
//!
//! A large face nearly always requests a few, and would take many times as long if it were begun again for each.

use rustc_hash::FxHashMap;

use super::chart::{Chart, ChartKind};
use super::node::{Chord, Node};
use super::triangulation::{CHORD, Triangulation, next};

/// An edge, the position at which a chord starts on it, and whether the chord runs forward.
fn start_of(chord: &Chord) -> Option<(usize, u64, bool)> {
    chord.along.map(|(edge, [from, to])| (edge, from.to_bits(), from < to))
}

/// Splits the chords of `cdt` until they are those of `newer`, and gives the triangles that have changed, which may
/// be inverted. Gives nothing, and spoils `cdt`, if the two boundaries differ in any other way.
pub fn resample(
    chart: &mut Chart,
    cdt: &mut Triangulation,
    newer_chart: &Chart,
    newer: &Triangulation,
) -> Option<Vec<u32>> {
    if chart.is_parametric() != newer_chart.is_parametric() {
        return None;
    }
    let sides: FxHashMap<_, _> =
        (0..3 * newer.len() as u32).filter_map(|side| Some((start_of(newer.chord(side)?)?, side))).collect();
    let (mut changed, mut side) = (Vec::new(), 0);
    while side < 3 * cdt.len() as u32 {
        let Some(&old @ Chord { along: Some((edge, [_, end])), .. }) = cdt.chord(side) else {
            side += 1;
            continue;
        };
        let (number, newer_side) = (cdt.across[side as usize], *sides.get(&start_of(&old)?)?);
        let chord = *newer.chord(newer_side)?;
        let (_, [_, reached]) = chord.along?;
        cdt.chords[(number - CHORD) as usize] = chord;
        if reached == end {
            side += 1;
            continue;
        }
        let sample = Some(*newer.start(next(newer_side))).filter(|node| node.pole.is_none())?;
        let node = match &chart.kind {
            ChartKind::Plane(_) => sample,
            // The point that a sphere is projected from depends on the samples.
            ChartKind::Sphere(sphere) => {
                Node { position: sample.position, ..chart.node(sphere.project(sample.position)) }
            }
            _ => {
                let [from, _] = chart.side(cdt.start(side), cdt.start(next(side)));
                Node { at: chart.surface.unrolled(sample.at, from), ..sample }
            }
        };
        let (index, rest) = (cdt.nodes.len() as u32, CHORD | cdt.chords.len() as u32);
        cdt.nodes.push(node);
        cdt.chords.push(Chord { along: Some((edge, [reached, end])), ..chord });
        changed.extend(cdt.bisect(side, index, [number, rest]));
        // Bisecting renumbers the triangle's sides.
        side -= side % 3;
    }
    let found = (0..side).filter_map(|side| start_of(cdt.chord(side)?)).count();
    (found == sides.len()).then_some(changed)
}
