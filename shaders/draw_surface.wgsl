// From a fragment of a quad to the point of a trimmed face. `src/scene/drawn/trims.rs` explains the grids.

@group(0) @binding(5) var<storage, read> hodograph_trims: array<u32>;

// A point is looked up this far inside its cell.
const HODOGRAPH_RIM = 0x1p-22;

// A net's normal is taken this far inside it, where that of a pole has digits.
const HODOGRAPH_OFF_POLE = 0x1p-12;

struct HodographSurface {
    // In the model's lengths, from the middle of the scene's extent.
    point: vec3f,
    // Unit vectors: the outward normal, whichever side is seen, and the way to the eye.
    normal: vec3f,
    to_eye: vec3f,
    // Linear red, green and blue, and the opacity.
    color: vec4f,
    // Places in Model::parts, Body::faces and Part::placements.
    part: u32,
    face: u32,
    instance: u32,
    // Whether it is of an edge's line, and whether it is the inside of a solid, seen through the section.
    is_line: bool,
    is_cut: bool,
}

// Whether the point `given` of a cell is on its face. The cell's trims start at `first`.
fn hodograph_is_inside(first: u32, given: vec2f) -> bool {
    let at = clamp(given, vec2f(HODOGRAPH_RIM), vec2f(1.0 - HODOGRAPH_RIM));
    var word = 1u;
    if first != 0u {
        word = hodograph_trims[first];
    }
    var within = at;
    while (word & 3u) == 3u {
        let power = (word >> 2u) & 7u;
        within *= f32(1u << power);
        let square = vec2u(within);
        within -= vec2f(square);
        word = hodograph_trims[first + 2u + (word >> 5u) + (square.x << power) + square.y];
    }
    var is_inside = word == 1u;
    while (word & 3u) == 2u {
        let list = first + 2u + (word >> 5u);
        let arcs = hodograph_trims[first + 1u];
        let head = hodograph_trims[list];
        is_inside = (head & 1u) == 1u;
        for (var k = 1u; k <= head >> 1u; k++) {
            let entry = hodograph_trims[list + k];
            let start = hodograph_floats(arcs + (entry >> 2u));
            let end = hodograph_floats(arcs + (entry >> 2u) + 1u).xy;
            let is_after = vec2(start.x <= at.x, end.x <= at.x);
            // The root of a monotone quadratic, in the form that does not cancel.
            let shares = (vec2f(at.x, start.z) - start.x) / select(1.0, end.x - start.x, is_after.x != is_after.y);
            let t = shares.x / max(shares.y + sqrt(max(shares.y * shares.y + (1.0 - 2.0 * shares.y) * shares.x, 0.0)), 1e-30);
            let height = start.y + t * (2.0 * (start.w - start.y) + t * ((end.y - start.w) - (start.w - start.y)));
            let steps = (is_after.x && (entry & 1u) != 0u) != (is_after.y && (entry & 2u) != 0u);
            is_inside = is_inside != (steps != (is_after.x != is_after.y && at.y < height));
        }
        word = 0u;
    }
    return is_inside;
}

// Discards the fragment unless it is on a face, and on the side of the section that is kept.
fn hodograph_surface(fragment: HodographFragment) -> HodographSurface {
    let flags = fragment.marks.x;
    let at = vec2f(0.5 + fragment.chart.x / max(fragment.chart.z, 1e-30), fragment.chart.y);
    if dot(hodograph_frame.planes[6], vec4f(fragment.point, 1.0)) < 0.0 {
        discard;
    }
    var normal = fragment.normal;
    if !HODOGRAPH_EDGES {
        if !hodograph_is_inside(fragment.marks.w, at) {
            discard;
        }
        if (flags & HODOGRAPH_IS_NET) != 0u {
            let net = hodograph_net(fragment.marks.z, flags, clamp(at, vec2f(HODOGRAPH_OFF_POLE), vec2f(1.0 - HODOGRAPH_OFF_POLE)));
            normal = vec4f(cross(hodograph_unit(net[1]), hodograph_unit(net[2])), 0.0) * hodograph_placement(fragment.marks.y);
        }
    }
    normal = hodograph_unit(normal);
    let to_eye = hodograph_unit(hodograph_to_eye(fragment.point));
    let encoded = unpack4x8unorm(fragment.names.w);
    // The curve of sRGB, to within half a step of eight bits.
    let linear = encoded.rgb * (0.0125 + encoded.rgb * (0.6822 + encoded.rgb * 0.3053));
    return HodographSurface(
        fragment.point * hodograph_frame.size,
        normal,
        to_eye,
        vec4f(linear, encoded.a),
        fragment.names.x,
        fragment.names.y,
        fragment.names.z,
        (flags & HODOGRAPH_IS_LINE) != 0u,
        (flags & HODOGRAPH_IS_CUT_OPEN) != 0u && dot(normal, to_eye) < 0.0,
    );
}
