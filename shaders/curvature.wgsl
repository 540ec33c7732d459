// Curvature at one point of a grid over a curve or patch, from the derivatives of the homogeneous form
// (Chen, Riesenfeld and Cohen). src/cpu/curvature.rs is its twin.

// A sample is unsettled if a value's estimated error is over this share of the greatest curvature there, or of
// the torsion, plus the absolute part. docs/guarantee.md derives the estimates.
const CURVATURE_RELATIVE = 1e-3;
const CURVATURE_ABSOLUTE = 1e-15;

// In the units of the scaled points.
struct Sample {
    point: vec3f,
    flags: u32,
    // The normal, or a curve's tangent.
    direction: vec3f,
    stamp: u32,
    // The principal curvatures, or a curve's curvature and torsion.
    values: vec2f,
    errors: vec2f,
    principal_normal: vec3f,
    reserved: u32,
}

@group(0) @binding(2) var<storage, read_write> samples: array<Sample>;

// The Bernstein polynomials in s and then in t, each with its first three derivatives.
var<private> basis: array<vec4f, MOST_A + MOST_B + 2>;

// Leibniz's rule, for a linear factor.
fn times(f: vec4f, value: f32, slope: f32) -> vec4f {
    return f * value + vec4f(0.0, f.x, 2.0 * f.y, 3.0 * f.z) * slope;
}

// The twin of `bernstein::basis_by`.
fn find_basis(first: i32, degree: i32, step: u32) {
    // 1 - at would lose digits near the end.
    let at = f32(step) / f32(params.grid - 1u);
    let rest = f32(params.grid - 1u - step) / f32(params.grid - 1u);
    basis[first] = vec4f(1.0, 0.0, 0.0, 0.0);
    for (var level = 1; level < degree + 1; level++) {
        var carried = vec4f();
        for (var i = 0; i < level; i++) {
            let lower = basis[first + i];
            basis[first + i] = carried + times(lower, rest, -1.0);
            carried = times(lower, at, 1.0);
        }
        basis[first + level] = carried;
    }
}

// The rational difference: a derivative of x, up to multiples of the lower ones.
fn rational(derivative: vec4f, p: vec4f) -> vec3f {
    return (derivative.xyz - p.xyz * (derivative.w / p.w)) / p.w;
}

// A value whose sign is in doubt is zero. Each is then in error by what it was, too.
fn or_zero(values: vec2f, errors: vec2f) -> vec4f {
    let dropped = select(vec2f(), values, abs(values) <= errors);
    return vec4f(values - dropped, errors + abs(dropped));
}

// `noise` is about the error of a homogeneous point over its weight, as a share of `extent`, the greatest size of
// each coordinate.
fn on_curve(p: mat4x4f, noise: f32, extent: vec3f) -> Sample {
    let x1 = rational(p[1], p[0]);
    let x2 = rational(p[2], p[0]);
    let x3 = rational(p[3], p[0]);
    let speed = max(size_of(x1), 1e-3);
    let binormal = cross(x1, x2);
    let bend = max(size_of(binormal), 1e-9);
    let curvature = bend / (speed * speed * speed);
    let torsion = dot(binormal, x3) / (bend * bend);

    let gains = noise * vec3f(f32(2 * M), f32(4 * M * (M - 1)), f32(8 * M * (M - 1) * (M - 2)));
    let lever = gains.x * abs(x2) + gains.y * abs(x1);
    let binormal_error = extent.yzx * lever.zxy + extent.zxy * lever.yzx;
    let turn = min(size_of(binormal_error) / bend + 3.0 * gains.x * size_of(extent) / speed, 1.0);
    let twist = (dot(binormal_error, abs(x3)) + gains.z * dot(abs(binormal), extent) + 1e-35) / (bend * bend);
    let found = or_zero(vec2f(curvature, torsion), vec2f(curvature * turn, twist + 2.0 * abs(torsion) * turn));
    // Whether a curve is straight, and so has no torsion, is for f64 to say.
    let regular = (speed > 1e-3) & (bend > 1e-9) & (curvature > 1e-9);
    let settled = regular & all(found.zw <= CURVATURE_RELATIVE * abs(found.xy) + CURVATURE_ABSOLUTE) & (turn <= CURVATURE_RELATIVE);
    let tangent = x1 / speed;
    return Sample(p[0].xyz / p[0].w, select(UNSETTLED, 0u, settled), tangent, params.stamp, found.xy, found.zw, cross(binormal / bend, tangent), 0u);
}

