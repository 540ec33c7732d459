// The stage that bounds how far a curve or patch is from the triangles of a grid. src/cpu/flatness.rs is its twin,
// with the reasons. One invocation takes a whole net, which has at most 16 points.

@group(0) @binding(2) var<storage, read_write> vectors: array<vec4u>;

// The premultiplied points with their weights, and their greatest distance from the origin.
var<private> net: array<vec4f, 16>;
var<private> radius: f32;
// The most that any term has been raised for rounding.
var<private> rounding: f32;

var<private> halves: array<f32, 48>;
var<private> hodograph: array<vec4f, 49>;
var<private> squares: array<f32, 49>;
var<private> twists: array<vec4f, 22>;

// More than any term of a sag, or of the twist, passes through.
const SAG_ROUNDINGS = 40.0;
const TWIST_ROUNDINGS = 80.0;

// It writes the Cartesian form with the separability, and the homogeneous form with the rounding, to the two cells
// before the item's last.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    read_shape();
    if id.x < params.count {
        var forms: array<vec4f, 2>;
        if POLYNOMIAL {
            forms = polynomial_forms(id.x);
        } else {
            forms = rational_forms(id.x);
        }
        let last = (id.x + 1u) * params.stride - 1u;
        vectors[last - 2u] = bitcast<vec4u>(forms[0]);
        vectors[last - 1u] = bitcast<vec4u>(forms[1]);
        vectors[last] = vec4u(signed(vectors[last].xy, 0u), 0u, 0u);
    }
}

fn polynomial_forms(item: u32) -> array<vec4f, 2> {
    var most = vec3f();
    var longest = 0.0;
    for (var i = 0; i < M + 1; i++) {
        for (var j = 0; j < N + 1; j++) {
            if i < M {
                let leg = local_leg(item, false, i, j);
                longest = max(longest, dot(leg, leg));
                if i + 1 < M {
                    most.x = max(most.x, size_of(leg - local_leg(item, false, i + 1, j)));
                }
                if j < N {
                    most.y = max(most.y, size_of(leg - local_leg(item, false, i, j + 1)));
                }
            }
            if j + 1 < N {
                let leg = local_leg(item, true, i, j);
                longest = max(longest, dot(leg, leg));
                most.z = max(most.z, size_of(leg - local_leg(item, true, i, j + 1)));
            }
        }
    }
    // Each of two legs was rounded once, and the second is no longer than the first and their difference.
    let error = 2.0 * U * sqrt(longest + TINY) + UNDERFLOW;
    let factors = vec3f(f32(M * (M - 1)), f32(2 * M * N), f32(N * (N - 1))) * (MARGIN / 8.0);
    let form = (most + error) * factors;
    return array(vec4f(form, 1.0), vec4f(form, error * max(factors.x, max(factors.y, factors.z))));
}

fn rational_forms(item: u32) -> array<vec4f, 2> {
    var lightest = 1.0;
    for (var index = 0; index < (M + 1) * (N + 1); index++) {
        let given = local_point(item, index);
        lightest = min(lightest, given.w);
        radius = max(radius, size_of(given.xyz) * MARGIN);
        net[index] = vec4f(given.xyz, 1.0) * max(given.w, LIGHTEST);
    }
    var cartesian = vec4f(0.0, 0.0, 0.0, 1.0);
    if M > 1 {
        cartesian.x = sag(M, N, N + 1, 1);
    }
    if N > 1 {
        cartesian.z = sag(N, M, 1, N + 1);
    }
    if N > 0 {
        cartesian.w = separability();
        cartesian.y = twist() * (0.5 * MARGIN / (1.0 + cartesian.w));
    }
    // Weights that are far apart are left to the host: their cubes would be flushed.
    return array(cartesian, vec4f(homogeneous_form(item, vec3f(), radius), select(1e30, rounding, lightest >= 1e-3)));
}

