// What every stage of drawing reads: the frame, and the scene's cells. Lengths are the scene's, in diagonals from its
// middle. This file is joined to the caller's fragment shader, so its names are reserved ones.
//
// An instance is one placement of a solid, or of a part's other faces, in six vectors:
//   0-2  the rows of its rigid frame, whose origin is the middle of its box
//   3    half the box's sides, and 1 if it is a solid
//   4    its part, its placement and its first cell
//   5    the place of its meshes, their number, and the ends of its edges' cells and of its faces'
// A mesh is one vector: its error, and the range of its clusters among those cells. The coarsest is first.
// A cell is a piece of a face or of an edge over [0, 1]², in four:
//   0    its centre in that frame, and its flags, with a net's degrees in their second and third bytes
//   1    bounds on the lengths of x_ss, x_st and x_tt, and how far from it a neighbour may end. A sweep's x_ss is
//        to be multiplied by its width.
//   2    a face's normal cone, with the sine of the half-angle; for an edge, three normals of a face beside it, and that face
//   3    the place of its shape and its colour; then a face's number and the place of its trims, or 0; or an edge's
//        second colour and the place of its second face
// A cluster of a mesh is laid out as a face's cell, with the number of its quads for a degree, and its radius and its
// height along its cone for bounds. Its shape has a word of four corners' numbers for each quad, and then those corners.

struct HodographFrame {
    clip: mat4x4f,
    // What is drawn is on their positive sides: four beside the view, the two ends of depth, and the section.
    planes: array<vec4f, 7>,
    // A point, or the direction toward the viewer.
    eye: vec4f,
    // Its product with a point is a pixel's width there.
    pixel: vec4f,
    light: vec3f,
    // In pixels: the error that is allowed, and half a line's width.
    error: f32,
    line: f32,
    // The diagonal in the model.
    size: f32,
    // 1 if each fragment is to have its own normal.
    is_exact: u32,
    instances: u32,
    // How many chunks, tiles and quads there is room for.
    room: vec4u,
}

@group(0) @binding(0) var<uniform> hodograph_frame: HodographFrame;
@group(0) @binding(1) var hodograph_vectors: texture_2d<u32>;

const HODOGRAPH_IS_NET = 32u;

// An array is a texture with rows of 2,048.
fn hodograph_texel(place: u32) -> vec2u {
    return vec2u(place & 2047u, place >> 11u);
}

fn hodograph_words(place: u32) -> vec4u {
    return textureLoad(hodograph_vectors, hodograph_texel(place), 0);
}

fn hodograph_floats(place: u32) -> vec4f {
    return bitcast<vec4f>(hodograph_words(place));
}

// A row vector times it is in the scene.
fn hodograph_placement(instance: u32) -> mat3x4f {
    return mat3x4f(hodograph_floats(instance), hodograph_floats(instance + 1u), hodograph_floats(instance + 2u));
}

// It is the way to the eye, or in an orthographic view a unit vector.
fn hodograph_to_eye(point: vec3f) -> vec3f {
    return hodograph_frame.eye.xyz - hodograph_frame.eye.w * point;
}

// A vector of any size, as a unit one.
fn hodograph_unit(vector: vec3f) -> vec3f {
    let size = max(max(abs(vector.x), abs(vector.y)), abs(vector.z));
    return normalize(select(vec3f(0.0, 0.0, 1.0), vector / size, size > 1e-36));
}

// The point of a net, about its cell's centre, and its two tangents. A polynomial is a blend of two of one degree less,
// whose difference is its derivative, and each of those is summed by Horner's rule.
fn hodograph_net(shape: u32, flags: u32, at: vec2f) -> mat3x3f {
    let m = (flags >> 8u) & 255u;
    let n = (flags >> 16u) & 255u;
    var before = mat2x4f();
    var early = mat2x4f();
    var late = mat2x4f();
    var along_s = 1.0;
    for (var i = 0u; i <= m; i++) {
        let row = shape + i * (n + 1u);
        var last = hodograph_floats(row);
        var low = last * f32(n == 0u);
        var high = low;
        var along_t = 1.0;
        for (var j = 1u; j <= n; j++) {
            let next = hodograph_floats(row + j);
            low = low * (1.0 - at.y) + last * along_t;
            high = high * (1.0 - at.y) + next * along_t;
            along_t *= at.y * f32(n - j) / f32(j);
            last = next;
        }
        let own = mat2x4f(low + at.y * (high - low), f32(n) * (high - low));
        if i > 0u {
            early = early * (1.0 - at.x) + before * along_s;
            late = late * (1.0 - at.x) + own * along_s;
            along_s *= at.x * f32(m - i) / f32(i);
        }
        before = own;
    }
    let sum = early + at.x * (late - early);
    let by_s = f32(m) * (late[0] - early[0]);
    let point = sum[0].xyz / sum[0].w;
    return mat3x3f(point, (by_s.xyz - point * by_s.w) / sum[0].w, (sum[1].xyz - point * sum[1].w) / sum[0].w);
}
