//! A conic's axes and sizes, from its equation.

use glam::{DMat2, DVec2};

use super::{Conic, Curve};

/// A conic is a parabola if one square's coefficient is within this share of the other's: f64's rounding, or a
/// file's if the file says that it is one.
const PARABOLA: f64 = 1e-14;
const STATED_PARABOLA: f64 = 1e-6;

/// The conic a x² + b xy + c y² + d x + e y + f = 0 in the plane at `z`, unless it is degenerate. Of a hyperbola, it is
/// the branch through `start`.
pub fn conic_of_equation([a, b, c, d, e, f]: [f64; 6], is_parabola: bool, start: DVec2, z: f64) -> Option<Curve> {
    // Turn to the principal axes, where the equation is squares·(x², y²) + linear·(x, y) + f = 0.
    let mut axes = DMat2::from_angle(if b == 0.0 { 0.0 } else { 0.5 * b.atan2(a - c) });
    let square = |axis: DVec2| a * axis.x * axis.x + b * axis.x * axis.y + c * axis.y * axis.y;
    let quarter_turn = |axes: DMat2| DMat2::from_cols(axes.y_axis, -axes.x_axis);
    let curve = |kind, axes: DMat2, origin: DVec2, sizes: DVec2| {
        let (x, y) = ((axes.x_axis * sizes.x).extend(0.0), (axes.y_axis * sizes.y).extend(0.0));
        let origin = (axes * origin).extend(z);
        (sizes.is_finite() && sizes.x * sizes.y != 0.0).then_some(Curve::Conic { kind, origin, x, y })
    };
    let terms =
        |axes: DMat2| (DVec2::new(square(axes.x_axis), square(axes.y_axis)), axes.transpose() * DVec2::new(d, e));
    let squares = terms(axes).0.abs();
    if squares.min_element() <= squares.max_element() * if is_parabola { STATED_PARABOLA } else { PARABOLA } {
        if squares.x > squares.y {
            axes = quarter_turn(axes);
        }
        let (squares, linear) = terms(axes);
        let y = -0.5 * linear.y / squares.y;
        let vertex = DVec2::new((squares.y * y * y - f) / linear.x, y);
        return curve(Conic::Parabola, axes, vertex, DVec2::new(-squares.y / linear.x, 1.0));
    }
    let centred = |axes| {
        let (squares, linear) = terms(axes);
        let centre = -0.5 * linear / squares;
        (centre, (squares.dot(centre * centre) - f) / squares)
    };
    if centred(axes).1.x < 0.0 {
        axes = quarter_turn(axes);
    }
    let (centre, squared_sizes) = centred(axes);
    let sizes = DVec2::new(squared_sizes.x.sqrt(), squared_sizes.y.abs().sqrt());
    if squared_sizes.y > 0.0 {
        return curve(Conic::Ellipse, axes, centre, sizes);
    }
    curve(Conic::Hyperbola, axes, centre, sizes * DVec2::new((start.dot(axes.x_axis) - centre.x).signum(), 1.0))
}
