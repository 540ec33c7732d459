//! What can be checked of the shaders without a device: that they translate, and share Rust's layouts.

use std::mem::offset_of;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use rayon::prelude::*;

use super::layout::{self, Asked, Found, Params, Sample, ViewUniform};
use super::team::{MAX_CELLS, Team};
use super::unroll::unroll;
use super::{CULLING, QUERIES, Route, Stage, Variant};
use crate::batch::{Class, NormalRoute, Outputs, Request};
use crate::gpu::{PatchBounds, SceneRow, Task, drawing};
use crate::render::{CullRecord, RateGroup, Visible};

fn parse(source: &str) -> naga::Module {
    naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
}

fn classes() -> impl Iterator<Item = Class> {
    let degrees = (1..=25).flat_map(|m| (0..=25).map(move |n| (m, n)));
    let classes = degrees.flat_map(|(m, n)| [false, true].map(|polynomial| Class { m, n, polynomial }));
    classes.filter(|&class| Variant::exists_for(class))
}

/// The kernels of every task for one class, or only of those that between them use all the code.
fn variants_of(class: Class, every_task: bool) -> Vec<Variant> {
    let outputs: Vec<_> = match every_task {
        true => (0..8)
            .map(|bits| bits << 1)
            .chain((1..16).map(|bits| bits << 4))
            .map(Outputs)
            .chain([Outputs::CULL_RECORDS])
            .collect(),
        false => vec![Outputs::BOUNDS | Outputs::NETS | Outputs::CULL_RECORDS],
    };
    let routes = |&outputs| [NormalRoute::Net, NormalRoute::Tangents].map(|route| Request::new(outputs).normals(route));
    let mut tasks: Vec<_> = outputs.iter().flat_map(routes).map(Task::Analysis).collect();
    tasks.extend((!class.polynomial).then_some(Task::Curvature(2)));
    let nets = Outputs::HODOGRAPHS | Outputs::BOUNDING_VECTORS | Outputs::NORMAL_NET;
    let callers = [Task::CallersBounds, Task::CallersRecords, Task::CallersNets(nets)];
    tasks.extend(callers.into_iter().filter(|_| every_task && class.n > 0));
    tasks.into_iter().flat_map(|task| task.variants(class)).collect()
}

/// With `HODOGRAPH_ALL_SHADERS` set, which is several times slower, every class that an invocation takes alone is there.
fn variants() -> Vec<Variant> {
    let all = std::env::var_os("HODOGRAPH_ALL_SHADERS").is_some();
    let mut variants = std::collections::HashSet::new();
    for class in classes() {
        let degrees = (class.m, class.n);
        if [(2, 0), (2, 1)].contains(&degrees) {
            variants.extend(variants_of(class, true).into_iter().flat_map(|tuned| [tuned, tuned.general()]));
        } else if [(25, 0), (1, 1), (3, 3), (1, 25), (10, 10)].contains(&degrees) || (all && class.points() <= 16) {
            variants.extend(variants_of(class, false));
        }
    }
    variants.into_iter().collect()
}

fn translate(source: &str) {
    let module = parse(source);
    let info = Validator::new(ValidationFlags::all(), Capabilities::MULTISAMPLED_SHADING).validate(&module);
    let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    // WGSL promises an invocation 8 KiB of its own, and a workgroup 16.
    let bytes = |space| -> u32 {
        let variables = module.global_variables.iter().filter(|(_, variable)| variable.space == space);
        variables.map(|(_, variable)| module.types[variable.ty].inner.size(module.to_ctx())).sum()
    };
    assert!(bytes(naga::AddressSpace::Private) <= 8192 && bytes(naga::AddressSpace::WorkGroup) <= 16_352);
    assert!(!spv::write_vec(&module, &info, &Default::default(), None).unwrap().is_empty());
    let metal = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, translated) = msl::write_string(&module, &info, &metal, &Default::default()).unwrap();
    assert!(translated.entry_point_names.iter().all(Result::is_ok));
    let (mut text, options) = (String::new(), (Default::default(), Default::default()));
    let translated = hlsl::Writer::new(&mut text, &options.0, &options.1).write(&module, &info, None).unwrap();
    assert!(translated.entry_point_names.iter().all(Result::is_ok));
}

#[test]
fn every_kernel_translates_to_spirv_msl_and_hlsl() {
    CULLING.into_iter().chain(QUERIES).chain([drawing::PLANNING]).for_each(translate);
    let painters = (0..drawing::LISTS).flat_map(|list| [1, 4].map(|samples| drawing::sources("", samples, list)));
    painters.flatten().for_each(|source| translate(&source));
    variants().par_iter().for_each(|variant| translate(&variant.source()));
}

#[test]
fn the_layout_of_a_shader_does_not_change_its_kernel() {
    for source in variants().into_iter().map(Variant::shaders) {
        let bare: Vec<_> = source.lines().filter_map(|line| line.split("//").next()).collect();
        let one_line = bare.join(" ").replace(", ", ",").replace(" = ", "=").replace(" {", "{").replace(" + ", "+");
        let spread = bare.join("\r\n").replace(' ', "\n\t").replace('(', " /* { /* ; */ */ ( // )\n");
        assert!([one_line, spread].iter().all(|other| unroll(other) == unroll(&source)));
    }
}

fn unrolled(body: &str) -> String {
    let others = "const K = 2; fn half(x: f32) -> f32 { return x / 2; } fn ask() -> bool { return true; }";
    let kernel = unroll(&format!("{others} @compute @workgroup_size(1) fn main() {{ var x = 3; {body} }}"));
    parse(&kernel);
    kernel.split_whitespace().collect()
}

