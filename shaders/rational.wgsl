// The nets of curves and patches with any positive weights. columns.wgsl gives the conventions.

// Roundings in a prepared point: coordinate, weight, two binomials and three products.
const POINT_ROUNDINGS = 7;
// Roundings in raising the degree: a share, the product with it, and two sums.
const RAISE_ROUNDINGS = 10;

// Whether one invocation's registers can hardly hold the nets.
const CROWDED = ALONE && MOST_A * MOST_B >= 8;

struct Point {
    // Premultiplied, with its size in w.
    sized: vec4f,
    weight: f32,
}

// A column of points.
var<private> column: array<Point, MOST_A + 1>;
// A column of the coefficients of W².
var<private> squares: array<f32, 2 * MOST_A + 1>;

// The team's last cells get the premultiplied points, with their weights.
fn load(item: u32) {
    let valid = find_frame(item);
    var extremes = vec4f(-1.0, LIGHTEST, 0.0, 0.0);
    for (var c = 0; c < select(1, B + 1, ALONE); c++) {
        let j = member + c;
        if j <= B {
            let of_column = binomial(B, j);
            for (var i = 0; i < A + 1; i++) {
                let given = local_point(item, position(i, j, A + 1, B + 1));
                extremes = max(extremes, vec4f(-given.w, given.w, 0.0, 0.0));
                let weight = max(given.w, LIGHTEST) * (binomial(A, i) * of_column);
                cells[base + TEAM_CELLS - (j + 1) * (A + 1) + i] = vec4f(given.xyz * weight, weight);
            }
        }
    }
    extremes = team_max(extremes);
    evenness = -extremes.x / extremes.y;
    usable = valid & (-extremes.x >= LIGHTEST);
}

// Changes nothing, but makes the compiler work out again what it knew of the points, instead of keeping it.
fn forget_points() {
    for (var at = TEAM_CELLS - (A + 1) * (B + 1); at < TEAM_CELLS; at++) {
        cells[at] = bitcast<vec4f>(bitcast<vec4u>(cells[at]) ^ vec4u(params.zero));
    }
}

fn point(i: i32, j: i32) -> Point {
    let loaded = cell(TEAM_CELLS - (j + 1) * (A + 1) + i);
    return Point(vec4f(loaded.xyz, size_of(loaded.xyz)), loaded.w);
}

// Each point that is read from the cells then serves a whole column of terms.
fn take_column(j: i32) {
    for (var i = 0; i < select(0, A + 1, TUNED); i++) {
        column[i] = point(i, j);
    }
}

// Point i of that column. The general kernel cannot keep one in registers.
fn taken(i: i32, j: i32) -> Point {
    if TUNED {
        return column[i];
    } else {
        return point(i, j);
    }
}

// The gap between two points, as a factor for column l. A compiler that saw the same number in every column would
// keep each point's multiples.
fn gap_factor(gap: i32, l: i32) -> f32 {
    if CROWDED && gap * gap > 1 {
        return f32(gap + i32(params.zero >> u32(l)));
    } else {
        return f32(gap);
    }
}

fn times(sized: vec4f, factor: f32) -> vec4f {
    return sized * vec4f(vec3f(factor), abs(factor));
}

// Adds `gap` times Dir(a, b): equation 3.
fn plus_dir(sum: vec4f, a: Point, b: Point, gap: f32) -> vec4f {
    return sum + times(b.sized, a.weight * gap) + times(a.sized, -b.weight * gap);
}

// Which pairs of rows `sum_down` takes, and what it makes of them.
const NEIGHBORS = 0;
const ALL_PAIRS = 1;
const WITH_MOMENTS = 2;

// Adds column l of the sums of Dir over pairs of rows to `own`, from `first` on. Those of X × X_s may follow them.
fn sum_down(l: i32, first: i32, pairs: i32) {
    let widest = select(A, 1, pairs == NEIGHBORS);
    // Two columns are read once for both their orders. A column with itself has only one, so a team adds zeros for the
    // other. Every kernel thus rounds the same sums.
    for (var j = max(0, l - B); j < l / 2 + 1; j++) {
        take_column(l - j);
        for (var i = 0; i < A + 1; i++) {
            let start = point(i, j);
            for (var gap = max(-widest, -i); gap < min(widest, A - i) + 1; gap++) {
                let is_repeat = gap < 0 && 2 * j == l;
                if gap != 0 && !(ALONE && is_repeat) {
                    let factor = select(gap_factor(gap, l), 0.0, is_repeat);
                    let at = first + select(2 * i + gap - 1, min(i, i + gap), pairs == NEIGHBORS);
                    let end = taken(i + gap, l - j);
                    own[at] = plus_dir(own[at], start, end, factor);
                    if pairs == WITH_MOMENTS {
                        own[at + 2 * A - 1] = plus_cross(own[at + 2 * A - 1], times(start.sized, factor), end.sized);
                    }
                }
            }
        }
    }
}

