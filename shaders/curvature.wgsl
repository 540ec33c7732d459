// Curvature at one point of a grid over a curve or patch, from the derivatives of the homogeneous form
// (Chen, Riesenfeld and Cohen). src/cpu/curvature.rs is its twin.

// A sample is unsettled if a value's estimated error is over this share of the greatest curvature plus
// the reciprocal of the net's size, which is about 1.
const CURVATURE_SETTLED = 1e-3;

// In the units of the scaled points.
struct Sample {
    point: vec3f,
    flags: u32,
    // The normal, or a curve's tangent.
    direction: vec3f,
    stamp: u32,
    // The principal curvatures, or a curve's curvature and torsion.
    values: vec4f,
}

@group(0) @binding(2) var<storage, read_write> samples: array<Sample>;

// The Bernstein polynomials in s and then in t, each with its first three derivatives.
var<private> basis: array<vec4f, M + N + 2>;

// Leibniz's rule, for a linear factor.
fn times(f: vec4f, value: f32, slope: f32) -> vec4f {
    return f * value + vec4f(0.0, f.x, 2.0 * f.y, 3.0 * f.z) * slope;
}

fn find_basis(first: i32, degree: i32, at: f32) {
    basis[first] = vec4f(1.0, 0.0, 0.0, 0.0);
    for (var level = 1; level < degree + 1; level++) {
        var carried = vec4f();
        for (var i = 0; i < level; i++) {
            let lower = basis[first + i];
            basis[first + i] = carried + times(lower, 1.0 - at, -1.0);
            carried = times(lower, at, 1.0);
        }
        basis[first + level] = carried;
    }
}

// The rational difference: a derivative of x, up to multiples of the lower ones.
fn rational(derivative: vec4f, p: vec4f) -> vec3f {
    return (derivative.xyz - p.xyz * (derivative.w / p.w)) / p.w;
}

// `noise` is about the error of a homogeneous point, over its weight.
fn on_curve(p: mat4x4f, noise: f32) -> Sample {
    let x1 = rational(p[1], p[0]);
    let x2 = rational(p[2], p[0]);
    let x3 = rational(p[3], p[0]);
    let speed = max(size_of(x1), 1e-6);
    let binormal = cross(x1, x2);
    let bend = max(size_of(binormal), 1e-9);
    let curvature = bend / (speed * speed * speed);
    let torsion = dot(binormal, x3) / (bend * bend);
    let turn = noise * f32(M) * (f32(M) * speed + size_of(x2)) / bend;
    let twist = (turn * size_of(x3) + noise * f32(M * M * M)) / bend;
    // Whether a curve is straight, and so has no torsion, is for f64 to say.
    let settled = (turn <= CURVATURE_SETTLED) & (twist <= CURVATURE_SETTLED * (abs(torsion) + curvature + 1.0));
    return Sample(p[0].xyz / p[0].w, select(UNSETTLED, 0u, settled), x1 / speed, params.stamp, vec4f(curvature, torsion, 0.0, 0.0));
}

fn on_surface(p: mat4x4f, pt: vec4f, pst: vec4f, ptt: vec4f, noise: f32) -> Sample {
    let xs = rational(p[1], p[0]);
    let xt = rational(pt, p[0]);
    let across = cross(xs, xt);
    let over_area = 1.0 / max(size_of(across), 1e-6);
    let normal = across * over_area;
    let xss = rational(p[2], p[0]);
    let xtt = rational(ptt, p[0]);
    let l = dot(xss, normal);
    let m = dot(rational(pst, p[0]), normal);
    let n = dot(xtt, normal);
    // The second form in the orthonormal frame that starts with x_s, so that nothing cancels at an umbilic.
    let e = max(dot(xs, xs), 1e-6);
    let shear = dot(xs, xt) / e;
    let a = l / e;
    let b = (m - l * shear) * over_area;
    let c = (n - (2.0 * m - l * shear) * shear) * e * over_area * over_area;
    let mean = 0.5 * (a + c);
    let spread = size_of(vec3f(0.5 * (a - c), b, 0.0) * 1e-9) * 1e9;

    // How far the normal may be turned, and what that and the second derivatives' errors do to a, b and c.
    let reach = (f32(M) * size_of(xt) + f32(N) * sqrt(e)) * over_area;
    let turn = noise * reach;
    let error = turn * (reach + (size_of(xss) * dot(xt, xt) + size_of(xtt) * e) * over_area * over_area);
    let settled = (turn <= 0.1 * CURVATURE_SETTLED) & (error <= CURVATURE_SETTLED * (abs(mean) + spread + 1.0));
    return Sample(p[0].xyz / p[0].w, select(UNSETTLED, 0u, settled), normal, params.stamp, vec4f(mean + spread, mean - spread, 0.0, 0.0));
}

@compute @workgroup_size(WORKGROUP)
fn whole(@builtin(global_invocation_id) id: vec3u) {
    let columns = select(params.grid, 1u, N == 0);
    let item = id.x / (params.grid * columns);
    if item < params.count {
        let index = id.x % (params.grid * columns);
        find_basis(0, M, f32(index / columns) / f32(params.grid - 1u));
        find_basis(M + 1, N, f32(index % columns) / f32(params.grid - 1u));

        // The homogeneous point with its first three derivatives in s, and those that involve t.
        var p = mat4x4f();
        var pt = vec4f();
        var pst = vec4f();
        var ptt = vec4f();
        var lightest = 1.0;
        for (var i = 0; i < M + 1; i++) {
            var row = mat3x4f();
            for (var j = 0; j < N + 1; j++) {
                let point = local_point(item, i * (N + 1) + j);
                let premultiplied = vec4f(point.xyz, 1.0) * max(point.w, LIGHTEST);
                let across = basis[M + 1 + j];
                row += mat3x4f(premultiplied * across.x, premultiplied * across.y, premultiplied * across.z);
                lightest = min(lightest, point.w);
            }
            let along = basis[i];
            p += mat4x4f(row[0] * along.x, row[0] * along.y, row[0] * along.z, row[0] * along.w);
            pt += row[1] * along.x;
            pst += row[1] * along.y;
            ptt += row[2] * along.x;
        }
        // Far from equal weights are left to f64, which also keeps every value here finite.
        let noise = select(1.0, 2.0 * U / p[0].w, lightest > 1e-2);
        p[0].w = max(p[0].w, 1e-2);
        if N == 0 {
            samples[id.x] = on_curve(p, noise);
        } else {
            samples[id.x] = on_surface(p, pt, pst, ptt, noise);
        }
    }
}
