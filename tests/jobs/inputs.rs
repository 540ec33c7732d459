//! What a job takes, what it skips, and what it refuses.

use std::sync::Mutex;

use hodograph::formats::{ReadOptions, read};
use hodograph::jobs::{AnalyzeJob, CurvatureJob, FacesJob, Input, Job, MeshJob, Notice};
use hodograph::{ErrorKind, FlatBatch, Knots, NurbsCurve};

use crate::{PINS, cpu, file, names};

const SQUARES: [[f64; 3]; 8] =
    [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 0.], [1., 0., 0.], [1., 1., 0.], [3., 0., 0.], [3., 1., 0.]];

#[test]
fn a_bad_file_is_an_error_alone_and_a_notice_among_several() {
    let job = FacesJob::default();
    let error = job.run(&cpu(), &file("missing.step")).unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::Io, Some("missing.step")));

    let several = file("missing.step").path(PINS);
    for tally in [job.run(&cpu(), &several).unwrap().tally, job.summarize(&cpu(), &several).unwrap().tally] {
        assert!(matches!(&tally.notices[..], [Notice::Skipped(error)] if error.file() == Some("missing.step")));
        assert!(!tally.is_complete() && (tally.failed_files, tally.faults, tally.files.len()) == (1, 0, 1));
    }
    let summary = MeshJob::default()
        .stream(&several, |meshed| {
            assert_eq!(meshed.index, 1);
            Ok(())
        })
        .unwrap();
    assert_eq!((summary.tally.failed_files, summary.faces), (1, 3));

    let meshed = MeshJob::default().run(&several).unwrap();
    assert!(meshed.index == 1 && matches!(&meshed.notices[..], [Notice::Skipped(_)]));

    let heard = Mutex::new(Vec::new());
    let neither = file("a.step").path("b.step").on_notice(|notice| heard.lock().unwrap().push(notice.to_string()));
    assert!(job.run(&cpu(), &neither).unwrap_err().message().contains("none of the files"));
    assert!(matches!(&heard.lock().unwrap()[..], [a, b] if a.starts_with("skipped: a.step") && b.contains("b.step")));
}

#[test]
fn a_model_must_have_been_read_with_what_the_job_needs() {
    let model = |options| Input::new().model(read(PINS, &options).unwrap());
    let (bare, with_faces) = (model(ReadOptions::default()), model(ReadOptions::default().faces(true)));
    let errors = [
        FacesJob::default().run(&cpu(), &bare).unwrap_err(),
        MeshJob::default().run(&bare).unwrap_err(),
        AnalyzeJob::default().trim(true).run(&cpu(), &with_faces).unwrap_err(),
    ];
    assert!(
        errors.iter().all(|error| error.to_string().contains("pins.step: the model was read without")),
        "{errors:?}"
    );
    assert_eq!(FacesJob::default().run(&cpu(), &with_faces).unwrap().rows.len(), 6);
}

#[test]
fn nets_and_splines_are_counted_and_joined() {
    let squares = FlatBatch::patches([1, 1], &SQUARES).unwrap();
    let line =
        NurbsCurve::polynomial(Knots::new(1, [0., 0., 1., 2., 2.]).unwrap(), [[0.; 3], [1.; 3], [3.; 3]]).unwrap();
    let rows = AnalyzeJob::default().run(&cpu(), &Input::new().curve(&line).nets(squares)).unwrap().rows;
    assert_eq!(rows.column("source.entity").unwrap().values::<u64>().unwrap(), [0, 0, 1, 2]);
    assert_eq!(rows.column("kind").unwrap().texts().unwrap(), ["curve", "curve", "surface", "surface"]);
    assert!(!rows.column("normal_cone").unwrap().has_value(1) && rows.column("normal_cone").unwrap().has_value(2));

    let done = FacesJob::default().run(&cpu(), &Input::new().nets(squares)).unwrap();
    assert!((done.summary.area - 3.0).abs() < 1e-9 && (done.summary.edges, done.summary.volume) == (7, None));
    assert!(FacesJob::default().run(&cpu(), &Input::new().curve(&line)).unwrap_err().message().contains("no faces"));
    let two = Input::new().nets(squares).path(PINS);
    assert!(MeshJob::default().run(&two).unwrap_err().message().contains("one model"));
}

#[test]
fn a_bad_net_is_named() {
    let mut points = SQUARES;
    points[5][1] = f64::NAN;
    let input = Input::new().nets(FlatBatch::patches([1, 1], &points).unwrap());
    assert_eq!(AnalyzeJob::default().run(&cpu(), &input).unwrap_err().item(), Some(1));
    assert_eq!(CurvatureJob::new(2).summarize(&cpu(), &input).unwrap_err().item(), Some(1));
}

#[test]
fn nothing_gives_no_rows_with_every_field() {
    let job = AnalyzeJob::default().fields(["all"]).unwrap();
    let [none, some] = [Input::new(), file(PINS)].map(|input| job.run(&cpu(), &input).unwrap().rows);
    assert!(none.is_empty() && names(&none) == names(&some));
    assert!(job.summarize(&cpu(), &Input::new()).is_err());
    assert!(CurvatureJob::new(2).run(&cpu(), &Input::new()).unwrap().rows.column("gaussian").is_ok());
}

#[test]
fn a_wrong_name_or_type_gets_the_right_ones() {
    let rows = FacesJob::default().run(&cpu(), &file(PINS)).unwrap().rows;
    for (error, wanted) in [
        (AnalyzeJob::default().fields(["cones"]).unwrap_err(), "normal_cone"),
        (rows.column("volume").unwrap_err(), "area"),
        (rows.column("area").unwrap().values::<u64>().unwrap_err(), "column area: its values are f64"),
        (rows.column("surface").unwrap().values::<u32>().unwrap_err(), "texts"),
        (rows.column("neighbors").unwrap().texts().unwrap_err(), "lists"),
    ] {
        assert!(error.to_string().contains(wanted), "{error}");
    }
}
