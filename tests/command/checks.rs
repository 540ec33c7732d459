//! `faces` with its checks, `solids`, `clearance`, and their pages.

use std::f64::consts::PI;
use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_near};

/// A folder that has the example's cup, with `changes` made to its text and `more` entities.
fn with_cup(changes: &[(&str, &str)], more: &str) -> Sandbox {
    let text = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/models/cup.step")).unwrap();
    let changed = changes.iter().fold(text, |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    let (sandbox, (data, end)) = (Sandbox::new(), changed.rsplit_once("ENDSEC;").unwrap());
    sandbox.write("cup.step", format!("{data}{more}ENDSEC;{end}"));
    sandbox
}

#[test]
fn faces_have_the_files_names_and_only_the_checks_that_are_asked_for() {
    let names = [("#240 = ADVANCED_FACE(''", "#240 = ADVANCED_FACE('=vent'"), ("SOLID_BREP(''", "SOLID_BREP('shell'")];
    let sandbox = with_cup(&names, "");
    let (plain, all) =
        (sandbox.rows("faces cup.step"), sandbox.rows("faces cup.step --pull 0,0,-1 --with thickness,radii"));
    assert_eq!(
        [&plain[3]["part"], &plain[3]["name"], &plain[3]["solid"]],
        [&json!("cup"), &json!("=vent"), &json!(15)]
    );
    assert!(plain[0]["name"].is_null() && plain[2]["radii"].is_null() && plain[3].get("draft").is_none());
    assert_eq!(
        (&all[2]["least_radius"], &all[3]["undercut"]),
        (&json!({"concave": null, "convex": null}), &json!(true))
    );
    assert_near(&all[0]["draft"][0], PI / 90.0, 1e-9);
    assert_eq!(sandbox.rows("solids cup.step")[0]["name"], "shell");

    let ran = sandbox.run("faces cup.step --pull -1,0,0 --with radii --units cm -o rows.csv");
    assert!(ran.status == Some(0) && ran.out.contains("concave: 0.15 cm, at cup.step, entity 435"), "{ran:?}");
    assert!(sandbox.text("rows.csv").contains(",\"'=vent\",") && !sandbox.text("rows.csv").contains("null"));
    for flags in ["--pull 0,0,0", "--pull 1,2", "--pull 1,nan,0", "--with draft", "--report -", "--report cup.step"] {
        assert_eq!(sandbox.run(&format!("faces cup.step {flags}")).status, Some(2), "{flags}");
    }
}

#[test]
fn a_long_name_in_a_later_file_fits_an_array() {
    let sandbox = with_cup(&[("'cup'", &format!("'{}'", "é".repeat(100)))], "");
    assert_eq!(sandbox.run("faces saddle.bpt cup.step -o rows.npy").status, Some(0));
    let array = String::from_utf8_lossy(&fs::read(sandbox.path("rows.npy")).unwrap()).into_owned();
    assert!(array.contains(&"é".repeat(64)) && !array.contains(&"é".repeat(65)));
}

#[test]
fn a_density_is_read_from_the_part_or_its_material_or_given() {
    let stated = |owner: &str, value: &str, mass: &str| {
        format!(
            "#9001=PROPERTY_DEFINITION('material property','density',{owner});\n\
             #9002=PROPERTY_DEFINITION_REPRESENTATION(#9001,#9003);\n#9003=REPRESENTATION('density',(#9004),$);\n\
             #9004=MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE({value}),#9005);\n\
             #9005=DERIVED_UNIT((#9006,#9007));\n#9006=DERIVED_UNIT_ELEMENT(#9008,1.);\n#9007=DERIVED_UNIT_ELEMENT(#9009,3.);\n\
             #9008=({mass}NAMED_UNIT(*));\n#9009=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));\n\
             #9010=PRODUCT_DEFINITION('resin','',$,$);\n#9011=MAKE_FROM_USAGE_OPTION('','','',#5,#9010,1,'',$);\n"
        )
    };
    for owner in ["#5", "#9010"] {
        let sandbox = with_cup(&[], &stated(owner, "1.2", "MASS_UNIT()SI_UNIT($,.GRAM.)"));
        let [own, given] = ["--units cm", "--density 2400kg/m3"]
            .map(|flags| sandbox.rows(&format!("solids cup.step {flags}")).remove(0));
        assert_near(&own["density"], 1.2e-3, 1e-15);
        assert_near(&own["mass"], 1.2e-3 * own["volume"].as_f64().unwrap(), 1e-12);
        assert_near(&given["mass"], 2.0 * own["mass"].as_f64().unwrap(), 1e-9);
    }
    let ran = with_cup(&[], &stated("#5", "1.2", "")).run("solids cup.step");
    assert!(
        ran.errors.contains("cup.step: a density is not used: #9005") && ran.out.contains("give --density"),
        "{ran:?}"
    );
}

#[test]
fn a_solid_that_is_not_closed_is_reported_by_every_job() {
    let sandbox = with_cup(&[("#240,", "")], "");
    for line in ["solids cup.step", "faces cup.step --pull 0,0,1", "clearance cup.step HOUSING"] {
        let ran = sandbox.run(&format!("{line} -o -"));
        assert!(ran.status == Some(3) && ran.errors.contains("is not closed"), "{ran:?}");
        let first: Value = ran.out.lines().next().map_or(Value::Null, |row| serde_json::from_str(row).unwrap());
        assert!(first["volume"].is_null() && first["undercut"].is_null() && first["closed"] != true);
    }
    let sheet = sandbox.run("solids saddle.bpt -o -");
    assert!(
        sheet.status == Some(0) && sheet.out.is_empty() && sheet.errors.contains("on no solid have no row"),
        "{sheet:?}"
    );
    assert!(sandbox.run("clearance saddle.bpt").errors.contains("error: saddle.bpt: there is no closed solid"));
}

#[test]
fn a_clash_fails_only_when_it_is_asked_to_and_the_outputs_are_kept() {
    let sandbox = with_cup(&[("'cup'", "'</script><b>cup'")], "");
    let rows = sandbox.rows("clearance cup.step HOUSING");
    assert_eq!((rows.len(), &rows[0]["verdict"], &rows[0]["b"]["path"]), (1, &json!("clash"), &json!(["housing"])));
    let ran = sandbox.run("clearance cup.step HOUSING --fail-on-clash -o rows.csv --report page.html");
    assert!(ran.status == Some(4) && ran.out.contains("and 'housing' (entity 15, instance 0)"), "{ran:?}");
    assert!(sandbox.text("rows.csv").contains("clash") && !sandbox.text("page.html").contains("<b>cup"));
    assert_eq!(sandbox.run("clearance cup.step --fail-on-clash -o none.npy").status, Some(0));
    assert_eq!(sandbox.run("clearance cup.step --within 0").status, Some(2));
    assert_eq!(sandbox.run("clearance cup.step --tolerance 1e-30").status, Some(1));
}
