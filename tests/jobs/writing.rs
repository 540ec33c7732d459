//! A table's fields in each format.

use std::io::Cursor;

use hodograph::formats::{ReadOptions, RowFormat, RowWriter};
use hodograph::jobs::{AnalyzeJob, CurvatureJob, FacesJob, GridsJob, Input, Job, MeshJob, PairsJob, Table};
use hodograph::{FlatBatch, Pairing};

use crate::{PINS, cpu, file, names, written};

fn text(format: RowFormat, table: &Table) -> String {
    String::from_utf8_lossy(&written(format, table)).into()
}

/// The writers know no job, so a field that a job gains needs nothing of them.
#[test]
fn every_field_of_every_job_is_in_every_format() {
    let (pins, square) = (file(PINS), [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 1.]]);
    let saddle = Input::new().nets(FlatBatch::patches::<[f64; 3]>([1, 1], &square).unwrap());
    let analyze = AnalyzeJob::default().fields(["all", "placements"]).unwrap().parts(true).tight(0.1).tolerance(1.0);
    let meshed = MeshJob::default().run(&pins).unwrap();
    for table in [
        analyze.run(&cpu(), &saddle).unwrap().rows,
        CurvatureJob::new(2).run(&cpu(), &pins.clone().reading(ReadOptions::default().curves(true))).unwrap().rows,
        FacesJob::default().run(&cpu(), &pins).unwrap().rows,
        GridsJob::new(2).run(&cpu(), &pins).unwrap().rows,
        PairsJob::new(saddle.clone(), Pairing::default().max_depth(0)).run(&cpu(), &saddle).unwrap().rows,
        meshed.part_face_rows().unwrap(),
        meshed.tables().unwrap().vertices,
    ] {
        let [json, csv, npy] =
            [RowFormat::JsonLines, RowFormat::Csv, RowFormat::Npy].map(|format| text(format, &table));
        let headings: Vec<_> = csv.lines().next().unwrap().split(',').collect();
        assert_eq!((json.lines().count(), csv.lines().count()), (table.len(), table.len() + 1));
        for name in names(&table) {
            assert!(name.split('.').all(|part| npy.contains(&format!("('{part}', "))), "{name}");
            // The others have null, and need no flag.
            if name.strip_prefix("has_").is_none_or(|field| table.column(field).is_err()) {
                assert!(
                    name.split('.').all(|part| ["s", "t"].contains(&part) || json.contains(&format!("\"{part}\":")))
                );
                assert!(headings.iter().any(|heading| heading.starts_with(&name.replace('.', "_"))), "{name}");
            }
        }
    }
}

#[test]
fn a_curve_in_each_format() {
    let line = [[0., 0., 0., 1.], [2., 0., 0., 1.]];
    let input = Input::new().nets(FlatBatch::curves::<[f64; 4]>(1, &line).unwrap());
    let rows = AnalyzeJob::default().fields(["normal_cone", "hodographs"]).unwrap().run(&cpu(), &input).unwrap().rows;
    let json = concat!(
        r#"{"kind":"curve","source":{"file":"","entity":0,"instance":0},"domain":[[0.0,1.0]],"degree":[1],"#,
        r#""degenerate":false,"hodographs":[[[2.0,0.0,0.0]]]}"#,
    );
    assert_eq!(text(RowFormat::JsonLines, &rows).trim_end(), json);
    let csv = text(RowFormat::Csv, &rows);
    assert!(
        csv.ends_with("hodographs_s,hodographs_t\ncurve,,0,0,0.0,1.0,,,1,,,,,,false,\"[[2.0,0.0,0.0]]\",\n"),
        "{csv}"
    );
    let cone_and_net = [0.0, 0.0, 0.0, std::f64::consts::PI, 2.0, 0.0, 0.0].map(f64::to_ne_bytes).concat();
    assert!(written(RowFormat::Npy, &rows).ends_with(&[&cone_and_net[..32], &[0], &cone_and_net[32..]].concat()));
}

#[test]
fn an_array_of_several_tables_is_counted_and_never_cuts_a_name() {
    let [short, long] =
        [PINS, &format!("./{PINS}")].map(|path| FacesJob::default().run(&cpu(), &file(path)).unwrap().rows);
    let (mut writer, mut bytes) = (RowWriter::new(RowFormat::Npy), Vec::new());
    writer.write(&short, &mut bytes).unwrap();
    assert!(writer.write(&long, &mut bytes).unwrap_err().message().contains("too long"));

    let other = CurvatureJob::new(2).run(&cpu(), &file(PINS)).unwrap().rows;
    assert!(writer.write(&other, &mut bytes).unwrap_err().message().contains("different fields"));

    let (mut writer, mut out) = (RowWriter::new(RowFormat::Npy).name_width(PINS.len() + 2), Cursor::new(Vec::new()));
    [short, long].iter().for_each(|table| writer.write(table, &mut out).unwrap());
    writer.finish(&mut out).unwrap();
    let (header, rows) = out.get_ref().split_at(out.position() as usize);
    assert!(String::from_utf8_lossy(header).contains("'shape': (12 ") && rows.len() % 12 == 0);
}
