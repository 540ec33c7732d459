// The shading that comes with the library. `src/render/light.rs` is its twin.

// A light above the viewer's left shoulder, one at the eye, and a faint gloss. A line is dark, and a cut flat and red.
fn hodograph_lit(surface: HodographSurface) -> vec3f {
    let normal = select(surface.normal, -surface.normal, dot(surface.normal, surface.to_eye) < 0.0);
    let key = max(dot(normal, hodograph_frame.light), 0.0);
    var gloss = max(dot(normal, normalize(hodograph_frame.light + surface.to_eye)), 0.0);
    gloss *= gloss * gloss * gloss;
    gloss *= gloss * gloss * gloss;
    // Black paint still shows its shape.
    let lit = (0.03 + 0.95 * surface.color.rgb) * (0.14 + 0.56 * key + 0.3 * dot(normal, surface.to_eye)) + 0.08 * gloss * gloss;
    let cut = surface.color.rgb * vec3f(0.55, 0.22, 0.16) + vec3f(0.08, 0.01, 0.0);
    return select(select(lit, 0.04 * surface.color.rgb, surface.is_line), cut, surface.is_cut);
}

@fragment
fn hodograph_linear(fragment: HodographFragment) -> @location(0) vec4f {
    return vec4f(hodograph_lit(hodograph_surface(fragment)), 1.0);
}

@fragment
fn hodograph_encoded(fragment: HodographFragment) -> @location(0) vec4f {
    let linear = hodograph_lit(hodograph_surface(fragment));
    return vec4f(select(1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055, 12.92 * linear, linear < vec3f(0.0031308)), 1.0);
}

@fragment
fn hodograph_picked(fragment: HodographFragment) -> @location(0) vec4u {
    let surface = hodograph_surface(fragment);
    return vec4u(surface.part, surface.face, surface.instance, 1u);
}