// Adds Dir from each point of column j to each of a later column, to `own` from `first` on.
fn add_across(j: i32, later: i32, first: i32) {
    take_column(later);
    for (var i = 0; i < A + 1; i++) {
        let start = point(i, j);
        for (var other = 0; other < A + 1; other++) {
            let at = first + i + other;
            own[at] = plus_dir(own[at], start, taken(other, later), gap_factor(later - j, j + later));
        }
    }
}

// Equation 36. m and `along` belong to the derivative's parameter.
fn hodograph(across: bool) {
    let m = select(A, B, across);
    let n = A + B - m;
    let rows = 2 * A + select(-1, 1, across);
    let columns = 2 * B + select(1, -1, across);
    for (var c = 0; c < select(1, columns, ALONE); c++) {
        let l = member + c;
        let of_column = binomial(columns - 1, l);
        clear_column(c, rows);
        if across {
            for (var j = max(0, l + 1 - B); j < l / 2 + 1; j++) {
                add_across(j, l + 1 - j, c * rows);
            }
        } else {
            sum_down(l, c * rows, ALL_PAIRS);
        }
        for (var k = 0; k < rows; k++) {
            let along = select(k, l, across);
            let other = select(l, k, across);
            let terms = (min(along, 2 * m - 2 - along) / 2 + 1) * (min(other, 2 * n - other) + 1);
            // The last part pays in advance for raising the degree.
            let roundings = 2 * POINT_ROUNDINGS + 1 + 2 * terms + RAISE_ROUNDINGS;
            own[c * rows + k] = finished(own[c * rows + k], binomial(rows - 1, k) * of_column, f32(roundings));
        }
    }
}

// What a bounding vector's place `at` in one parameter scales it by.
fn bounding_binomials(degree: i32, at: i32, is_along: bool) -> f32 {
    if is_along {
        return binomial(degree, at) * binomial(degree, at + 1);
    } else {
        return binomial(2 * degree, at);
    }
}

// Equation 47.
fn bounding_vectors(across: bool) {
    let n = select(B, A, across);
    let rows = select(A, 2 * A + 1, across);
    for (var c = 0; c < select(1, select(2 * B + 1, B, across), ALONE); c++) {
        let l = member + c;
        let of_column = bounding_binomials(B, l, across);
        clear_column(c, rows);
        if across {
            if l < B {
                add_across(l, l + 1, c * rows);
            }
        } else {
            sum_down(l, c * rows, NEIGHBORS);
        }
        for (var k = 0; k < rows; k++) {
            let other = select(l, k, across);
            let roundings = 2 * POINT_ROUNDINGS + 2 * (min(other, 2 * n - other) + 1);
            let binomials = bounding_binomials(A, k, !across) * of_column;
            own[c * rows + k] = finished(own[c * rows + k], binomials, f32(roundings));
        }
    }
}

// The first cells get column l of the tangent line P ∧ P_s: Dir, and then X × X_s.
fn tangent_lines(l: i32) {
    // Alone, the sums go after the normal net, which is already being made.
    let first = select(0, (3 * A - 1) * (3 * B - 1), ALONE);
    for (var k = 0; k < 4 * A - 2; k++) {
        own[first + k] = vec4f();
    }
    sum_down(l, first, WITH_MOMENTS);
    if l <= 2 * B {
        for (var k = 0; k < 4 * A - 2; k++) {
            cells[base + l * (4 * A - 2) + k] = own[first + k];
        }
    }
}

