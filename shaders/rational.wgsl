// The nets of curves and patches with any positive weights. nets.wgsl gives the conventions.

// Roundings in a prepared point: coordinate, weight, two binomials and three products.
const POINT_ROUNDINGS = 7;
// Roundings in raising the degree: a share of three binomials, the product with it, and two sums.
const RAISE_ROUNDINGS = 10;

// POINTS gets each premultiplied point with its size, and POINT_WEIGHTS its weight.
fn load_points(item: u32) {
    var lightest = 1.0;
    var heaviest = LIGHTEST;
    for (var i = 0; i < M + 1; i++) {
        for (var j = 0; j < N + 1; j++) {
            let at = i * (N + 1) + j;
            let point = local_point(item, at);
            lightest = min(lightest, point.w);
            heaviest = max(heaviest, point.w);
            let weight = max(point.w, LIGHTEST) * (binomial(M, i) * binomial(N, j));
            cells[POINTS + at][lane] = vec4f(point.xyz, size_of(point.xyz)) * weight;
            cells[POINT_WEIGHTS + at][lane].x = weight;
        }
    }
    cells[WEIGHTS][lane] *= vec4f(lightest / heaviest, f32(lightest >= LIGHTEST), 0.0, 0.0);
}

// Equation 3, on two points and their weights.
fn dir(a: vec4f, a_weight: f32, b: vec4f, b_weight: f32) -> vec4f {
    return a_weight * b + b_weight * vec4f(-a.xyz, a.w);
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
            let roundings = 2 * POINT_ROUNDINGS + 1 + 2 * terms + RAISE_ROUNDINGS;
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
            let line_terms = (min(min(k, 3 * M - 2 - k), M - 1) / 2 + 1) * (min(min(l, 3 * N - 2 - l) + 1, N) + 1);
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
    for (var l = first_column; l < 2 * n + 1; l += COLUMN_STEP) {
        for (var k = 0; k < 2 * m + 1; k++) {
            var sum = vec4f();
            for (var i = max(0, k - 2); i < min(k, 2 * m - 2) + 1; i++) {
                let share = binomial(2 * m - 2, i) * binomial(2, k - i) / binomial(2 * m, k);
                sum += cells[select(HODOGRAPH_S, HODOGRAPH_T, along == 1) + l * (2 * m - 1) + i][lane] * share;
            }
            sum *= 1.0 / cells[SQUARES + select(l * (2 * M + 1) + k, k * (2 * M + 1) + l, along == 1)][lane].x;
            cells[select(HULL_S, HULL_T, along == 1) + l * (2 * m + 1) + k][lane] = sum;
        }
    }
}
