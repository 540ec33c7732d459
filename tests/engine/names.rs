//! Options from their names.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use hodograph::{Backend, Error, ErrorKind, NormalRoute, Parameter};

fn check<T: FromStr<Err = Error> + Display + Debug + PartialEq>(choices: &[(&str, T)]) {
    for (name, choice) in choices {
        assert_eq!((&name.parse::<T>().unwrap(), choice.to_string()), (choice, name.to_string()));
    }
    let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
    for wrong in ["", "fast", &names[0].to_uppercase()] {
        let error = wrong.parse::<T>().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.message().ends_with(&format!("{wrong}: use one of {}", names.join(", "))), "{error}");
    }
}

#[test]
fn each_choice_is_parsed_from_what_it_displays_and_a_wrong_name_gets_the_list() {
    check(&[("auto", Backend::Auto), ("gpu", Backend::Gpu), ("cpu", Backend::Cpu), ("reference", Backend::Reference)]);
    check(&[("net", NormalRoute::Net), ("tangents", NormalRoute::Tangents)]);
    check(&[("s", Parameter::S), ("t", Parameter::T)]);
    assert_eq!(format!("{:>5}", Backend::Cpu), "  cpu");
}
