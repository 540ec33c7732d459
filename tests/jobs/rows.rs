//! Each job's rows and summary, against closed forms and the engine's own calls.

use std::f64::consts::PI;

use hodograph::formats::{MeshFormat, ReadOptions, RowFormat, RowWriter, read};
use hodograph::glam::DVec3;
use hodograph::jobs::{AnalyzeJob, CurvatureJob, FacesJob, GridsJob, Input, Job, MeshJob, PairsJob};
use hodograph::mesh::MeshOptions;
use hodograph::{Aabb, Cone, ErrorKind, FlatBatch, Outputs, Pairing, Refinement};

use crate::{HOUSING, PINS, cpu, file, names, written};

const PIN_VOLUME: f64 = PI * 2.5 * 2.5 * (10.0 + 2.0 / 3.0 * 2.5);
const PIN_AREA: f64 = PI * 2.5 * (2.0 * 10.0 + 3.0 * 2.5);

#[test]
fn analyze_gives_what_the_engine_does() {
    let pieces: Vec<_> = read(HOUSING, &Default::default()).unwrap().into_pieces().collect();
    let wanted = cpu().analyze(&pieces, Outputs::BOUNDS | Outputs::NORMAL_NET).unwrap();
    let job = AnalyzeJob::default().fields(["box", "normal-cone", "nets", "normal_net"]).unwrap().sample(10);
    let done = job.run(&cpu(), &file(HOUSING)).unwrap();
    let column = |name| done.rows.column(name).unwrap();
    assert_eq!(names(&done.rows)[6..], ["box", "normal_cone", "degenerate", "points", "weights", "normal_net"]);
    assert_eq!(column("box").values::<Aabb>().unwrap(), wanted.bounding_boxes());
    assert_eq!(column("normal_cone").values::<Cone>().unwrap(), wanted.normal_cones());
    assert_eq!(column("source.file").texts().unwrap(), vec![HOUSING; pieces.len()]);
    assert_eq!(column("normal_net").lists::<DVec3>().unwrap().concat(), wanted.normal_nets().unwrap().values());
    for (piece, weights) in pieces.iter().zip(column("weights").lists::<f64>().unwrap()) {
        assert!(piece.bezier().weights().eq(weights));
    }
    let (summary, widest) = (done.summary, wanted.normal_cones().iter().map(Cone::half_angle).fold(0.0, f64::max));
    assert_eq!(
        (summary.rows, done.tally.patches, summary.widest()[0].half_angle),
        (pieces.len(), pieces.len(), widest)
    );
    assert!((5..=10).contains(&summary.sample.len()));
    assert!(summary.sample.iter().map(|listed| &listed.piece).eq(pieces.iter().step_by(summary.sample_step)));
}

#[test]
fn refined_rows_know_their_parents_and_keep_to_their_faces() {
    let job = AnalyzeJob::default().fields(["bounds", "parent"]).unwrap().trim(true);
    let whole = job.run(&cpu(), &file(HOUSING)).unwrap().rows;
    let done = job.refine(Refinement::new(0.2)).run(&cpu(), &file(HOUSING)).unwrap();
    let domains = |rows: &hodograph::jobs::Table| rows.column("domain").unwrap().values::<[[f64; 2]; 2]>().unwrap();
    let (outer, parents) = (domains(&whole), done.rows.column("parent").unwrap().values::<u64>().unwrap());
    for (inner, parent) in domains(&done.rows).into_iter().zip(parents) {
        let is_within =
            |k: usize, x: f64| (x - outer[parent as usize][k][0]) * (x - outer[parent as usize][k][1]) <= 1e-12;
        assert!((0..2).all(|k| inner[k].iter().all(|&x| is_within(k, x))));
    }
    let trims = done.rows.column("trim").unwrap().texts().unwrap();
    assert!(done.rows.len() > whole.len() && done.summary.unreached == 0 && trims.contains(&"inside"));
    assert_eq!(trims.iter().filter(|&&trim| trim == "cut").count(), done.summary.cut);
}

#[test]
fn faces_come_to_the_volume_and_the_area() {
    let done = FacesJob::default().run(&cpu(), &file(PINS)).unwrap();
    let (summary, areas) = (done.summary, done.rows.column("area").unwrap().values::<f64>().unwrap());
    assert!((summary.volume.unwrap() / (2.0 * PIN_VOLUME) - 1.0).abs() < 1e-4, "{summary:?}");
    assert!((summary.area / (2.0 * PIN_AREA) - 1.0).abs() < 1e-4 && summary.area == areas.iter().sum::<f64>());
    assert_eq!((summary.solids, summary.closed_shells, summary.free_edges, areas.len()), (2, 2, 0, 6));
    let kinds = done.rows.column("surface").unwrap().texts().unwrap();
    for (kind, neighbors) in kinds.into_iter().zip(done.rows.column("neighbors").unwrap().lists::<u64>().unwrap()) {
        assert_eq!(neighbors.len(), if kind == "cylinder" { 2 } else { 1 });
    }
}

