// The corners of the planned quads. A quad is of a tile's grid, or it is a strip that faces the eye along one step of a
// border or an edge. Whatever slips between two grids passes near enough to such a step to meet its strip.

// As in `draw_lists.wgsl`.
struct Counts {
    of_faces: vec4u,
    of_clusters: u32,
    of_edges: u32,
    chunks: u32,
    tiles: u32,
    wanted: u32,
    has_stalled: u32,
    round: u32,
    coarsening: f32,
}

@group(0) @binding(2) var<uniform> counts: Counts;
@group(0) @binding(3) var<storage, read> tiles: array<Tile>;
@group(0) @binding(4) var<storage, read> quads: array<u32>;

// Half a strip is at least this share of the pixel error, since along a thinner one a rasteriser interpolates badly.
const THINNEST = 0.25;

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

// Where a corner is in its tile's grid, and for a strip the middle of its step, with 1 in z if that is along s or in w if
// it is along t.
fn place_in_grid(grid: u32, number: u32, corner: vec2f) -> vec4f {
    if HODOGRAPH_EDGES {
        return vec4f(f32(number) + 0.5, 0.0, 1.0, 0.0);
    }
    let steps = vec2f(vec2u(grid, grid >> 14u) & vec2u(0x3fffu));
    let row = floor((f32(number) + 0.5) / steps.x);
    let counts = steps.yyxx * vec4f((vec4u(grid) >> vec4u(28u, 29u, 30u, 31u)) & vec4u(1u));
    let along = f32(number) + 0.5 - steps.x * steps.y - vec4f(0.0, counts.x, counts.x + counts.y, counts.x + counts.y + counts.z);
    var place = vec4f(vec2f(f32(number) - row * steps.x, row) + corner, 0.0, 0.0);
    place = select(place, vec4f(0.0, along.x, 0.0, 1.0), along.x > 0.0);
    place = select(place, vec4f(steps.x, along.y, 0.0, 1.0), along.y > 0.0);
    place = select(place, vec4f(along.z, 0.0, 1.0, 0.0), along.z > 0.0);
    return select(place, vec4f(along.w, steps.y, 1.0, 0.0), along.w > 0.0);
}

// A corner of a cluster's quad, in its instance's frame.
fn corner_of_cluster(shape: u32, flags: u32, number: u32, vertex: u32) -> Jet {
    let words = hodograph_words(shape + number / 4u);
    let pair = select(words.xy, words.zw, (number & 2u) != 0u);
    let place = select(pair.x, pair.y, (number & 1u) != 0u) >> (8u * (vertex & 3u)) & 255u;
    let corner = hodograph_words(shape + (((flags >> 8u) & 255u) + 3u) / 4u + place);
    return Jet(bitcast<vec3f>(corner.xyz), vec3f(), vec3f(), 1.0, unfolded(corner.w));
}

// The way from the middle of a strip to a corner. `chord` is half its step, and `half` half its width there.
fn corner_of_strip(middle: vec3f, chord: vec3f, half: f32, signs: vec2f) -> vec3f {
    let sight = hodograph_unit(hodograph_to_eye(middle));
    let across = cross(sight, hodograph_unit(chord));
    let any_way = select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(sight.x) > 0.7);
    let aside = normalize(cross(sight, select(any_way, cross(across, sight), dot(across, across) > 1e-10)));
    let onward = cross(aside, hodograph_unit(hodograph_to_eye(middle + signs.x * chord)));
    return signs.x * (chord + half * onward) + signs.y * half * aside;
}

// The clip coordinates of a point that is so far `behind` for its depth alone. x and y are kept to the bit.
fn clipped(point: vec3f, behind: f32) -> vec4f {
    let clip = hodograph_frame.clip * vec4f(point, 1.0);
    let moved = hodograph_frame.clip * vec4f(-behind * hodograph_unit(hodograph_to_eye(point)), 0.0);
    let change = (moved.z * clip.w - moved.w * clip.z) / (clip.w + moved.w);
    return vec4f(clip.xy, clip.z + select(0.0, change, clip.w > 2.0 * abs(moved.w)), clip.w);
}

