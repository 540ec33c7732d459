// Binomial coefficients, rounded once. Where it knows both arguments, the host writes the value instead.

const PASCAL_ROWS = 76;

@group(0) @binding(3) var<storage, read> pascal: array<f32>;

// The twin of `bernstein::binomials`. It is 1 for k > n, so that padding can be divided by it.
fn binomial(n: i32, k: i32) -> f32 {
    return pascal[n * PASCAL_ROWS + min(k, PASCAL_ROWS - 1)];
}
