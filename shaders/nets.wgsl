// Hodographs, bounding vectors and normal nets. Equation numbers are those of Saito, Wang and
// Sederberg (1995).
//
// Sums are taken in the scaled Bernstein basis, where coefficients carry their binomials and a product
// is a convolution. Beside each vector, in w, runs the same sum over the sizes of its terms. A finished
// coefficient is in the ordinary basis, with a bound on its error in w.
//
// In a net of the derivative `along` one parameter, m and i belong to that parameter, n and j to the
// other, and entry (k, l) is cell l * rows + k.

// Roundings in a prepared point: coordinate, weight, two binomials and three products.
const POINT_ROUNDINGS = 7;
// Roundings in leaving the scaled basis: up to three binomials, two products, a reciprocal of 2.5 ulp
// and the product with it.
const UNSCALE_ROUNDINGS = 9;
// Roundings in a share that raises a degree, and in the product with it.
const RAISE_ROUNDINGS = 18;
// The terms of a cross product add up to at most 2/√3 times the product of the lengths.
const CROSS_SIZE = 1.1548;

// Fills the cells of the points. WEIGHTS gets the least and greatest weight, and whether all is usable.
fn prepare(item: u32) {
    var usable = find_frame(item);
    var lightest = 1.0;
    var heaviest = LIGHTEST;
    for (var i = 0; i < M + 1; i++) {
        for (var j = 0; j < N + 1; j++) {
            let at = i * (N + 1) + j;
            let point = local_point(item, at);
            if POLYNOMIAL {
                cells[POINTS + at][lane] = vec4f(point.xyz, size_of(point.xyz));
            } else {
                usable = usable & (point.w >= LIGHTEST);
                let weight = max(point.w, LIGHTEST);
                lightest = min(lightest, weight);
                heaviest = max(heaviest, weight);
                let scaled = weight * (binomial(M, i) * binomial(N, j));
                cells[POINTS + at][lane] = vec4f(point.xyz, size_of(point.xyz)) * scaled;
                cells[POINT_WEIGHTS + at][lane].x = scaled;
            }
        }
    }
    cells[WEIGHTS][lane] = vec4f(select(lightest / heaviest, 1.0, POLYNOMIAL), f32(usable), 0.0, 0.0);
}

// The nets that come from the points.
fn first_nets() {
    for (var along = 0; along < DIMENSION; along++) {
        if POLYNOMIAL {
            polynomial_hodograph(along);
        } else {
            if WANT_HODOGRAPHS || (WANT_NORMAL_NET && along == 0) {
                hodograph(along);
            }
            if WANT_BOUNDING_VECTORS {
                bounding_vectors(along);
            }
        }
    }
    if WANT_EXACT && !POLYNOMIAL {
        squared_weight();
    }
}

// The nets that come from the first ones.
fn second_nets() {
    if WANT_EXACT {
        for (var along = 0; along < DIMENSION; along++) {
            exact_hodograph(along);
        }
    }
    if WANT_NORMAL_NET {
        if POLYNOMIAL {
            polynomial_normal_net();
        } else {
            normal_net();
        }
    }
}

// Equation 3, on two points and their weights.
fn dir(a: vec4f, a_weight: f32, b: vec4f, b_weight: f32) -> vec4f {
    return a_weight * b + b_weight * vec4f(-a.xyz, a.w);
}

fn sized_cross(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(cross(a.xyz, b.xyz), a.w * b.w);
}

// A sum whose terms passed through `roundings` operations, as a coefficient and its error.
fn finished(sum: vec4f, binomials: f32, roundings: f32) -> vec4f {
    let unscaled = sum * (1.0 / binomials);
    return vec4f(unscaled.xyz, unscaled.w * ((roundings + UNSCALE_ROUNDINGS) * U * MARGIN) + UNDERFLOW);
}