// Equation 53 for down × across, as the tangent line wedged with P_t. The line wedged with P is zero, so a
// constant may be taken from the factors j of P_t: the pivot makes them small, and one of them zero.
fn normal_net() {
    let rows = 3 * A - 1;
    if !ALONE {
        sync();
        tangent_lines(member);
        sync();
    }
    for (var c = 0; c < select(1, 3 * B - 1, ALONE); c++) {
        let l = member + c;
        let pivot = (l + 2) / 3;
        let first_line = max(0, l + 1 - B);
        let last_line = min(2 * B, l + 1);
        clear_column(c, rows);
        for (var step = first_line; step < last_line + select(0, 1, ALONE); step++) {
            // A member passes over the pivot's line, or its neighbours would each wait for the others' turn at it.
            let line = step + select(0, 1, !ALONE && step >= l + 1 - pivot);
            // Alone, a column of lines is made when it is first needed, so that few fill the registers at once.
            if ALONE && l == max(line - 1, 0) {
                tangent_lines(line);
            }
            let j = l + 1 - line;
            if !ALONE || j != pivot {
                take_column(j);
                for (var k = 0; k < 2 * A - 1; k++) {
                    let direction = times(cell(2 * line * (2 * A - 1) + k), f32(j - pivot));
                    let moment = times(cell((2 * line + 1) * (2 * A - 1) + k), f32(j - pivot));
                    for (var i = 0; i < A + 1; i++) {
                        let at = c * rows + k + i;
                        let third = taken(i, j);
                        own[at] = plus_cross(own[at] + moment * third.weight, direction, third.sized);
                    }
                }
            }
        }
        let of_column = binomial(3 * B - 2, l);
        for (var k = 0; k < rows; k++) {
            // The most terms that any of its lines has, and the rows of points that it takes.
            let line_terms = (min(min(k, 3 * A - 2 - k), A - 1) / 2 + 1) * (min(min(l, 3 * B - 2 - l) + 1, B) + 1);
            let used = min(A, k) + 1 - max(0, k + 2 - 2 * A);
            let roundings = 3 * POINT_ROUNDINGS + 2 + 2 * line_terms + 3 * used * (last_line - first_line);
            let sum = own[c * rows + k] * vec4f(1.0, 1.0, 1.0, CROSS_SIZE);
            own[c * rows + k] = finished(sum, binomial(3 * A - 2, k) * of_column, f32(roundings));
        }
    }
}

// Column l of W².
fn square_weights(l: i32) {
    for (var k = 0; k < 2 * A + 1; k++) {
        squares[k] = 0.0;
    }
    // Two columns that differ come in either order.
    for (var j = max(0, l - B); j < l / 2 + 1; j++) {
        take_column(l - j);
        for (var i = 0; i < A + 1; i++) {
            let weight = point(i, j).weight * f32(select(2, 1, 2 * j == l));
            for (var other = 0; other < A + 1; other++) {
                squares[i + other] += weight * taken(other, l - j).weight;
            }
        }
    }
    let of_column = binomial(2 * B, l);
    for (var k = 0; k < 2 * A + 1; k++) {
        squares[k] *= 1.0 / (binomial(2 * A, k) * of_column);
    }
}

// The share of coefficient `at` − `back` in coefficient `at`, when a degree is raised by two to `degree`.
fn raising_share(degree: i32, at: i32, back: i32) -> f32 {
    let left = degree - at;
    return f32(select(select(at * (at - 1), 2 * at * left, back == 1), left * (left - 1), back == 0)) / f32(degree * (degree - 1));
}

// A control vector of the exact hodograph (Kim, Jang and Cho): the hodograph raised to degree 2A × 2B, over the
// coefficients of W², which are in `squares`. The hodograph is in hand, and the one across is also published.
fn exact_vector(across: bool, c: i32, k: i32) -> vec4f {
    let l = member + c;
    var sum = vec4f();
    for (var back = 0; back < 3; back++) {
        if across && back == 0 && l < 2 * B - 1 {
            sum += own[c * (2 * A + 1) + k] * raising_share(2 * B, l, back);
        }
        if across && back > 0 && back <= l && l - back < 2 * B - 1 {
            sum += cell((l - back) * (2 * A + 1) + k) * raising_share(2 * B, l, back);
        }
        if !across && back <= k && k - back < 2 * A - 1 {
            sum += own[c * (2 * A - 1) + k - back] * raising_share(2 * A, k, back);
        }
    }
    let over_square = 1.0 / max(squares[k], LIGHTEST * LIGHTEST * 0.5);
    return sum * select(0.0, over_square, l <= 2 * B);
}
