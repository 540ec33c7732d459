// What every kernel uses. The host puts the constants of one kernel in front: the degrees M and N
// (N is 0 for curves), POLYNOMIAL, the WANT_ flags, and where each net starts among the cells.
// docs/guarantee.md derives every rounding allowance in these files.

struct Params {
    // How many curves or patches there are.
    count: u32,
    // Comes back with each result, so that stale or empty memory is never taken for one.
    stamp: u32,
    // Samples along each parameter, for curvature.
    grid: u32,
    // Always 0, which the compiler cannot know.
    zero: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// The bits of floats, so that a NaN in a caller's buffer can be seen before it is one.
@group(0) @binding(1) var<storage, read> points: array<vec4u>;

const WORKGROUP = 64u;
const POINT_COUNT = (M + 1) * (N + 1);
const DIMENSION = select(2, 1, N == 0);

const PI = 3.1415927;
// Just below π/2.
const RIGHT_ANGLE = 1.5707962;

// The relative error of one operation. WGSL may round either way, so it is a whole ulp.
const U = 1.1920929e-7;
// Covers second-order terms, and the rounding of an error bound itself.
const MARGIN = 1.001;
// Covers flushed subnormals, in a net and in the square of a length.
const UNDERFLOW = 1e-15;
// Added to a squared length, so that zero has a finite reciprocal root.
const TINY = 1e-36;
// A scaled weight below this leaves f32 nothing to work with.
const LIGHTEST = 1e-6;

const DEGENERATE = 1u;
const UNSETTLED = 2u;

fn normalized(v: vec3f) -> vec3f {
    return v * inverseSqrt(dot(v, v) + TINY);
}

// The length, or a little more. Unlike `length` it never takes the root of zero.
fn size_of(v: vec3f) -> f32 {
    return sqrt(dot(v, v) + TINY);
}