// Equation 36. For the normal net, LINES also keeps the tangent line P ∧ P_s: Dir, then X × X_s.
fn hodograph(along: i32) {
    let m = select(M, N, along == 1);
    let n = M + N - m;
    let i_step = select(N + 1, 1, along == 1);
    let j_step = N + 2 - i_step;
    let keep_line = WANT_NORMAL_NET && along == 0;
    for (var l = first_column; l < 2 * n + 1; l += COLUMN_STEP) {
        for (var k = 0; k < 2 * m - 1; k++) {
            var direction = vec4f();
            var moment = vec4f();
            for (var i = max(0, k + 1 - m); i < k / 2 + 1; i++) {
                for (var j = max(0, l - n); j < min(l, n) + 1; j++) {
                    let a = i * i_step + j * j_step;
                    let b = (k + 1 - i) * i_step + (l - j) * j_step;
                    let gap = k + 1 - 2 * i;
                    let start = cells[POINTS + a][lane] * f32(gap);
                    let end = cells[POINTS + b][lane];
                    direction += dir(start, cells[POINT_WEIGHTS + a][lane].x * f32(gap), end, cells[POINT_WEIGHTS + b][lane].x);
                    if keep_line {
                        moment += sized_cross(start, end);
                    }
                }
            }
            let terms = (min(k, 2 * m - 2 - k) / 2 + 1) * (min(l, 2 * n - l) + 1);
            // The last part pays in advance for raising the degree.
            let roundings = 2 * POINT_ROUNDINGS + 1 + 2 * terms + RAISE_ROUNDINGS + 2;
            let at = l * (2 * m - 1) + k;
            let first = select(HODOGRAPH_S, HODOGRAPH_T, along == 1);
            cells[first + at][lane] = finished(direction, binomial(2 * m - 2, k) * binomial(2 * n, l), f32(roundings));
            if keep_line {
                cells[LINES + 2 * at][lane] = direction;
                cells[LINES + 2 * at + 1][lane] = moment;
            }
        }
    }
}

// Equation 47.
fn bounding_vectors(along: i32) {
    let m = select(M, N, along == 1);
    let n = M + N - m;
    let i_step = select(N + 1, 1, along == 1);
    let j_step = N + 2 - i_step;
    for (var l = first_column; l < 2 * n + 1; l += COLUMN_STEP) {
        for (var i = 0; i < m; i++) {
            var sum = vec4f();
            for (var j = max(0, l - n); j < min(l, n) + 1; j++) {
                let a = i * i_step + j * j_step;
                let b = (i + 1) * i_step + (l - j) * j_step;
                sum += dir(cells[POINTS + a][lane], cells[POINT_WEIGHTS + a][lane].x, cells[POINTS + b][lane], cells[POINT_WEIGHTS + b][lane].x);
            }
            let roundings = 2 * POINT_ROUNDINGS + 2 * (min(l, 2 * n - l) + 1);
            let at = select(BOUNDING_S, BOUNDING_T, along == 1) + l * m + i;
            cells[at][lane] = finished(sum, binomial(m, i) * binomial(m, i + 1) * binomial(2 * n, l), f32(roundings));
        }
    }
}

// Equation 53, as the tangent line wedged with P_t. The line wedged with P is zero, so a constant may be
// taken from the factors j of P_t: the pivot makes them small, and one of them zero.
fn normal_net() {
    for (var l = first_column; l < 3 * N - 1; l += COLUMN_STEP) {
        let pivot = (l + 2) / 3;
        let first_j = max(0, l + 1 - 2 * N);
        let last_j = min(N, l + 1);
        for (var k = 0; k < 3 * M - 1; k++) {
            let first_i = max(0, k + 2 - 2 * M);
            let last_i = min(M, k);
            var sum = vec4f();
            for (var j = first_j; j < last_j + 1; j++) {
                if j != pivot {
                    var column = vec4f();
                    for (var i = first_i; i < last_i + 1; i++) {
                        let line = LINES + 2 * ((l + 1 - j) * (2 * M - 1) + k - i);
                        let at = i * (N + 1) + j;
                        column += cells[line + 1][lane] * cells[POINT_WEIGHTS + at][lane].x + sized_cross(cells[line][lane], cells[POINTS + at][lane]);
                    }
                    sum += column * vec4f(vec3f(f32(j - pivot)), abs(f32(j - pivot)));
                }
            }
            // The most terms that any of those lines has.
            let line_terms = (min(min(k, 3 * M - 2 - k), M - 1) / 2 + 1) * (min(min(l, 3 * N - 2 - l), N) + 1);
            let roundings = 3 * POINT_ROUNDINGS + 2 + 2 * line_terms + 3 * (last_i + 1 - first_i) * (last_j - first_j);
            sum.w *= CROSS_SIZE;
            cells[NORMALS + l * (3 * M - 1) + k][lane] = finished(sum, binomial(3 * M - 2, k) * binomial(3 * N - 2, l), f32(roundings));
        }
    }
}

