//! Putting an edge's new samples into a triangulation that is already refined. A large face nearly always wants a few,
//! and would take many times as long if it were begun again for each.

use rustc_hash::FxHashMap;

use super::chart::{Chart, Form};
use super::node::{Chord, Node};
use super::triangulation::{BORDER, Triangulation, next};

/// An edge, the position at which a chord starts on it, and whether the chord runs forward.
fn start_of(chord: &Chord) -> Option<(usize, u64, bool)> {
    chord.along.map(|(edge, [from, to])| (edge, from.to_bits(), from < to))
}

/// Divides the chords of `mesh` until they are those of `newer`, and gives the triangles that have changed, which may
/// be turned over. Gives nothing, and spoils `mesh`, if the two outlines differ in any other way.
pub fn resample(
    chart: &mut Chart,
    mesh: &mut Triangulation,
    newer_chart: &Chart,
    newer: &Triangulation,
) -> Option<Vec<u32>> {
    if chart.has_own_parameters() != newer_chart.has_own_parameters() {
        return None;
    }
    let sides: FxHashMap<_, _> =
        (0..3 * newer.len() as u32).filter_map(|side| Some((start_of(newer.chord(side)?)?, side))).collect();
    let (mut changed, mut side) = (Vec::new(), 0);
    while side < 3 * mesh.len() as u32 {
        let Some(&old @ Chord { along: Some((edge, [_, end])), .. }) = mesh.chord(side) else {
            side += 1;
            continue;
        };
        let (number, newer_side) = (mesh.across[side as usize], *sides.get(&start_of(&old)?)?);
        let chord = *newer.chord(newer_side)?;
        let (_, [_, reached]) = chord.along?;
        mesh.chords[(number - BORDER) as usize] = chord;
        if reached == end {
            side += 1;
            continue;
        }
        let sample = Some(*newer.start(next(newer_side))).filter(|node| node.pole.is_none())?;
        let node = match &chart.form {
            // The point that a sphere is projected from depends on the samples.
            Form::Sphere(sphere) => Node { position: sample.position, ..chart.node(sphere.project(sample.position)) },
            _ => {
                let [from, _] = chart.side(mesh.start(side), mesh.start(next(side)));
                Node { at: chart.surface.unrolled(sample.at, from), ..sample }
            }
        };
        let (index, rest) = (mesh.nodes.len() as u32, BORDER | mesh.chords.len() as u32);
        mesh.nodes.push(node);
        mesh.chords.push(Chord { along: Some((edge, [reached, end])), ..chord });
        changed.extend(mesh.halve(side, index, [number, rest]));
        // Halving renumbers the triangle's sides.
        side -= side % 3;
    }
    let found = (0..side).filter_map(|side| start_of(mesh.chord(side)?)).count();
    (found == sides.len()).then_some(changed)
}
