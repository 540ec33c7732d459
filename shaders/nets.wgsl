// The stages that compute the nets, which rational.wgsl and polynomial.wgsl have. Equation numbers are
// those of Saito, Wang and Sederberg (1995).
//
// Sums are taken in the scaled Bernstein basis, where coefficients carry their binomials and a product
// is a convolution. Beside each vector, in w, runs the same sum over the sizes of its terms. A finished
// coefficient is in the ordinary basis, with a bound on its error in w.
//
// In a net of the derivative `along` one parameter, m and i belong to that parameter, n and j to the
// other, and entry (k, l) is cell l * rows + k.

// Roundings in leaving the scaled basis: up to three binomials, two products, a reciprocal of 2.5 ulp
// and the product with it.
const UNSCALE_ROUNDINGS = 9;
// The terms of a cross product add up to at most 2/√3 times the product of the lengths.
const CROSS_SIZE = 1.1548;

fn sized_cross(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(cross(a.xyz, b.xyz), a.w * b.w);
}

// A sum whose terms passed through `roundings` operations, as a coefficient and its error.
fn finished(sum: vec4f, binomials: f32, roundings: f32) -> vec4f {
    let unscaled = sum * (1.0 / binomials);
    return vec4f(unscaled.xyz, unscaled.w * ((roundings + UNSCALE_ROUNDINGS) * U * MARGIN) + UNDERFLOW);
}

// Loads the net. WEIGHTS gets the least weight over the greatest, and whether the points are usable.
fn prepare(item: u32) {
    cells[WEIGHTS][lane] = vec4f(1.0, f32(find_frame(item)), 0.0, 0.0);
    if POLYNOMIAL {
        for (var along = 0; along < DIMENSION; along++) {
            polynomial_hodograph(item, along);
        }
    } else {
        load_points(item);
    }
}

// The nets that come from what was loaded.
fn first_nets() {
    for (var along = 0; along < DIMENSION; along++) {
        let m = select(M, N, along == 1);
        if WANT_HULLS && POLYNOMIAL {
            quarter(select(HODOGRAPH_S, HODOGRAPH_T, along == 1), select(HULL_S, HULL_T, along == 1), m - 1, M + N - m);
        }
        if (WANT_HODOGRAPHS || (WANT_NORMAL_NET && along == 0)) && !POLYNOMIAL {
            hodograph(along);
        }
        if WANT_BOUNDING_VECTORS {
            bounding_vectors(along);
        }
    }
    if WANT_HULLS && !POLYNOMIAL {
        squared_weight();
    }
    if WANT_NORMAL_NET && POLYNOMIAL {
        polynomial_normal_net();
    }
}

// The nets that come from the first ones.
fn second_nets() {
    for (var along = 0; along < DIMENSION; along++) {
        if WANT_HULLS && !POLYNOMIAL {
            exact_hodograph(along);
        }
    }
    if WANT_NORMAL_NET {
        if POLYNOMIAL {
            quarter(NORMALS, NORMAL_HULL, 2 * M - 1, 2 * N - 1);
        } else {
            normal_net();
        }
    }
}
