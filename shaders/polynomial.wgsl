// The nets of curves and patches whose weights are equal. columns.wgsl gives the conventions.

// Raising a net's degrees takes at most five times the roundings that its errors already count.
const RAISED_ERROR = 6.0;

// A column of the hodograph down, where it can be kept in registers.
var<private> down: array<vec4f, MOST_A + 1>;

// A control vector of the hodograph, with its size: the degree times a leg, which was rounded once.
fn sized_leg(item: u32, across: bool, k: i32, l: i32) -> vec4f {
    var sized = vec4f();
    if l < B + select(1, 0, across) {
        let swapped = is_swapped();
        let vector = local_leg(item, across != swapped, select(k, l, swapped), select(l, k, swapped)) * f32(select(A, B, across));
        sized = vec4f(vector, size_of(vector));
    }
    return sized;
}

// Its error also pays in advance for quartering.
fn hodograph(item: u32, across: bool) {
    let rows = A + select(0, 1, across);
    for (var c = 0; c < select(1, B + select(1, 0, across), ALONE); c++) {
        for (var k = 0; k < rows; k++) {
            let sized = sized_leg(item, across, k, member + c);
            own[c * rows + k] = vec4f(sized.xyz, sized.w * (f32(A + B + 4) * U * MARGIN) + UNDERFLOW);
        }
    }
}

// The product of the hodographs, down × across, of degree (2A − 1) × (2B − 1).
fn normal_net(item: u32) {
    // The cells get both in the scaled basis, that across from here on.
    let second = A * (B + 1);
    sync();
    for (var c = 0; c < select(1, B + 1, ALONE); c++) {
        let j = member + c;
        let of_column = vec2f(binomial(B, j), binomial(B - 1, j));
        for (var i = 0; i < A + 1; i++) {
            if i < A && j <= B {
                cells[base + j * A + i] = sized_leg(item, false, i, j) * (binomial(A - 1, i) * of_column.x);
            }
            if j < B {
                cells[base + second + j * (A + 1) + i] = sized_leg(item, true, i, j) * (binomial(A, i) * of_column.y);
            }
        }
    }
    sync();
    for (var c = 0; c < select(1, 2 * B, ALONE); c++) {
        let l = member + c;
        clear_column(c, 2 * A);
        for (var j = max(0, l + 1 - B); j < min(l, B) + 1; j++) {
            for (var i = 0; i < select(0, A, TUNED); i++) {
                down[i] = cell(j * A + i);
            }
            for (var k = 0; k < A + 1; k++) {
                let other = cell(second + (l - j) * (A + 1) + k);
                for (var i = 0; i < A; i++) {
                    let at = c * 2 * A + i + k;
                    if TUNED {
                        own[at] = plus_cross(own[at], down[i], other);
                    } else {
                        own[at] = plus_cross(own[at], cell(j * A + i), other);
                    }
                }
            }
        }
        let of_column = binomial(2 * B - 1, l);
        for (var k = 0; k < 2 * A; k++) {
            // Six roundings in each factor, two products in each term, and quartering.
            let terms = (min(k, 2 * A - 1 - k) + 1) * (min(l, 2 * B - 1 - l) + 1);
            let roundings = 12 + 2 * terms + 2 * (A + B) + 2;
            let sum = own[c * 2 * A + k] * vec4f(1.0, 1.0, 1.0, CROSS_SIZE);
            own[c * 2 * A + k] = finished(sum, binomial(2 * A - 1, k) * of_column, f32(roundings));
        }
    }
}

// Column c of the nets of the published net's four quarters, joined along the rows and columns that they share.
// The sizes are those of the published net. Errors are blended as the vectors are.
fn quarter_column(c: i32, rows: i32, columns: i32) {
    let l = member + c;
    let first = c * (2 * rows - 1);
    let degree = min(l, 2 * columns - 2 - l);
    clear_column(c, 2 * rows - 1);
    for (var j = 0; j < degree + 1; j++) {
        let share = binomial(degree, j) * bitcast<f32>(u32(127 - degree) << 23u);
        for (var k = 0; k < rows; k++) {
            own[first + 2 * k] += cell((max(0, l + 1 - columns) + j) * rows + k) * share;
        }
    }
    // The twin of `bernstein::halves`, in place, with the column spread over the even rows.
    for (var level = 1; level < rows; level++) {
        for (var k = 0; k < rows - level; k++) {
            let at = first + level + 2 * k;
            own[at] = 0.5 * (own[at - 1] + own[at + 1]);
        }
    }
}

// Puts the published net in hand, written with more rows and columns.
fn raise(rows: i32, columns: i32, new_rows: i32, new_columns: i32) {
    let added = new_columns - columns;
    for (var c = 0; c < select(1, new_columns, ALONE); c++) {
        let l = member + c;
        let first = c * new_rows;
        clear_column(c, new_rows);
        for (var j = max(0, l - added); j < min(l + 1, columns); j++) {
            let share = binomial(columns - 1, j) * binomial(added, l - j) / binomial(new_columns - 1, l);
            for (var k = 0; k < rows; k++) {
                own[first + k] += cell(j * rows + k) * vec4f(vec3f(share), share * RAISED_ERROR);
            }
        }
        for (var degree = rows; degree < new_rows; degree++) {
            for (var left = 0; left < degree; left++) {
                let k = degree - left;
                own[first + k] = own[first + k - 1] * (f32(k) / f32(degree)) + own[first + k] * (f32(left) / f32(degree));
            }
        }
    }
}
