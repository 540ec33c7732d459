// Every bound, in the caller's units and the caller's buffer. There is no second chance in f64: an
// unsettled bound is merely wide, and one for unusable points is the widest there is.

const UNBOUNDED = 3.4028234e38;

struct PatchBounds {
    box_min: vec3f,
    flags: u32,
    box_max: vec3f,
    reserved: u32,
    tangent_cones: array<vec4f, 2>,
    normal_cone: vec4f,
    max_speed: vec4f,
}

@group(0) @binding(2) var<storage, read_write> results: array<PatchBounds>;

fn finish(item: u32) {
    let found = find_bounds();
    let valid = find_frame(item);
    let low = select(vec3f(-UNBOUNDED), frame.low, valid);
    let high = select(vec3f(UNBOUNDED), frame.high, valid);
    // The scale is a power of two, so its reciprocal is a matter of the exponent.
    let unit = bitcast<f32>((254u << 23u) - bitcast<u32>(frame.scale));
    let max_speed = select(vec2f(UNBOUNDED), found.max_speed * unit, is_usable());
    results[item] = PatchBounds(low, found.flags, high, 0u, found.tangent_cones, found.normal_cone, vec4f(max_speed, 0.0, 0.0));
}
