// Binomial coefficients, rounded once. In an unrolled kernel the host writes their values instead.

const PASCAL_ROWS = 76;

@group(0) @binding(4) var<storage, read> pascal: array<f32>;

fn binomial(n: i32, k: i32) -> f32 {
    return pascal[n * PASCAL_ROWS + k];
}
