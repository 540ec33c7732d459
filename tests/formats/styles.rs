//! The colours of occurrences, what is hidden, and names in other encodings.

use hodograph::formats::{Model, ReadOptions, read_bytes};
use hodograph::model::Occurrence;

use crate::iges::saddle;
use crate::iges_writer::Iges;
use crate::step_products::{assembly, at, centres};
use crate::step_writer::{MILLIMETRE, Product, RADIAN, Step};

fn read(name: &str, text: impl AsRef<[u8]>, options: ReadOptions) -> Model {
    read_bytes(name, text.as_ref(), &options.faces(true).colors(true)).unwrap().complete().unwrap()
}

/// For each placement from left to right, the first letter of each face's colour.
fn letters(model: &Model) -> Vec<String> {
    let letter =
        |color: Option<[f32; 4]>| color.map_or('-', |own| b"rgb"[own.iter().position(|it| *it > 0.5).unwrap()].into());
    let mut found = Vec::new();
    for part in model.parts() {
        for (instance, map) in part.placements().iter().enumerate() {
            let faces = part.body().unwrap().faces().iter();
            found.push((map.translation.x, faces.map(|own| letter(model.color_at(own.source(), instance))).collect()));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, own)| own).collect()
}

fn usage(step: &mut Step, side: &str, color: &str) -> String {
    let color = step.add(format!("DRAUGHTING_PRE_DEFINED_COLOUR('{color}')"));
    let fill = step.add(format!("FILL_AREA_STYLE_COLOUR('',{color})"));
    let fill = step.add(format!("FILL_AREA_STYLE('',({fill}))"));
    let fill = step.add(format!("SURFACE_STYLE_FILL_AREA({fill})"));
    let style = step.add(format!("SURFACE_SIDE_STYLE('',({fill}))"));
    step.add(format!("SURFACE_STYLE_USAGE(.{side}.,{style})"))
}

