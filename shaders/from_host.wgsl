// Control points that the host has recentred and scaled in f64: Cartesian coordinates within ±1, and
// weights up to 1. They come in tiles of one workgroup, point by point, so that loads coalesce.

fn local_point(item: u32, index: i32) -> vec4f {
    return points[((item / WORKGROUP) * POINT_COUNT + u32(index)) * WORKGROUP + item % WORKGROUP];
}

// Whether the points are usable. The host has checked them.
fn find_frame(item: u32) -> bool {
    return true;
}
