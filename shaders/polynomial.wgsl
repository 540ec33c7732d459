// The nets of curves and patches whose weights are equal. nets.wgsl gives the conventions.

// The hodograph is m times the legs, each of which was rounded once. Its error also pays in advance for
// quartering. For the normal net, LINES keeps it in the scaled basis, with its size.
fn polynomial_hodograph(item: u32, along: i32) {
    let m = select(M, N, along == 1);
    let n = M + N - m;
    for (var j = 0; j < n + 1; j++) {
        for (var i = 0; i < m; i++) {
            let vector = local_leg(item, along, select(i, j, along == 1), select(j, i, along == 1)) * f32(m);
            let size = size_of(vector);
            let error = size * (f32(M + N + 4) * U * MARGIN) + UNDERFLOW;
            cells[select(HODOGRAPH_S, HODOGRAPH_T, along == 1) + j * m + i][lane] = vec4f(vector, error);
            if WANT_NORMAL_NET {
                cells[LINES + along * POINT_COUNT + j * m + i][lane] = vec4f(vector, size) * (binomial(m - 1, i) * binomial(n, j));
            }
        }
    }
}

// x_s × x_t, of degree (2M − 1) × (2N − 1).
fn polynomial_normal_net() {
    for (var l = first_column; l < 2 * N; l += COLUMN_STEP) {
        for (var k = 0; k < 2 * M; k++) {
            var sum = vec4f();
            for (var j = max(0, l + 1 - N); j < min(l, N) + 1; j++) {
                for (var i = max(0, k - M); i < min(k, M - 1) + 1; i++) {
                    sum += sized_cross(cells[LINES + j * M + i][lane], cells[LINES + POINT_COUNT + (k - i) * N + l - j][lane]);
                }
            }
            sum.w *= CROSS_SIZE;
            // Six roundings in each factor, two products in each term, and quartering.
            let terms = (min(k, 2 * M - 1 - k) + 1) * (min(l, 2 * N - 1 - l) + 1);
            let roundings = 12 + 2 * terms + 2 * (M + N) + 2;
            cells[NORMALS + l * 2 * M + k][lane] = finished(sum, binomial(2 * M - 1, k) * binomial(2 * N - 1, l), f32(roundings));
        }
    }
}

// The nets of the four quarters of the net of degree p × q at `source`, joined along the rows and columns
// that they share. Errors are blended as the vectors are.
fn quarter(source: i32, first: i32, p: i32, q: i32) {
    for (var l = first_column; l < 2 * q + 1; l += COLUMN_STEP) {
        let column = first + l * (2 * p + 1);
        let degree = min(l, 2 * q - l);
        for (var k = 0; k < p + 1; k++) {
            var sum = vec4f();
            for (var j = 0; j < degree + 1; j++) {
                sum += cells[source + (max(0, l - q) + j) * (p + 1) + k][lane] * binomial(degree, j);
            }
            cells[column + 2 * k][lane] = sum * bitcast<f32>(u32(127 - degree) << 23u);
        }
        // De Casteljau's algorithm in place, with the net spread over the even cells.
        for (var level = 1; level < p + 1; level++) {
            for (var k = 0; k < p + 1 - level; k++) {
                let at = column + level + 2 * k;
                cells[at][lane] = 0.5 * (cells[at - 1][lane] + cells[at + 1][lane]);
            }
        }
    }
}