fn on_surface(p: mat4x4f, pt: vec4f, pst: vec4f, ptt: vec4f, noise: f32, extent: vec3f) -> Sample {
    let xs = rational(p[1], p[0]);
    let xt = rational(pt, p[0]);
    let across = cross(xs, xt);
    let over_area = 1.0 / max(size_of(across), 1e-6);
    let normal = across * over_area;
    let xss = rational(p[2], p[0]);
    let xst = rational(pst, p[0]);
    let xtt = rational(ptt, p[0]);
    let l = dot(xss, normal);
    let m = dot(xst, normal);
    let n = dot(xtt, normal);
    // The second form in the orthonormal frame that starts with x_s, so that nothing cancels at an umbilic.
    let e = max(dot(xs, xs), 1e-6);
    let shear = dot(xs, xt) / e;
    let a = l / e;
    let b = (m - l * shear) * over_area;
    let c = (n - (2.0 * m - l * shear) * shear) * e * over_area * over_area;
    let mean = 0.5 * (a + c);
    let half_axes = vec3f(0.5 * (a - c), b, 0.0);
    let larger = max(max(abs(half_axes.x), abs(b)), 1e-19);
    let spread = size_of(half_axes / larger) * larger;
    let greatest = abs(mean) + spread;

    // The gradients of s and t turn errors in the derivatives into errors in the surface. Only those along the
    // normal change the second form, directly or by turning the normal. The others change the first.
    let gradients = vec2f(size_of(xt), sqrt(e)) * over_area;
    let reach = dot(gradients, vec2f(f32(2 * M), f32(2 * N)));
    let gains = vec3f(f32(4 * M * (M - 1)), f32(4 * M * N), f32(4 * N * (N - 1)));
    let terms = gains + vec3f(size_of(xss), size_of(xst), size_of(xtt)) * min(reach, 1e4);
    let stretch = min(noise * reach * size_of(extent), 1.0);
    let lift = noise * dot(extent, abs(normal));
    let error = lift * dot(terms, gradients.xxy * gradients.xyy * vec3f(1.0, 2.0, 1.0)) + 2.0 * stretch * greatest + 1e-19;
    let found = or_zero(vec2f(mean + spread, mean - spread), vec2f(error));
    let worst = max(found.z, found.w);
    let regular = (e > 1e-6) & (over_area < 1e5) & (stretch <= 0.25 * CURVATURE_RELATIVE);
    let settled = regular & (worst <= CURVATURE_RELATIVE * max(found.x, -found.y) + CURVATURE_ABSOLUTE);
    return Sample(p[0].xyz / p[0].w, select(UNSETTLED, 0u, settled), normal, params.stamp, found.xy, vec2f(worst), vec3f(), 0u);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    read_shape();
    let columns = select(params.grid, 1u, N == 0);
    let item = id.x / (params.grid * columns);
    if item < params.count {
        let index = id.x % (params.grid * columns);
        find_basis(0, M, index / columns);
        find_basis(M + 1, N, index % columns);

        // The homogeneous point with its first three derivatives in s, and those that involve t.
        var p = mat4x4f();
        var pt = vec4f();
        var pst = vec4f();
        var ptt = vec4f();
        var lightest = 1.0;
        var most = vec4f();
        for (var i = 0; i < M + 1; i++) {
            var row = mat3x4f();
            for (var j = 0; j < N + 1; j++) {
                let point = local_point(item, i * (N + 1) + j);
                let premultiplied = vec4f(point.xyz, 1.0) * max(point.w, LIGHTEST);
                let across = basis[M + 1 + j];
                row += mat3x4f(premultiplied * across.x, premultiplied * across.y, premultiplied * across.z);
                lightest = min(lightest, point.w);
                most = max(most, abs(point));
            }
            let along = basis[i];
            p += mat4x4f(row[0] * along.x, row[0] * along.y, row[0] * along.z, row[0] * along.w);
            pt += row[1] * along.x;
            pst += row[1] * along.y;
            ptt += row[2] * along.x;
        }
        // Far from equal weights are left to f64, which also keeps every value here finite.
        let noise = select(1.0, (1.25 + 0.125 * f32(M + N)) * U * most.w / max(p[0].w, 1e-2), lightest > 1e-2);
        p[0].w = max(p[0].w, 1e-2);
        if N == 0 {
            samples[id.x] = on_curve(p, noise, most.xyz);
        } else {
            samples[id.x] = on_surface(p, pt, pst, ptt, noise, most.xyz);
        }
    }
}
