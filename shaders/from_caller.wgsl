// Control points in the caller's buffer, patch by patch: Cartesian coordinates and a weight. This
// does in f32 what the host's packing does in f64.

struct Frame {
    low: vec3f,
    high: vec3f,
    origin: vec3f,
    // Powers of two.
    scale: f32,
    weight_scale: f32,
    // Whether every coordinate is finite and below 2^50, and every weight positive and normal.
    valid: bool,
}

var<private> frame: Frame;

fn given_point(item: u32, index: i32) -> vec4f {
    let given = points[item * POINT_COUNT + u32(index)];
    return vec4f(given.xyz, select(given.w, 1.0, POLYNOMIAL));
}

fn local_point(item: u32, index: i32) -> vec4f {
    let given = given_point(item, index);
    // Passing through an integer keeps the compiler from multiplying out the difference.
    let moved = bitcast<vec3f>(bitcast<vec3u>(given.xyz - frame.origin) ^ vec3u(params.zero));
    return select(vec4f(0.0, 0.0, 0.0, 1.0), vec4f(moved * frame.scale, given.w * frame.weight_scale), frame.valid);
}

// The power of two that brings `size` into [0.5, 1), for sizes from 2^-60 to 2^126.
fn unit_scale(size: f32) -> f32 {
    return bitcast<f32>((253u - clamp(bitcast<u32>(size) >> 23u, 67u, 252u)) << 23u);
}

// Sets `frame`, and says whether the points are usable.
fn find_frame(item: u32) -> bool {
    var low = given_point(item, 0);
    var high = low;
    var valid = true;
    for (var index = 0; index < POINT_COUNT; index++) {
        let given = given_point(item, index);
        // Floats may be assumed not to be NaN, so this looks at the bits.
        let exponents = bitcast<vec4u>(given) >> vec4u(23u);
        valid = valid & all((exponents.xyz & vec3u(255u)) < vec3u(177u)) & (exponents.w - 1u < 252u);
        low = min(low, given);
        high = max(high, given);
    }
    let extent = high.xyz - low.xyz;
    let scale = unit_scale(max(extent.x, max(extent.y, extent.z)));

    // At a pole the origin is the pole itself, where sizes and hence errors vanish.
    var origin = 0.5 * (low.xyz + high.xyz);
    var shortest = POLE_LEG * POLE_LEG;
    for (var a = 0; a < 2; a++) {
        for (var b = 0; b < DIMENSION; b++) {
            let at = a * M * (N + 1) + b * N;
            let corner = given_point(item, at).xyz;
            for (var along = 0; along < DIMENSION; along++) {
                let next = at + select((1 - 2 * a) * (N + 1), 1 - 2 * b, along == 1);
                let leg = (given_point(item, next).xyz - corner) * scale;
                origin = select(origin, corner, dot(leg, leg) < shortest);
                shortest = min(shortest, dot(leg, leg));
            }
        }
    }
    // The corners allow for subnormals that were flushed.
    frame = Frame(low.xyz - 2e-38, high.xyz + 2e-38, origin, scale, unit_scale(high.w), valid);
    return valid;
}