// Along the parameter of degree m, in which points are `step` apart. In the other they are `other_step` apart.
fn sag(m: i32, n: i32, step: i32, other_step: i32) -> f32 {
    for (var j = 0; j < n + 1; j++) {
        for (var i = 0; i < m + 1; i++) {
            halves[j * (2 * m + 1) + 2 * i] = net[i * step + j * other_step].w * binomial(n, j);
        }
        // The twin of `bernstein::halves`, in place, with the weights spread over the even cells.
        for (var level = 1; level < m + 1; level++) {
            for (var k = 0; k < m + 1 - level; k++) {
                let at = j * (2 * m + 1) + level + 2 * k;
                halves[at] = 0.5 * (halves[at - 1] + halves[at + 1]);
            }
        }
    }
    var most = vec2f();
    for (var l = 0; l < 2 * n + 1; l++) {
        for (var k = 0; k < m + 1; k++) {
            // A squared length, and the products of weights that its terms have.
            var top = vec2f();
            for (var i = 0; i < m - 1; i++) {
                var sum = vec4f();
                for (var j = max(0, l - n); j < min(l, n) + 1; j++) {
                    let point = net[k * step + j * other_step] * binomial(n, j);
                    let at = i * step + (l - j) * other_step;
                    let bend = (net[at] - 2.0 * net[at + step] + net[at + 2 * step]) * binomial(n, l - j);
                    let weights = (net[at].w + 2.0 * net[at + step].w + net[at + 2 * step].w) * binomial(n, l - j);
                    sum += vec4f(point.w * bend.xyz - bend.w * point.xyz, point.w * weights);
                }
                top = max(top, vec2f(dot(sum.xyz, sum.xyz), sum.w));
            }
            var bottom = 1e30;
            for (var r = 0; r < 2 * m + 1; r++) {
                var sum = 0.0;
                for (var j = max(0, l - n); j < min(l, n) + 1; j++) {
                    sum += net[k * step + j * other_step].w * binomial(n, j) * halves[(l - j) * (2 * m + 1) + r];
                }
                bottom = min(bottom, sum);
            }
            most = max(most, vec2f(sqrt(top.x + TINY), top.y) / bottom);
        }
    }
    let factor = f32(m * (m - 1)) * (MARGIN / 8.0);
    let error = (2.0 * SAG_ROUNDINGS * U * radius * most.y + 1e-9) * factor;
    rounding = max(rounding, error);
    return most.x * factor + error;
}

fn scaled(i: i32, j: i32) -> vec4f {
    return net[i * (N + 1) + j] * (binomial(M, i) * binomial(N, j));
}

fn separability() -> f32 {
    var range = vec2f(1.0);
    for (var i = 1; i < M + 1; i++) {
        for (var j = 1; j < N + 1; j++) {
            let ratio = net[i * (N + 1) + j].w * net[0].w / (net[i * (N + 1)].w * net[j].w);
            range = vec2f(min(range.x, ratio), max(range.y, ratio));
        }
    }
    return range.x / range.y * (1.0 - 32.0 * U);
}

// The hodograph H along s, raised to the degree of W². Beside each vector runs the sum of its terms' weights.
fn find_hodograph() {
    let width = 2 * N + 1;
    for (var i = 0; i < M + 1; i++) {
        for (var later = i; later < M + 1; later++) {
            for (var j = 0; j < N + 1; j++) {
                for (var other = 0; other < N + 1; other++) {
                    let a = scaled(i, j);
                    let b = scaled(later, other);
                    squares[(i + later) * width + j + other] += a.w * b.w * f32(select(2, 1, i == later));
                    if later > i {
                        hodograph[(i + later - 1) * width + j + other] += vec4f(a.w * b.xyz - b.w * a.xyz, a.w * b.w) * f32(later - i);
                    }
                }
            }
        }
    }
    for (var times = 0; times < 2; times++) {
        for (var back = 1; back < 2 * M * width + 1; back++) {
            let at = (2 * M + 1) * width - back;
            hodograph[at] += hodograph[at - width];
        }
    }
}

// The longest control vector of x_st = (H_t W − 2 H W_t) / W³, a row at a time.
fn twist() -> f32 {
    find_hodograph();
    var most = vec2f();
    for (var k = 0; k < 3 * M + 1; k++) {
        for (var l = 0; l < 3 * N + 1; l++) {
            var sum = vec4f();
            var cube = 0.0;
            for (var i = max(0, k - 2 * M); i < min(k, M) + 1; i++) {
                for (var j = max(0, l + 1 - 2 * N); j < min(l + 1, N) + 1; j++) {
                    if l + 1 != 3 * j {
                        let weight = scaled(i, j).w * f32(l + 1 - 3 * j);
                        sum += hodograph[(k - i) * (2 * N + 1) + l + 1 - j] * vec4f(vec3f(weight), abs(weight));
                    }
                }
                for (var j = max(0, l - 2 * N); j < min(l, N) + 1; j++) {
                    cube += squares[(k - i) * (2 * N + 1) + l - j] * scaled(i, j).w;
                }
            }
            twists[l] = sum;
            for (var back = 1; back < min(l, 2) + 1; back++) {
                sum += twists[l - back] * f32(3 - back);
            }
            let vector = sum * (1.0 / max(cube, 1e-12));
            most = max(most, vec2f(dot(vector.xyz, vector.xyz), vector.w));
        }
    }
    let error = 2.0 * TWIST_ROUNDINGS * U * radius * most.y + 1e-9;
    rounding = max(rounding, 0.5 * error);
    return sqrt(most.x + TINY) + error;
}
