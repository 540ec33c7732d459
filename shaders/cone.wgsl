// Guaranteed cones from finished nets. src/cpu/cone.rs is its twin.

// More than a chord's error from normalising its two ends, and an angle's from its last few sums.
const CHORD_SLACK = 24.0 * U;

// A cone is redone in f64 if rounding widens it by more than these radians and this share of its angle.
const SETTLED_RADIANS = 2e-3;
const SETTLED_SHARE = 0.03;

struct Cone {
    // The axis, and in w the half-angle.
    cone: vec4f,
    flags: u32,
}

const ANY_DIRECTION = vec4f(0.0, 0.0, 1.0, PI);

// From a right angle on a cone is not convex, so the bound means nothing.
fn convex_or_any(axis: vec3f, half_angle: f32) -> vec4f {
    return select(ANY_DIRECTION, vec4f(axis, half_angle), half_angle < RIGHT_ANGLE);
}

// The fitted cone, widened by two angles that are given by their sines.
fn widened(fit: vec4f, rounding: f32, strays: f32) -> Cone {
    let chord = min(sqrt(fit.w + TINY) * (1.0 + 12.0 * U) + CHORD_SLACK, 2.0);
    let fitted = 2.0 * arcsine(0.5 * chord);
    let loss = small_arcsine(rounding) + small_arcsine(strays);
    let settled = loss <= SETTLED_RADIANS + SETTLED_SHARE * min(fitted, RIGHT_ANGLE);
    return Cone(convex_or_any(fit.xyz, fitted + loss + CHORD_SLACK), select(UNSETTLED, 0u, settled));
}

// The smallest cone round a field whose numerator is the net at `first`, which it overwrites.
// `evenness` is the least value of the denominator over its greatest, or less.
fn enclose(first: i32, rows: i32, count: i32, evenness: f32) -> Cone {
    // The numerator reaches its corner coefficients, and the length of its integral, which is the
    // mean of all of them.
    var sum = vec4f();
    var longest = TINY;
    for (var index = 0; index < count; index++) {
        let vector = cells[first + index][lane];
        sum += vector;
        longest = max(longest, dot(vector.xyz, vector.xyz));
    }
    var reached = (size_of(sum.xyz) - sum.w * MARGIN) / f32(count) - sqrt(longest) * (f32(count) * U * MARGIN);
    var shortest_corner = 1e30;
    for (var corner = 0; corner < 4; corner++) {
        let vector = cells[first + (corner / 2) * (count - rows) + (corner % 2) * (rows - 1)][lane];
        reached = max(reached, size_of(vector.xyz) - vector.w);
        shortest_corner = min(shortest_corner, size_of(vector.xyz));
    }
    reached *= evenness / MARGIN;

    // Where a corner all but vanishes, negligible vectors are left out and paid for by widening.
    let degenerate = shortest_corner < reached * NEGLIGIBLE;
    let negligible = select(0.0, reached * NEGLIGIBLE, degenerate);
    let stand_in = normalized(sum.xyz);
    var rounding = 0.0;
    var stray = 0.0;
    for (var index = 0; index < count; index++) {
        let vector = cells[first + index][lane];
        let square = dot(vector.xyz, vector.xyz) + TINY;
        let over_length = inverseSqrt(square);
        let left_out = square < negligible * negligible;
        rounding = max(rounding, select(vector.w * over_length, 0.0, left_out));
        stray = max(stray, select(0.0, square * over_length + vector.w, left_out));
        cells[first + index][lane] = vec4f(select(vector.xyz * over_length, stand_in, left_out), 0.0);
    }
    let floor = max(reached * DEGENERATE_FLOOR, 1e-30);
    let cone = widened(smallest_fit(first, rows, count), rounding, stray / floor);
    return Cone(cone.cone, cone.flags | select(0u, DEGENERATE, degenerate));
}

// A cone round the bounding vectors at `first`, which it overwrites. They are not the coefficients of
// the derivative, so none may be left out: it is unsettled if one is negligible.
fn enclose_quickly(first: i32, count: i32) -> Cone {
    var rounding = 0.0;
    var shortest = 1e30;
    var longest = 0.0;
    for (var index = 0; index < count; index++) {
        let vector = cells[first + index][lane];
        let square = dot(vector.xyz, vector.xyz) + TINY;
        let over_length = inverseSqrt(square);
        rounding = max(rounding, vector.w * over_length);
        shortest = min(shortest, square);
        longest = max(longest, square);
        cells[first + index][lane] = vec4f(vector.xyz * over_length, 0.0);
    }
    let cone = widened(quick_fit(first, count), rounding, 0.0);
    return Cone(cone.cone, cone.flags | select(0u, UNSETTLED, shortest <= longest * (NEGLIGIBLE * NEGLIGIBLE)));
}

// The twin of `reference::normal_cone_from_tangents` (Sederberg and Meyers).
fn from_tangents(s: vec4f, t: vec4f) -> vec4f {
    let a = sine(s.w);
    let b = sine(t.w);
    let across = cross(s.xyz, t.xyz);
    let cosine = abs(dot(s.xyz, t.xyz)) + CHORD_SLACK;
    let over_sine = min(inverseSqrt(dot(across, across) + TINY), 1e6);
    let tilt = over_sine * CHORD_SLACK;
    let reach = min(sqrt(a * a + 2.0 * a * b * cosine + b * b + TINY) * over_sine * (1.0 + 2.0 * tilt), 1.0);
    // The series is slow near 1, so halve the angle first: 2 sin²(θ/2) = sin²θ / (1 + cos θ).
    let least_cosine = sqrt(max(1.0 - CHORD_SLACK - reach * reach, TINY));
    return convex_or_any(across * over_sine, 2.0 * arcsine(reach * inverseSqrt(2.0 + 2.0 * least_cosine)) + 2.0 * tilt);
}
