// Results for the host, which scales them back and redoes the unsettled ones.

@group(0) @binding(2) var<storage, read_write> results: array<Found>;

fn finish(item: u32) {
    results[item] = find_bounds();
}
