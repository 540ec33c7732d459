//! The assembly's tree, against the placements that it stands for.

use hodograph::glam::{DAffine3, DQuat, DVec3};
use hodograph::model::{ModelBuilder, Occurrence};

use crate::shapes::square;

/// Each occurrence of a part at or under `occurrence`: the part, the instance and the product of the transforms.
fn leaves(occurrence: Occurrence, outer: DAffine3) -> Vec<(usize, u32, DAffine3)> {
    let map = outer * occurrence.transform();
    let own = occurrence.part().map(|part| (part, occurrence.instance(), map));
    own.into_iter().chain(occurrence.children().flat_map(|child| leaves(child, map))).collect()
}

#[test]
fn each_placement_is_exactly_one_occurrence_in_random_assemblies() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..20 {
        let mut builder = ModelBuilder::new("random");
        let mut products: Vec<_> =
            (0..8).map(|k| builder.add("", (k == 0 || random.bool()).then(|| square(1.0, 0.0, 1))).unwrap()).collect();
        random.shuffle(&mut products);
        for _ in 0..14 {
            let parent = random.usize(..7);
            let [turn, shift] = [(); 2].map(|()| DVec3::from([(); 3].map(|()| random.f64())));
            let map = DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn), shift);
            builder.place(products[parent], products[random.usize(parent + 1..8)], "", map).unwrap();
        }
        let model = builder.build().unwrap();
        let mut walked: Vec<_> = model.roots().flat_map(|root| leaves(root, DAffine3::IDENTITY)).collect();
        walked.sort_by_key(|&(part, instance, _)| (part, instance));
        let parts = model.parts().iter().enumerate();
        let placed =
            parts.flat_map(|(index, part)| part.placements().iter().zip(0..).map(move |(map, k)| (index, k, *map)));
        assert_eq!(walked, placed.collect::<Vec<_>>());
    }
}

#[test]
fn occurrences_have_names_and_what_is_empty_is_left_out() {
    let mut builder = ModelBuilder::new("cart");
    let [axle, label, unused] = ["axle", "label", "unused"].map(|name| builder.add(name, []).unwrap());
    let wheel = builder.add("wheel", [square(1.0, 0.0, 1)]).unwrap();
    let right = DAffine3::from_translation(DVec3::Y);
    builder.place(axle, wheel, "", DAffine3::IDENTITY).unwrap();
    builder.place(axle, label, "label", DAffine3::IDENTITY).unwrap();
    builder.place(unused, label, "label", DAffine3::IDENTITY).unwrap();
    builder.place(axle, wheel, "right", right).unwrap();
    let model = builder.build().unwrap();

    let [root] = model.roots().collect::<Vec<_>>()[..] else { panic!("there is one root") };
    assert_eq!((root.name(), root.product_name(), root.product(), root.part()), (None, "axle", axle, None));
    let children: Vec<_> =
        root.children().map(|own| (own.name(), own.product(), own.part(), own.transform())).collect();
    assert_eq!(children, [(None, wheel, Some(0), DAffine3::IDENTITY), (Some("right"), wheel, Some(0), right)]);
}

#[test]
fn the_last_of_many_occurrences_is_reached_without_the_others() {
    let (mut builder, levels) = (ModelBuilder::new("doubling"), 16);
    let mut inner = builder.add("tile", [square(1.0, 0.0, 1)]).unwrap();
    for level in 0..levels {
        let outer = builder.add("pair", []).unwrap();
        for shift in [0, 1 << level] {
            builder.place(outer, inner, "", DAffine3::from_translation(f64::from(shift) * DVec3::X)).unwrap();
        }
        inner = outer;
    }
    let model = builder.build().unwrap();
    let last = std::iter::successors(model.roots().next(), |own| own.children().last()).last().unwrap();
    let placements = model.parts()[0].placements();
    assert_eq!(placements.len(), 1 << levels);
    assert_eq!(placements[last.instance() as usize].translation.x, f64::from((1 << levels) - 1));
}
