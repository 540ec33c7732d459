// Which points of a cell are on its face. `src/scene/drawn/trims.rs` explains the grids and their lists of arcs.
//
// A cell's trims start with its own word and the place of its arcs. A word is 0 for outside or 1 for inside. Or it ends in
// 2 for a list or in 3 for a grid, after their place and three bits for the power of 2 that a grid has each way.

@group(0) @binding(5) var hodograph_trims: texture_2d<u32>;

// A point is looked up this far inside its cell.
const HODOGRAPH_RIM = 0x1p-22;

fn hodograph_trim(place: u32) -> u32 {
    return textureLoad(hodograph_trims, hodograph_texel(place), 0).x;
}

// The word of the least square that holds a window, which may be a point. Its `size` is a power of 2 each way, and its
// corner a multiple of that.
fn hodograph_square(first: u32, middle: vec2f, size: f32) -> u32 {
    var word = hodograph_trim(first);
    var within = vec3f(clamp(middle, vec2f(HODOGRAPH_RIM), vec2f(1.0 - HODOGRAPH_RIM)), size);
    while (word & 3u) == 3u {
        let power = (word >> 2u) & 7u;
        within *= f32(1u << power);
        if within.z > 1.0 {
            break;
        }
        let square = vec2u(within.xy);
        within -= vec3f(vec2f(square), 0.0);
        word = hodograph_trim(first + 2u + (word >> 5u) + (square.x << power) + square.y);
    }
    return word;
}

// The y of a monotone arc at an x, or at its nearer end. `start` also has the control point.
fn hodograph_height(start: vec4f, end: vec2f, x: f32) -> f32 {
    let shares = saturate((vec2f(x, start.z) - start.x) / select(end.x - start.x, 1.0, end.x == start.x));
    // The root of the quadratic, in the form that does not cancel.
    let t = shares.x / max(shares.y + sqrt(max(shares.y * shares.y + (1.0 - 2.0 * shares.y) * shares.x, 0.0)), 1e-30);
    return start.y + t * (2.0 * (start.w - start.y) + t * ((end.y - start.w) - (start.w - start.y)));
}

// For a window within a square that has a list: whether its middle is inside, and whether an arc may meet it.
fn hodograph_listed(first: u32, word: u32, middle: vec2f, reach: vec2f) -> vec2<bool> {
    let at = clamp(middle, vec2f(HODOGRAPH_RIM), vec2f(1.0 - HODOGRAPH_RIM));
    let list = first + 2u + (word >> 5u);
    let arcs = hodograph_trim(first + 1u);
    let head = hodograph_trim(list);
    var is_inside = (head & 1u) == 1u;
    var is_met = false;
    for (var k = 1u; k <= head >> 1u; k++) {
        let entry = hodograph_trim(list + k);
        let start = hodograph_floats(arcs + (entry >> 2u));
        let end = hodograph_floats(arcs + (entry >> 2u) + 1u).xy;
        let is_after = vec2f(start.x, end.x) <= at.xx;
        let steps = (is_after.x && (entry & 1u) != 0u) != (is_after.y && (entry & 2u) != 0u);
        is_inside = is_inside != (steps != (is_after.x != is_after.y && at.y < hodograph_height(start, end, at.x)));

        let sides = at.x + vec2f(-reach.x, reach.x);
        let heights = select(vec2f(hodograph_height(start, end, sides.x), hodograph_height(start, end, sides.y)), vec2f(start.y, end.y), start.x == end.x);
        let low = vec2f(min(start.x, end.x), min(heights.x, heights.y));
        let high = vec2f(max(start.x, end.x), max(heights.x, heights.y));
        is_met = is_met || (all(low <= at + reach) && all(high >= at - reach));
    }
    return vec2(is_inside, is_met);
}
