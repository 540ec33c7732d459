// The corners of the planned quads. A quad is of a tile's grid, or it is a strip that faces the eye along one step of a
// border or an edge. Whatever slips between two grids passes near enough to such a step to meet its strip.

struct Counts {
    chunks: u32,
    tiles: u32,
    of_faces: u32,
    of_edges: u32,
    wanted: u32,
    has_stalled: u32,
    round: u32,
    coarsening: f32,
}

@group(0) @binding(2) var<uniform> counts: Counts;
@group(0) @binding(3) var<storage, read> tiles: array<Tile>;
@group(0) @binding(4) var<storage, read> quads: array<u32>;

// A rasteriser moves each corner to its grid, by at most so many pixels.
const SNAP = 0.03125;

// For its depth alone, a strip stands back by so many of its half-widths, so that it shows only where no face does. A
// line stands forward by the second, which clears a face that is turned by 60°.
const STANDS_BACK = 2.0;
const STANDS_FORWARD = 1.75;

fn unfolded(word: u32) -> vec3f {
    let flat = unpack2x16snorm(word);
    let z = 1.0 - abs(flat.x) - abs(flat.y);
    return normalize(vec3f(flat - select(vec2f(-1.0), vec2f(1.0), flat >= vec2f()) * max(-z, 0.0), z));
}

// A face's normal along an edge, from those at its ends and its middle. It is exact where they turn with a circle.
fn normal_along(side: vec4u, angle: f32, s: f32) -> vec3f {
    let turn = arc(vec2f(angle), vec2f(2.0 * s - 1.0, 1.0));
    let first = unfolded(side.x);
    let middle = unfolded(side.y);
    let last = unfolded(side.z);
    return middle + 0.5 * (turn[0].x / turn[0].y * (last - first) + turn[1].x / turn[1].y * (first + last - 2.0 * middle));
}

// The two ends of a strip in a tile's grid, or twice the corner of one of its own quads.
fn ends_in_grid(grid: u32, number: u32, corner: vec2u) -> vec4u {
    let steps = vec2u(grid, grid >> 14u) & vec2u(0x3fffu);
    if HODOGRAPH_EDGES {
        return vec4u(number, 0u, number + 1u, 0u);
    }
    var ends = (vec2u(number % steps.x, number / steps.x) + corner).xyxy;
    var start = steps.x * steps.y;
    for (var side = 0u; side < 4u; side++) {
        let count = select(steps.x, steps.y, side < 2u) * (grid >> (28u + side) & 1u);
        let along = number - start + vec2u(0u, 1u);
        let across = (side & 1u) * steps;
        if along.x < count {
            ends = select(vec4u(along.x, across.y, along.y, across.y), vec4u(across.x, along.x, across.x, along.y), side < 2u);
        }
        start += count;
    }
    return ends;
}

