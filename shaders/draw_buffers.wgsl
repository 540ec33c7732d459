// What `hodograph render` keeps of each pixel. It is a caller's shader like any other.

struct Sight {
    // The normal, and how far the point is toward the eye from the scene's middle, which keeps more digits than its distance.
    @location(0) place: vec4f,
    @location(1) names: vec4u,
}

@fragment
fn sight(fragment: HodographFragment) -> Sight {
    let surface = hodograph_surface(fragment);
    return Sight(vec4f(surface.normal, dot(surface.point, surface.to_eye)), vec4u(surface.part, surface.face, surface.instance, 1u));
}