// The coefficients of W², with s running fastest.
fn squared_weight() {
    for (var l = first_column; l < 2 * N + 1; l += COLUMN_STEP) {
        for (var k = 0; k < 2 * M + 1; k++) {
            var sum = 0.0;
            for (var i = max(0, k - M); i < min(k, M) + 1; i++) {
                for (var j = max(0, l - N); j < min(l, N) + 1; j++) {
                    sum += cells[POINT_WEIGHTS + i * (N + 1) + j][lane].x * cells[POINT_WEIGHTS + (k - i) * (N + 1) + l - j][lane].x;
                }
            }
            cells[SQUARES + l * (2 * M + 1) + k][lane].x = sum * (1.0 / (binomial(2 * M, k) * binomial(2 * N, l)));
        }
    }
}

// The control vectors of the exact hodograph (Kim, Jang and Cho): the hodograph raised to degree
// 2m × 2n, over the coefficients of W².
fn exact_hodograph(along: i32) {
    let m = select(M, N, along == 1);
    let n = M + N - m;
    let p = select(2 * m - 2, m - 1, POLYNOMIAL);
    let q = select(2 * n, n, POLYNOMIAL);
    for (var l = first_column; l < 2 * n + 1; l += COLUMN_STEP) {
        for (var k = 0; k < 2 * m + 1; k++) {
            var sum = vec4f();
            for (var j = max(0, l + q - 2 * n); j < min(l, q) + 1; j++) {
                let across = binomial(q, j) * binomial(2 * n - q, l - j) / binomial(2 * n, l);
                for (var i = max(0, k + p - 2 * m); i < min(k, p) + 1; i++) {
                    let share = across * (binomial(p, i) * binomial(2 * m - p, k - i) / binomial(2 * m, k));
                    sum += cells[select(HODOGRAPH_S, HODOGRAPH_T, along == 1) + j * (p + 1) + i][lane] * share;
                }
            }
            if !POLYNOMIAL {
                sum *= 1.0 / cells[SQUARES + select(l * (2 * M + 1) + k, k * (2 * M + 1) + l, along == 1)][lane].x;
            }
            cells[select(EXACT_S, EXACT_T, along == 1) + l * (2 * m + 1) + k][lane] = sum;
        }
    }
}

// With equal weights the hodograph is m times the differences of the points. Its error is mostly that
// of rounding the points. The rest pays in advance for the sums that it goes into.
fn polynomial_hodograph(along: i32) {
    let m = select(M, N, along == 1);
    let n = M + N - m;
    let i_step = select(N + 1, 1, along == 1);
    let j_step = N + 2 - i_step;
    for (var j = first_column; j < n + 1; j += COLUMN_STEP) {
        for (var i = 0; i < m; i++) {
            let at = POINTS + i * i_step + j * j_step;
            let sum = dir(cells[at][lane], 1.0, cells[at + i_step][lane], 1.0) * f32(m);
            let size = size_of(sum.xyz);
            let error = (2.0 * sum.w + size * f32(2 * POINT_COUNT + RAISE_ROUNDINGS + 4)) * (U * MARGIN) + UNDERFLOW;
            cells[select(HODOGRAPH_S, HODOGRAPH_T, along == 1) + j * m + i][lane] = vec4f(sum.xyz, error);
            if WANT_NORMAL_NET {
                let line = LINES + 2 * (along * POINT_COUNT + j * m + i);
                let binomials = binomial(m - 1, i) * binomial(n, j);
                cells[line][lane] = vec4f(sum.xyz, error) * binomials;
                cells[line + 1][lane].x = (size + error) * binomials;
            }
        }
    }
}

// x_s × x_t, of degree (2M − 1) × (2N − 1). Each factor's error counts times the other's length.
fn polynomial_normal_net() {
    for (var l = first_column; l < 2 * N; l += COLUMN_STEP) {
        for (var k = 0; k < 2 * M; k++) {
            var sum = vec4f();
            for (var j = max(0, l + 1 - N); j < min(l, N) + 1; j++) {
                for (var i = max(0, k - M); i < min(k, M - 1) + 1; i++) {
                    let s = LINES + 2 * (j * M + i);
                    let t = LINES + 2 * (POINT_COUNT + (k - i) * N + l - j);
                    let error = cells[s][lane].w * cells[t + 1][lane].x + cells[s + 1][lane].x * cells[t][lane].w;
                    sum += vec4f(cross(cells[s][lane].xyz, cells[t][lane].xyz), error);
                }
            }
            sum *= 1.0 / (binomial(2 * M - 1, k) * binomial(2 * N - 1, l));
            cells[NORMALS + l * 2 * M + k][lane] = vec4f(sum.xyz, sum.w * MARGIN + UNDERFLOW);
        }
    }
}