@vertex
fn corner(@builtin(vertex_index) vertex: u32, @builtin(instance_index) batch: u32) -> HodographFragment {
    // With lines, each batch of edges is drawn twice.
    let has_lines = u32(HODOGRAPH_EDGES && hodograph_frame.line > 0.0);
    let is_line = (batch & has_lines) == 1u;
    let quad = (batch >> has_lines) * QUADS_AN_INSTANCE + vertex / 4u;
    var out = HodographFragment();
    out.position = vec4f(2.0, 2.0, 2.0, 1.0);
    if quad >= select(select(counts.of_faces[HODOGRAPH_LIST & 3u], counts.of_clusters, HODOGRAPH_CLUSTERS), counts.of_edges, HODOGRAPH_EDGES) {
        return out;
    }
    let before = dot(counts.of_faces, vec4u(vec4u(HODOGRAPH_LIST) > vec4u(0u, 1u, 2u, 3u))) + counts.of_clusters * u32(HODOGRAPH_EDGES);
    let tile = tiles[quads[before + quad]];
    let head = hodograph_words(tile.cell);
    // Each list of faces has only one kind, and so needs only that kind's code.
    let flags = select((head.w & ~HODOGRAPH_IS_NET) | (HODOGRAPH_IS_NET * u32(HODOGRAPH_OF_NETS)), head.w, HODOGRAPH_EDGES);
    if HODOGRAPH_EDGES && select(tile.first & 8u, flags & IS_SEAM, is_line) != 0u {
        return out;
    }
    let places = hodograph_words(tile.cell + 3u);
    let placement = hodograph_placement(tile.instance);
    let names = hodograph_words(tile.instance + 4u);
    let number = quad - (tile.first >> 4u);
    out.names = vec4u(names.x, places.z, names.y, places.y);
    out.marks = vec4u((flags & ~15u) | u32(is_line), tile.instance, places.x, places.w);

    var jet: Jet;
    var behind = 0.0;
    // The way from a strip's middle line to this corner. A section cuts a strip where it cuts that line.
    var aside = vec3f();
    if HODOGRAPH_CLUSTERS {
        jet = corner_of_cluster(places.x, flags, number, vertex);
        out.point = vec4f(jet.point, 1.0) * placement;
    } else {
        let own = vec2f(vec2u(vertex, vertex >> 1u) & vec2u(1u));
        let place = place_in_grid(tile.grid, number, own);
        let step = tile.size / vec2f(vec2u(tile.grid, tile.grid >> 14u) & vec2u(0x3fffu));
        let sweep = load_sweep(places.x, flags);
        var at = tile.low + step * place.xy;
        jet = jet_of(places.x, flags, sweep, at);
        out.point = vec4f(bitcast<vec3f>(head.xyz) + jet.point, 1.0) * placement;
        if place.z + place.w > 0.0 {
            // A strip lies along the tangent in the middle of its step. That is as near to the curve as the chord is, and
            // as near to the chord.
            let reach = 0.5 * step * place.zw;
            let chord = vec4f(reach.x * jet.s + reach.y * jet.t, 0.0) * placement;
            let signs = 2.0 * own - 1.0;
            let bends = hodograph_floats(tile.cell + 1u);
            let pixel = dot(hodograph_frame.pixel, vec4f(out.point + signs.x * chord, 1.0));
            let error = FOR_FACES * hodograph_frame.error * abs(counts.coarsening);
            let of_faces = select(0.0, error, HODOGRAPH_EDGES && (flags & BESIDE_PLANES) == 0u);
            let needed = 0.5 * dot(bends.xz * vec2f(abs(jet.width), 1.0), reach * reach) + bends.w + ROUNDING + (SNAP + of_faces) * pixel;
            let sealing = max(needed, THINNEST * hodograph_frame.error * pixel);
            // What faces the eye looks wider toward the sides of a view.
            let cosine = abs(dot(hodograph_unit(hodograph_frame.pixel.xyz), hodograph_unit(hodograph_to_eye(out.point))));
            let half = select(sealing, hodograph_frame.line * pixel * mix(1.0, cosine, hodograph_frame.eye.w), is_line);
            behind = select(STANDS_BACK * sealing, -STANDS_FORWARD * (half + sealing), is_line);
            if HODOGRAPH_EDGES {
                // It is of the face that is turned more toward the eye.
                let first = hodograph_words(tile.cell + 2u);
                let second = hodograph_words(places.w);
                let lean = normal_along(second, sweep[0].w, at.x) - normal_along(first, sweep[0].w, at.x);
                let is_second = dot(vec4f(lean, 0.0) * placement, hodograph_to_eye(out.point)) > 0.0;
                let side = select(first, second, is_second);
                jet.normal = normal_along(side, sweep[0].w, at.x + signs.x * reach.x);
                out.names = vec4u(names.x, side.w, names.y, select(places.y, places.z, is_second));
            }
            out.origin = out.point;
            out.point = corner_of_strip(out.origin, chord, half, signs);
            aside = out.point - signs.x * chord;
            at += signs.x * reach;
        }
        out.chart = vec4f((at.x - 0.5) * jet.width, at.y, jet.width, 0.0);
    }
    out.normal = vec4f(jet.normal, 0.0) * placement;

    let point = out.origin + out.point;
    out.chart.w = dot(hodograph_frame.planes[6], vec4f(point - aside, 1.0));
    let box = hodograph_floats(tile.instance + 3u);
    if box.w > 0.0 && range_on_box(hodograph_frame.planes[6], placement, box.xyz).x < 0.0 {
        out.marks.x |= HODOGRAPH_IS_CUT_OPEN;
        // The inside of a solid stands before the outside of one that it touches.
        if dot(out.normal, hodograph_to_eye(point)) < 0.0 {
            behind -= 2.0 * (hodograph_frame.error * dot(hodograph_frame.pixel, vec4f(point, 1.0)) + ROUNDING);
        }
    }
    out.position = clipped(point, behind);
    return out;
}
