// From a fragment of a quad to the point of a trimmed face.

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

// Discards the fragment unless it is on a face, and on the side of the section that is kept.
fn hodograph_surface(fragment: HodographFragment) -> HodographSurface {
    let flags = fragment.marks.x;
    let point = fragment.origin + fragment.point;
    let at = vec2f(0.5 + fragment.chart.x / max(fragment.chart.z, 1e-30), fragment.chart.y);
    if fragment.chart.w < 0.0 {
        discard;
    }
    var normal = fragment.normal;
    if HODOGRAPH_IS_TRIMMED {
        let word = hodograph_square(fragment.marks.w, at, 0.0);
        if word == 0u || (word != 1u && !hodograph_listed(fragment.marks.w, word, at, vec2f()).x) {
            discard;
        }
    }
    if HODOGRAPH_OF_NETS && hodograph_frame.is_exact == 1u {
        let net = hodograph_net(fragment.marks.z, flags, clamp(at, vec2f(HODOGRAPH_OFF_POLE), vec2f(1.0 - HODOGRAPH_OFF_POLE)));
        normal = vec4f(cross(hodograph_unit(net[1]), hodograph_unit(net[2])), 0.0) * hodograph_placement(fragment.marks.y);
    }
    normal = hodograph_unit(normal);
    let to_eye = hodograph_unit(hodograph_to_eye(point));
    let encoded = unpack4x8unorm(fragment.names.w);
    // The curve of sRGB, to within half a step of eight bits.
    let linear = encoded.rgb * (0.0125 + encoded.rgb * (0.6822 + encoded.rgb * 0.3053));
    return HodographSurface(
        point * hodograph_frame.size,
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