@vertex
fn corner(@builtin(vertex_index) vertex: u32, @builtin(instance_index) batch: u32) -> HodographFragment {
    // With lines, each batch of edges is drawn twice.
    let has_lines = u32(HODOGRAPH_EDGES && hodograph_frame.line > 0.0);
    let is_line = (batch & has_lines) == 1u;
    let quad = (batch >> has_lines) * QUADS_AN_INSTANCE + vertex / 4u;
    var out = HodographFragment();
    out.position = vec4f(2.0, 2.0, 2.0, 1.0);
    if quad >= select(counts.of_faces, counts.of_edges, HODOGRAPH_EDGES) {
        return out;
    }
    let tile = tiles[quads[select(quad, hodograph_frame.room.z - 1u - quad, HODOGRAPH_EDGES)]];
    let head = hodograph_vectors[tile.cell];
    let flags = head.w;
    if is_line && (flags & IS_SEAM) != 0u {
        return out;
    }
    let places = hodograph_vectors[tile.cell + 3u];
    let placement = hodograph_placement(tile.instance);
    let sweep = load_sweep(places.x, flags);
    let own = vec2u(vertex, vertex >> 1u) & vec2u(1u);
    let ends = ends_in_grid(tile.grid, quad - tile.first, own);
    let step = tile.size / vec2f(vec2u(tile.grid, tile.grid >> 14u) & vec2u(0x3fffu));

    // All four corners of a strip find both its ends in the same way, and so agree on its direction.
    var at = tile.low + step * vec2f(ends.xy);
    var jet = jet_of(places.x, flags, sweep, at);
    var point = vec4f(bitcast<vec3f>(head.xyz) + jet.point, 1.0) * placement;
    let first = point;
    var behind = 0.0;
    let is_strip = any(ends.xy != ends.zw);
    if is_strip {
        let other = tile.low + step * vec2f(ends.zw);
        let last = jet_of(places.x, flags, sweep, other);
        let chord = vec4f(last.point - jet.point, 0.0) * placement;
        if own.x == 1u {
            at = other;
            jet = last;
            point = vec4f(bitcast<vec3f>(head.xyz) + last.point, 1.0) * placement;
        }
        let bends = hodograph_floats(tile.cell + 1u);
        let pixel = dot(hodograph_frame.pixel, vec4f(point, 1.0));
        let sag = select(bends.x * step.x * step.x, bends.z * step.y * step.y, ends.x == ends.z) / 8.0;
        let error = FOR_FACES * hodograph_frame.error * abs(counts.coarsening);
        let of_faces = select(0.0, error, HODOGRAPH_EDGES && (flags & BESIDE_PLANES) == 0u);
        let sealing = sag + bends.w + ROUNDING + (SNAP + of_faces) * pixel;
        let half = select(sealing, hodograph_frame.line * pixel, is_line);
        behind = select(STANDS_BACK * sealing, -STANDS_FORWARD * (half + sealing), is_line);

        let sight = hodograph_unit(hodograph_to_eye(first));
        let any_way = select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(sight.x) > 0.7);
        let across = cross(sight, hodograph_unit(chord));
        let aside = normalize(cross(sight, select(cross(any_way, sight), cross(across, sight), dot(across, across) > 1e-10)));
        let onward = cross(aside, hodograph_unit(hodograph_to_eye(point)));
        point += half * ((2.0 * f32(own.x) - 1.0) * onward + (2.0 * f32(own.y) - 1.0) * aside);
    }

    let names = hodograph_vectors[tile.instance + 4u];
    out.names = vec4u(names.x, places.z, names.y, places.y);
    out.marks = vec4u((flags & ~15u) | u32(is_line), tile.instance, places.x, places.w);
    if HODOGRAPH_EDGES {
        // It is of the face that is turned more toward the eye.
        let sides = array(hodograph_vectors[tile.cell + 2u], hodograph_vectors[places.w]);
        let middle = tile.low.x + step.x * (f32(ends.x) + 0.5);
        let lean = normal_along(sides[1], sweep[0].w, middle) - normal_along(sides[0], sweep[0].w, middle);
        let is_second = dot(vec4f(lean, 0.0) * placement, hodograph_to_eye(first)) > 0.0;
        let side = select(sides[0], sides[1], is_second);
        jet.normal = normal_along(side, sweep[0].w, at.x);
        out.names = vec4u(names.x, side.w, names.y, select(places.y, places.z, is_second));
    }
    out.point = point;
    out.normal = vec4f(jet.normal, 0.0) * placement;
    out.chart = vec3f((at.x - 0.5) * jet.width, at.y, jet.width);

    let box = hodograph_floats(tile.instance + 3u);
    let sight = hodograph_unit(hodograph_to_eye(point));
    if box.w > 0.0 && range_on_box(hodograph_frame.planes[6], placement, box.xyz).x < 0.0 {
        out.marks.x |= HODOGRAPH_IS_CUT_OPEN;
        // The inside of a solid stands before the outside of one that it touches.
        if dot(out.normal, sight) < 0.0 {
            behind -= 2.0 * FOR_FACES * hodograph_frame.error * dot(hodograph_frame.pixel, vec4f(point, 1.0)) + 2.0 * ROUNDING;
        }
    }
    // Moving along the line of sight changes only z, and x and y are kept to the bit.
    let clip = hodograph_frame.clip * vec4f(point, 1.0);
    let moved = hodograph_frame.clip * vec4f(-behind * sight, 0.0);
    out.position = vec4f(clip.xy, clip.z + select(0.0, (moved.z * clip.w - moved.w * clip.z) / (clip.w + moved.w), clip.w > abs(2.0 * moved.w)), clip.w);
    return out;
}
