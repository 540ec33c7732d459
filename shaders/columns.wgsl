// How a net is held, and the conventions of rational.wgsl and polynomial.wgsl. Equation numbers are those of
// Saito, Wang and Sederberg (1995).
//
// Sums are taken in the scaled Bernstein basis, where coefficients carry their binomials and a product
// is a convolution. Beside each vector, in w, runs the same sum over the sizes of its terms. A finished
// coefficient is in the ordinary basis, with a bound on its error in w.
//
// A net has `rows` × `columns` vectors. An invocation that is alone holds every column, and a member of a team
// only one: either way its column number c is the net's column l = member + c.
// A column beyond the net is zero.

// The invocation's columns of the net in hand. Row k of column c is at c * rows + k. Sums are made in place,
// since each further array would cost the general kernel scratch memory and time to compile.
var<private> own: array<vec4f, OWN_COUNT>;

// The least weight over the greatest, and whether f32 can work with the points at all.
var<private> evenness: f32;
var<private> usable: bool;

// Roundings in leaving the scaled basis: up to three binomials, two products, a reciprocal of 2.5 ulp
// and the product with it.
const UNSCALE_ROUNDINGS = 9;
// The terms of a cross product add up to at most 2/√3 times the product of the lengths.
const CROSS_SIZE = 1.1548;

// Written as one chain, so that each product fuses with its sum.
fn plus_cross(sum: vec4f, a: vec4f, b: vec4f) -> vec4f {
    return vec4f(sum.xyz + a.yzx * b.zxy - a.zxy * b.yzx, sum.w + a.w * b.w);
}

// A sum whose terms passed through `roundings` operations, as a coefficient and its error.
fn finished(sum: vec4f, binomials: f32, roundings: f32) -> vec4f {
    let unscale = 1.0 / binomials;
    return vec4f(sum.xyz * unscale, sum.w * (unscale * (roundings + UNSCALE_ROUNDINGS) * (U * MARGIN)) + UNDERFLOW);
}

fn cell(at: i32) -> vec4f {
    return cells[base + at];
}

fn clear_column(c: i32, rows: i32) {
    for (var k = 0; k < rows; k++) {
        own[c * rows + k] = vec4f();
    }
}

// Copies the net in hand to the first cells, column after column, for the whole team to read.
fn publish(rows: i32, columns: i32) {
    sync();
    for (var c = 0; c < select(1, columns, ALONE); c++) {
        if member + c < columns {
            for (var k = 0; k < rows; k++) {
                cells[base + (member + c) * rows + k] = own[c * rows + k];
            }
        }
    }
    sync();
}

// With a vector's squared length in x and its error in y, the greatest of each so far.
fn longer(greatest: vec4f, vector: vec4f) -> vec4f {
    return vec4f(max(greatest.xy, vec2f(dot(vector.xyz, vector.xyz), vector.w)), greatest.zw);
}
