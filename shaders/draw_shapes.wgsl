// What planning and the vertices share: the points of a cell, the tiles, and how the error is shared out.

const INSTANCE_SIZE = 6u;
const CELL_SIZE = 4u;
const LISTS = 6u;
const QUADS_AN_INSTANCE = 256u;

// A cell's flags. The four lowest say which of its borders are drawn: where s is 0 and 1, and then where t is.
const IS_EDGE = 16u;
const BESIDE_PLANES = 64u;
const IS_SEAM = 128u;
const IS_CLUSTER = 0x1000000u;

// A strip is as wide as the errors that it seals, and its corners reach √2 times as far. So these shares of the pixel
// error keep a strip within all of it: 0.41 (1 + √2) on a border, and 0.17 + √2 (0.17 + 0.41) on an edge.
const FOR_FACES = 0.41;
const FOR_EDGES = 0.17;

// What rounding may move a point by, from a cell's numbers to the screen: some five roundings of half a diagonal.
const ROUNDING = 1.5e-7;

// A rasteriser moves each corner to its grid, by at most so many pixels.
const SNAP = 0.03125;

// A window of a cell at one placement, with a grid of quads. A strip follows for each border that is drawn.
struct Tile {
    low: vec2f,
    size: vec2f,
    instance: u32,
    cell: u32,
    // The grid's steps along s and along t in 14 bits each, and then the borders.
    grid: u32,
    // Its first quad in its list, over a bit that says that an edge needs no sealing, and three for that list.
    first: u32,
}

struct Jet {
    point: vec3f,
    s: vec3f,
    t: vec3f,
    // On a sweep: its distance from the axis over that in the middle, and a vector along the normal.
    width: f32,
    normal: vec3f,
}

// sin(a x) / a and (1 - cos(a x)) / a², for a x up to a right angle. The built-in functions have too few digits.
fn arc(angle: vec2f, x: vec2f) -> mat2x2f {
    let y = angle * angle * x * x;
    let sine = 1.0 - y / 6.0 * (1.0 - y / 20.0 * (1.0 - y / 42.0 * (1.0 - y / 72.0 * (1.0 - y / 110.0 * (1.0 - y / 156.0)))));
    let versine = 1.0 - y / 12.0 * (1.0 - y / 30.0 * (1.0 - y / 56.0 * (1.0 - y / 90.0 * (1.0 - y / 132.0))));
    return mat2x2f(x * sine, 0.5 * x * x * versine);
}

// A sweep turns an arc about an axis. Its four vectors are the first two derivatives round the axis and then along the
// arc, in the middle. With them come each half-angle, and the two derivatives of the width.
fn load_sweep(shape: u32, flags: u32) -> mat4x4f {
    if (flags & HODOGRAPH_IS_NET) != 0u {
        return mat4x4f();
    }
    return mat4x4f(hodograph_floats(shape), hodograph_floats(shape + 1u), hodograph_floats(shape + 2u), hodograph_floats(shape + 3u));
}

// About the cell's centre.
fn jet_of(shape: u32, flags: u32, sweep: mat4x4f, at: vec2f) -> Jet {
    if (flags & HODOGRAPH_IS_NET) != 0u {
        let net = hodograph_net(shape, flags, at);
        return Jet(net[0], net[1], net[2], 1.0, cross(hodograph_unit(net[1]), hodograph_unit(net[2])));
    }
    let angles = vec2f(sweep[0].w, sweep[2].w);
    let turn = arc(angles, 2.0 * at - 1.0);
    let cosines = 1.0 - angles * angles * turn[1];
    let width = 1.0 + turn[0].y * sweep[1].w + turn[1].y * sweep[3].w;
    let around = turn[0].x * sweep[0].xyz + turn[1].x * sweep[1].xyz;
    let s = cosines.x * sweep[0].xyz + turn[0].x * sweep[1].xyz;
    let t = cosines.y * sweep[2].xyz + turn[0].y * sweep[3].xyz + (cosines.y * sweep[1].w + turn[0].y * sweep[3].w) * around;
    let point = turn[0].y * sweep[2].xyz + turn[1].y * sweep[3].xyz + width * around;
    // Times the width, a cone's normal is linear in the point, as a cylinder's and a sphere's are.
    let normal = cross(hodograph_unit(s), hodograph_unit(t)) * select(1.0, max(width, 1e-6), angles.y == 0.0);
    return Jet(point, 2.0 * width * s, 2.0 * t, width, normal);
}

// The least value of a plane's equation on an instance's box, and the greatest.
fn range_on_box(plane: vec4f, placement: mat3x4f, half: vec3f) -> vec2f {
    let local = placement * plane.xyz;
    return local.w + plane.w + vec2f(-1.0, 1.0) * (dot(abs(local.xyz), half) + 8.0 * ROUNDING);
}

// Whether only the outside of an instance can be seen: it is a solid, which neither end of depth nor the section cuts.
fn is_closed(placement: mat3x4f, box: vec4f) -> bool {
    let planes = &hodograph_frame.planes;
    let ends = min(range_on_box((*planes)[4], placement, box.xyz).x, range_on_box((*planes)[5], placement, box.xyz).x);
    return box.w > 0.0 && min(ends, range_on_box((*planes)[6], placement, box.xyz).x) > 0.0;
}