/// With a `context` it overrides there.
fn style(step: &mut Step, item: &str, color: &str, context: &[&str]) -> String {
    let usage = usage(step, "BOTH", color);
    let styles = step.add(format!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"));
    step.add(match context {
        [] => format!("STYLED_ITEM('',({styles}),{item})"),
        _ => format!("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',({styles}),{item},$,({}))", context.join(",")),
    })
}

/// Places it, and gives its relationship and its occurrence.
fn place(step: &mut Step, parent: &Product, child: &Product, x: f64) -> [String; 2] {
    let first: usize = step.upcoming()[1..].parse().unwrap();
    step.occurrence(parent, child, at(x), false);
    [9, 10].map(|offset| format!("#{}", first + offset))
}

fn solid(step: &mut Step, name: &str, x: f64) -> [String; 2] {
    let surface = step.placed("TOROIDAL_SURFACE", at(x), "5.,2.");
    let face = step.face(&surface, &[], true);
    let shell = step.add(format!("CLOSED_SHELL('',({face}))"));
    [step.add(format!("MANIFOLD_SOLID_BREP('{name}',{shell})")), face]
}

/// Two axles at 0 and 1,000, each with wheels at 0 and 100, each of which is a tyre and a hub.
struct Cart {
    step: Step,
    bodies: [[String; 2]; 2],
    axle: Product,
    wheels: [[String; 2]; 2],
    axles: [[String; 2]; 2],
}

fn cart() -> Cart {
    let mut step = Step::default();
    let bodies = [solid(&mut step, "tyre", 0.0), solid(&mut step, "hub", 20.0)];
    let wheel = step.product("wheel", &bodies.clone().map(|[body, _]| body), [MILLIMETRE, RADIAN]);
    let [axle, cart] = ["axle", "cart"].map(|name| assembly(&mut step, name, &[]));
    let wheels = [0.0, 100.0].map(|x| place(&mut step, &axle, &wheel, x));
    let axles = [0.0, 1000.0].map(|x| place(&mut step, &cart, &axle, x));
    Cart { step, bodies, axle, wheels, axles }
}

#[test]
fn a_style_in_a_context_paints_only_its_occurrences_and_a_face_keeps_its_own() {
    let Cart { mut step, bodies: [[tyre, _], [hub, face]], axle, wheels, axles } = cart();
    let colors = |step: &Step| letters(&read("a.step", step.text(), ReadOptions::default()));
    style(&mut step, &tyre, "blue", &[]);
    style(&mut step, &tyre, "red", &[&wheels[1][0]]);
    assert_eq!(colors(&step), ["b-", "r-", "b-", "r-"]);
    style(&mut step, &tyre, "green", &[&wheels[1][0], &axles[1][0]]);
    style(&mut step, &axle.shape, "green", &[&axles[0][1]]);
    assert_eq!(colors(&step), ["bg", "rg", "b-", "g-"]);
    style(&mut step, &face, "blue", &[]);
    style(&mut step, &hub, "red", &[&wheels[0][0]]);
    style(&mut step, &face, "red", &[&axles[1][0], &wheels[0][0]]);
    assert_eq!(colors(&step), ["bb", "rb", "br", "gb"]);
}

#[test]
fn a_style_finds_its_occurrence_by_a_shape_a_higher_usage_or_a_mapped_item() {
    let Cart { mut step, bodies: [[tyre, _], _], wheels, axles, .. } = cart();
    let higher =
        step.add(format!("SPECIFIED_HIGHER_USAGE_OCCURRENCE('','','',#1,#1,$,{},{})", axles[1][1], wheels[0][1]));
    for (used, color) in [(&higher, "red"), (&wheels[1][1], "green")] {
        let [property, shape] =
            [format!("PRODUCT_DEFINITION_SHAPE('','',{used})"), "SHAPE_REPRESENTATION('',(),$)".into()]
                .map(|own| step.add(own));
        step.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        let usage = usage(&mut step, "BOTH", color);
        let styles = step.add(format!("PRESENTATION_STYLE_BY_CONTEXT(({usage}),{shape})"));
        step.add(format!("STYLED_ITEM('',({styles}),{tyre})"));
    }
    let model = read_bytes("a.step", step.text().as_bytes(), &ReadOptions::default().faces(true).colors(true)).unwrap();
    assert_eq!(letters(&model), ["--", "g-", "r-", "g-"]);

    let mut step = Step::default();
    let ([body, _], origin) = (solid(&mut step, "", 0.0), step.frame(at(0.0)));
    let part = step.product("ring", &[body], [MILLIMETRE, RADIAN]);
    let map = step.add(format!("REPRESENTATION_MAP({origin},{})", part.shape));
    let items = [0.0, 20.0, 40.0].map(|x| step.frame(at(x))).map(|to| step.add(format!("MAPPED_ITEM('',{map},{to})")));
    style(&mut step, &items[0], "red", &[]);
    style(&mut step, &items[2], "blue", &[]);
    assert_eq!(letters(&read("a.step", step.finish(&items), ReadOptions::default())), ["r", "-", "b"]);
}

#[test]
fn the_front_side_gives_the_colour_and_any_assignment_the_opacity() {
    let mut step = Step::default();
    let ([body, _], sides) = (solid(&mut step, "", 0.0), [("NEGATIVE", "blue"), ("POSITIVE", "red")]);
    let first = sides.map(|(side, color)| usage(&mut step, side, color)).join(",");
    let clear = step.add("SURFACE_STYLE_TRANSPARENT(0.5)");
    let rendering = step.add(format!("SURFACE_STYLE_RENDERING_WITH_PROPERTIES($,$,({clear}))"));
    let side = step.add(format!("SURFACE_SIDE_STYLE('',({rendering}))"));
    let second = step.add(format!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
    let both = [first, second].map(|own| step.add(format!("PRESENTATION_STYLE_ASSIGNMENT(({own}))"))).join(",");
    step.add(format!("STYLED_ITEM('',({both}),{body})"));
    let model = read("a.step", step.finish(&[body]), ReadOptions::default());
    assert_eq!(model.color(model.pieces().next().unwrap().source()), Some([1.0, 0.0, 0.0, 0.5]));
}

#[test]
fn a_hidden_body_layer_or_occurrence_is_left_out_and_its_twins_stay() {
    let left = |hide: fn(&mut Cart) -> String| {
        let mut cart = cart();
        let hidden = hide(&mut cart);
        cart.step.add(format!("INVISIBILITY(({hidden}))"));
        assert_eq!(centres(&read("a.step", cart.step.text(), ReadOptions::default())).len(), 8);
        read_bytes("a.step", cart.step.text().as_bytes(), &ReadOptions::default().skip_hidden(true))
            .map(|model| centres(&model.complete().unwrap()))
    };
    assert_eq!(left(|it| style(&mut it.step, &it.bodies[1][0], "red", &[])).unwrap(), [0.0, 100.0, 1000.0, 1100.0]);
    let layer = |it: &mut Cart| it.step.add(format!("PRESENTATION_LAYER_ASSIGNMENT('','',({}))", it.bodies[0][0]));
    assert_eq!(left(layer).unwrap(), [20.0, 120.0, 1020.0, 1120.0]);
    let axle = |it: &mut Cart| style(&mut it.step, &it.axle.shape, "red", &[&it.axles[0][0]]);
    assert_eq!(left(axle).unwrap(), [1000.0, 1020.0, 1100.0, 1120.0]);
    let wheel = |it: &mut Cart| style(&mut it.step, "#4", "red", &[&it.axles[0][0], &it.wheels[1][0]]);
    assert_eq!(left(wheel).unwrap(), [0.0, 20.0, 1000.0, 1020.0, 1100.0, 1120.0]);
    let tyre = |it: &mut Cart| style(&mut it.step, &it.bodies[0][0], "red", &[&it.axles[0][0]]);
    let nowhere = |it: &mut Cart| style(&mut it.step, &it.bodies[0][0], "red", &["#1"]);
    assert_eq!([left(tyre).unwrap().len(), left(nowhere).unwrap().len()], [8, 8]);
    assert!(left(|it| it.axle.shape.clone()).unwrap_err().message().contains("hidden"));
}

/// Overwrites some columns of one of an entity's two lines in the directory.
fn with(text: String, line: usize, column: usize, field: &str) -> String {
    let start = text.find(&format!("D{line:7}\n")).unwrap() - 72 + column;
    [&text[..start], field, &text[start + field.len()..]].concat()
}

#[test]
fn iges_groups_subfigures_and_instances_colour_and_hide_their_members() {
    let mut iges = Iges::default();
    let [own, inner, outer, placed] = [(); 4].map(|()| saddle(&mut iges));
    let small = iges.add_with(402, 7, 0, format!("2,{own},{inner}"));
    let large = iges.add_with(402, 7, 0, format!("3,{small},{inner},{outer}"));
    let (figure, name) = (iges.add(308, format!("0,4Htile,1,{placed}")), iges.add_with(406, 15, 0, "1,9Hthe first"));
    let uses = [format!("{figure},10,0,0,1,0,1,{name}"), format!("{figure},20,0,0,1")].map(|own| iges.add(408, own));
    let colors = [(own, "2"), (small, "3"), (large, "4"), (figure, "2"), (uses[1], "3")];
    let text = colors.into_iter().fold(iges.text(), |text, (entity, color)| with(text, entity + 1, 23, color));
    let model = read("a.igs", &text, ReadOptions::default());
    assert_eq!(letters(&model), ["rgb", "r", "g"]);
    assert_eq!(
        model.roots().flat_map(Occurrence::children).map(Occurrence::name).collect::<Vec<_>>(),
        [Some("the first"), None]
    );
    let text = [outer, uses[0], figure].into_iter().fold(text, |text, entity| with(text, entity, 64, "01"));
    assert_eq!(letters(&read("a.igs", text, ReadOptions::default().skip_hidden(true))), ["rg", "g"]);
}

#[test]
fn names_are_read_in_the_encoding_that_is_given_and_otherwise_noted() {
    let mut iges = Iges::default();
    let face = saddle(&mut iges);
    let figure = iges.add(308, format!("0,4Hpart,1,{face}"));
    iges.add(408, format!("{figure},0,0,0,1"));
    // The second byte of the first character in Shift JIS is a backslash, and the GBK is also valid UTF-8.
    for (label, bytes, name) in [
        ("shift_jis", b"\x95\x5c\x96\xca", "表面"),
        ("gbk", b"\xd4\xb2\xcd\xb7", "圆头"),
        ("windows-1251", b"\xe1\xee\xeb\xf2", "болт"),
    ] {
        let mut step = Step::default();
        let [own, _] = solid(&mut step, "Größe", 0.0);
        for (file, text) in [("a.step", step.finish(&[own])), ("a.igs", iges.text())] {
            let text = text.split("part").map(str::as_bytes).collect::<Vec<_>>().join(&bytes[..]);
            let text = [&text[..], b"\xff"].concat();
            let model = read(file, &text, ReadOptions::default().encoding(Some(label.parse().unwrap())));
            assert!(model.parts()[0].name() == name && model.notes().is_empty(), "{:?}", model.parts()[0].name());
            assert!(file == "a.igs" || model.bodies_of(&model.parts()[0])[0].name.as_deref() == Some("Größe"));
            let notes = read(file, &text, ReadOptions::default()).notes().join("\n");
            assert_eq!(notes.matches("--encoding").count(), usize::from(label != "gbk"));
        }
    }
    assert!(["utf-16", "klingon"].iter().all(|label| label.parse::<hodograph::formats::NameEncoding>().is_err()));
}
