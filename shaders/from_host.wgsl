// Nets that the host has recentred and scaled in f64: Cartesian coordinates within ±1, and weights up
// to 1. They come in tiles of one workgroup, entry by entry, so that loads coalesce.
//
// For a polynomial class the host sends the legs of the net instead, those along s and then those along
// t. A leg that is taken before rounding keeps its digits however thin the patch is.

const PACKED_COUNT = select(POINT_COUNT, M * (N + 1) + N * (M + 1), POLYNOMIAL);

fn local_point(item: u32, index: i32) -> vec4f {
    return bitcast<vec4f>(points[((item / WORKGROUP) * PACKED_COUNT + u32(index)) * WORKGROUP + item % WORKGROUP]);
}

// The vector from point (i, j) to the next one along s, or along t.
fn local_leg(item: u32, along: i32, i: i32, j: i32) -> vec3f {
    return local_point(item, select(i * (N + 1) + j, M * (N + 1) + i * N + j, along == 1)).xyz;
}

// Whether the points are usable. The host has checked them.
fn find_frame(item: u32) -> bool {
    return true;
}