#[test]
fn curvature_is_that_of_the_pins_and_undefined_at_their_poles() {
    let done = CurvatureJob::new(4).run(&cpu(), &file(PINS)).unwrap();
    let (gaussian, flags) = (done.rows.column("gaussian").unwrap(), done.rows.column("has_gaussian").unwrap());
    for (row, (value, flag)) in
        gaussian.values::<f64>().unwrap().into_iter().zip(flags.values::<bool>().unwrap()).enumerate()
    {
        assert!(flag == gaussian.has_value(row) && (value.abs() < 1e-9 || (value - 0.16).abs() < 1e-9));
    }
    let undefined = (0..done.rows.len()).filter(|&row| !gaussian.has_value(row)).count();
    assert!(undefined > 0 && undefined == done.summary.undefined && (done.summary.sharpest - 0.4).abs() < 1e-9);
}

#[test]
fn grids_lie_on_the_pins() {
    let done = GridsJob::new(5).run(&cpu(), &file(PINS)).unwrap();
    let sphere =
        done.rows.column("surface").unwrap().texts().unwrap().iter().position(|&kind| kind == "sphere").unwrap();
    let [points, normals] = ["points", "normals"].map(|name| done.rows.column(name).unwrap().lists::<DVec3>().unwrap());
    assert_eq!((points[sphere].len(), done.summary.borders.len()), (25, 8));
    for (point, normal) in points[sphere].iter().zip(&normals[sphere]) {
        assert!((point - 2.5 * normal).distance(10.0 * DVec3::Z) < 1e-8);
    }
    assert_eq!(GridsJob::new(1).run(&cpu(), &file(PINS)).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn two_planes_that_cross_are_one_loop_free_pair() {
    let flat = [[0., 0., 0.], [0., 2., 0.], [2., 0., 0.], [2., 2., 0.]];
    let upright = flat.map(|[x, z, _]| [x, 1.0, z - 1.0]);
    let input = |points| Input::new().nets(FlatBatch::patches::<[f64; 3]>([1, 1], points).unwrap());
    let done = PairsJob::new(input(&upright), Pairing::default()).run(&cpu(), &input(&flat)).unwrap();
    assert_eq!(done.rows.column("verdict").unwrap().texts().unwrap(), ["loop_free"]);
    assert_eq!((done.summary.overlapping, done.summary.apart, done.summary.loop_free), (1, 0, 1));
}

#[test]
fn a_mesh_has_the_volume_and_is_refused_by_its_placements() {
    let meshed = MeshJob::new(MeshOptions::default().tolerance(0.01)).run(&file(PINS)).unwrap();
    let tables = meshed.tables().unwrap();
    let points = tables.vertices.column("point").unwrap().values::<DVec3>().unwrap();
    let corners = tables.triangles.column("corners").unwrap().values::<[u32; 3]>().unwrap();
    let volume: f64 =
        corners.iter().map(|own| own.map(|k| points[k as usize])).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
    assert!((volume - 2.0 * PIN_VOLUME).abs() < 2.0 * PIN_AREA * 0.01, "{volume}");
    let counts = tables.faces.column("triangles").unwrap().values::<u64>().unwrap();
    assert_eq!((counts.len(), counts.iter().sum::<u64>()), (6, corners.len() as u64));
    assert_eq!(meshed.part_face_rows().unwrap().column("placements").unwrap().values::<u64>().unwrap(), [2; 3]);

    let job = MeshJob::new(MeshOptions::default().tolerance(0.01).max_triangles(corners.len() - 1));
    let error = job.run(&file(PINS)).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.file() == Some(PINS) && error.message().contains("placements"));
    assert_eq!(job.format(MeshFormat::Glb).run(&file(PINS)).unwrap().mesh.placed_triangles(), corners.len() as u64);
}

/// Returns how many tables the stream had.
#[track_caller]
fn assert_stream_is_run(job: &impl Job, input: &Input<'_>) -> usize {
    let (mut writer, mut bytes, mut tables) = (RowWriter::new(RowFormat::Csv), Vec::new(), 0);
    let streamed = job.stream(&cpu(), input, |table| {
        tables += 1;
        writer.write(&table, &mut bytes)
    });
    assert!(streamed.unwrap().rows.is_empty());
    assert!(bytes == written(RowFormat::Csv, &job.run(&cpu(), input).unwrap().rows));
    tables
}

#[test]
fn a_stream_has_the_rows_of_a_run() {
    let samples = file("tests/formats/samples").reading(ReadOptions::default().curves(true));
    let all = AnalyzeJob::default().fields(["all", "parent", "placements"]).unwrap().parts(true).tolerance(0.1);
    assert_stream_is_run(&all, &samples);
    let parts = AnalyzeJob::default().fields(["parent", "placements"]).unwrap().parts(true).trim(true);
    assert!(assert_stream_is_run(&parts.refine(Refinement::new(0.006)), &file(PINS)) > 1);
    assert!(assert_stream_is_run(&FacesJob::default(), &samples) > 1);
    assert_stream_is_run(&CurvatureJob::new(3), &samples);
    assert_stream_is_run(&GridsJob::new(3), &samples);
    assert_stream_is_run(&PairsJob::new(file(PINS), Pairing::default().max_depth(1)).trim(true), &file(PINS));
}
