// Upper bounds on sines and arcsines. The built-in functions are allowed errors of 1e-4 and more.

// At least asin x for x² ≤ 1/2, and over π/4 beyond: Taylor's series, with each term rounded up and the
// last one doubled to cover the rest.
fn arcsine(x: f32) -> f32 {
    let y = x * x;
    let tail = 0.0223722 + y * (0.0173528 + y * (0.0139649 + y * (0.0115519 + y * 0.0195233)));
    return x * (1.0 + y * (0.1666667 + y * (0.075 + y * (0.0446429 + y * (0.030382 + y * tail))))) * (1.0 + 32.0 * U);
}

// At least asin x for x ≤ 1, and over π/2 beyond. It is tight for small x.
fn small_arcsine(x: f32) -> f32 {
    let y = min(x * MARGIN, 1.0);
    return y * (1.0 + y * y);
}

// At least the greatest sine of an angle from 0 to `angle`: Taylor's series up to a positive term.
fn sine(angle: f32) -> f32 {
    let x = min(angle, 1.5707964);
    let y = x * x;
    return x * (1.0 + y * (-1.0 / 6.0 + y * (1.0 / 120.0 + y * (-1.0 / 5040.0 + y / 362880.0)))) + x * (32.0 * U);
}