#[test]
fn only_what_is_certain_is_folded() {
    for (body, wanted) in [
        ("if K < 2 { x = 0; } else if K < 3 { x = 1; } else if x < 1 { x = 2; } else { x = 4; }", "varx=3;{x=1;}}"),
        ("if x < 2 { let K = x; } let y = 7 - K - -K * 3 % 4;", "consty=7i;"),
        ("var<function> K = x; let y = K;", "lety=K;"),
        ("let y = ask() || K == 2;", "lety=ask()||K==2;"),
        ("let y = half(1,);", "lety=half(1);"),
    ] {
        assert!(unrolled(body).contains(wanted), "{}", unrolled(body));
    }
}

#[test]
fn what_cannot_be_unrolled_is_refused() {
    for (body, why) in [
        ("for (var i = 0; i <= K; i++) {}", "it must be"),
        ("for (var i = 0; x < K; i++) {}", "it must be"),
        ("for (var i = 0; i < x; i++) { if i == 1 { continue; } }", "`break` or `continue`"),
        ("loop { for (var i = 0; i < K; i++) { break; } }", "`break` or `continue`"),
        ("for (var i = 0; i < x; i++) { x -= 1; }", "changes its counter or its end"),
        ("let i_end = 1; for (var i = 0; i < x; i++) { let y = i_end; }", "`i_end` is kept"),
        ("if x < 1 { x = 2;", "lacks its closing `}`"),
    ] {
        let message = std::panic::catch_unwind(|| unrolled(body)).unwrap_err().downcast::<String>().unwrap();
        assert!(message.contains(why), "{message}");
    }
}

#[test]
fn every_team_fits_a_workgroup() {
    for Class { m, n, polynomial } in classes() {
        for on_normal in [false, n > 0] {
            let team = Team::new([m.min(n), m.max(n)], polynomial, on_normal, true);
            assert!(team.members <= 128 && team.cells <= MAX_CELLS, "{m}×{n}: {team:?}");
        }
    }
}

#[test]
fn wgsl_and_rust_structs_have_the_same_layout() {
    let class = Class { m: 1, n: 1, polynomial: false };
    let bounds = Stage::Bounds(class.wanted(Outputs::MAX_SPEED.into()));
    let kernels = [(bounds, Route::Caller), (bounds, Route::Host), (Stage::Curvature, Route::Host)]
        .map(|(stage, route)| Variant::tuned(stage, route, class).source());
    let modules = [&kernels[0], &kernels[1], &kernels[2], CULLING[1], QUERIES[0], drawing::PLANNING].map(parse);
    let wgsl = |name: &str| {
        let mut types = modules.iter().flat_map(|module| module.types.iter()).map(|(_, ty)| ty);
        match &types.find(|ty| ty.name.as_deref() == Some(name)).unwrap().inner {
            naga::TypeInner::Struct { members, span } => (
                members
                    .iter()
                    .map(|member| (member.name.as_deref().unwrap(), member.offset as usize))
                    .collect::<Vec<_>>(),
                *span as usize,
            ),
            other => panic!("{name} is {other:?}"),
        }
    };
    macro_rules! check {
        ($wgsl:literal, $rust:ty: $($field:ident),+) => {
            assert_eq!(wgsl($wgsl), (vec![$((stringify!($field), offset_of!($rust, $field))),+], size_of::<$rust>()));
        };
    }
    check!("Params", Params: count, stamp, stage, zero, m, n, a, b, members, teams, team_cells, grid, hodographs,
        bounding_vectors, exact_hodographs, normal_net, stride);
    check!("Found", Found: tangent_cones, normal_cone, max_speed, status);
    check!("Sample", Sample: point, flags, direction, stamp, values, errors, principal_normal, reserved);
    check!("PatchBounds", PatchBounds: box_min, flags, box_max, reserved, tangent_cones, normal_cone, max_speed);
    check!("HodographCullRecord", CullRecord: center, radius, apex, cutoff, axis, cone_s8, flatness, reserved);
    check!("View", ViewUniform: instance, planes, depth, eye, tolerance, max_segments, count, has_counted);
    check!("Group", RateGroup: vertex_count, instance_count, first_vertex, first_instance, first_visible, filled,
        reserved);
    check!("Asked", Asked: centre, scale, centre_rest, tolerance, low, reach, high, rounding, count, stamp, root,
        approximation);
    check!("SceneRow", SceneRow: point, distance, normal, error, part, face, instance, flags);
    for (name, flag) in [("FOUND", layout::FOUND), ("UNSETTLED", layout::UNSETTLED), ("INVALID", layout::INVALID)] {
        assert!(QUERIES[0].contains(&format!("const {name} = {flag}u;")), "{name}");
    }
    check!("HodographFrame", drawing::Frame: clip, planes, eye, pixel, light, error, line, size, is_exact, instances, room);
    check!("Counts", drawing::Counts: lists, chunks, tiles, wanted, has_stalled, round, coarsening);
    check!("HodographVisible", Visible: segments, index, facing);
    assert_eq!([size_of::<PatchBounds>(), size_of::<CullRecord>(), size_of::<Visible>()], [96, 64, 16]);
    for constant in [
        format!("PASCAL_ROWS = {};", layout::PASCAL_ROWS),
        format!("DEGENERATE = {}u;", layout::DEGENERATE),
        format!("UNSETTLED = {}u;", layout::UNSETTLED),
    ] {
        assert!(kernels[0].contains(&constant), "{constant}");
    }
}
