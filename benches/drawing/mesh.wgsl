// A fixed mesh, with the lighting of `shaders/draw_light.wgsl`.

struct View {
    clip: mat4x4f,
    eye: vec4f,
}

@group(0) @binding(0) var<uniform> view: View;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
}

@vertex
fn corner(
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    @location(2) x: vec4f,
    @location(3) y: vec4f,
    @location(4) z: vec4f,
    @location(5) origin: vec4f,
) -> Corner {
    let placement = mat4x4f(x, y, z, origin);
    let placed = placement * vec4f(point, 1.0);
    return Corner(view.clip * placed, placed.xyz, (placement * vec4f(normal, 0.0)).xyz);
}

@fragment
fn shade(corner: Corner) -> @location(0) vec4f {
    let light = vec3f(0.0, -0.6, 0.8);
    let to_eye = normalize(view.eye.xyz - corner.point);
    let normal = faceForward(normalize(corner.normal), -to_eye, corner.normal);
    var gloss = max(dot(normal, normalize(light + to_eye)), 0.0);
    gloss *= gloss * gloss * gloss;
    gloss *= gloss * gloss * gloss;
    return vec4f(vec3f(0.45, 0.5, 0.59) * (0.14 + 0.56 * max(dot(normal, light), 0.0) + 0.3 * dot(normal, to_eye)) + 0.08 * gloss * gloss, 1.0);
}
