// Plans a frame: which instances may be seen, and for each of their cells the tiles and their quads.

struct Counts {
    chunks: atomic<u32>,
    tiles: atomic<u32>,
    // The quads of faces are listed from the start of their buffer, and those of edges from its end.
    of_faces: atomic<u32>,
    of_edges: atomic<u32>,
    // It also counts those that did not fit.
    wanted: atomic<u32>,
    has_stalled: atomic<u32>,
    round: u32,
    coarsening: f32,
}

@group(0) @binding(2) var<storage, read_write> counts: Counts;
@group(0) @binding(3) var<storage, read_write> tiles: array<Tile>;
// For each quad, its tile.
@group(0) @binding(4) var<storage, read_write> quads: array<u32>;
// An instance, and the first of up to a workgroup of its cells.
@group(0) @binding(5) var<storage, read_write> chunks: array<vec2u>;
// Those of a dispatch, a spare word, and those of two indexed draws.
@group(1) @binding(0) var<storage, read_write> arguments: array<u32, 14>;

const WORKGROUP = 64u;
const MOST_WORKGROUPS = 65535u;

// A tile with more quads is halved if some of it is out of view, and with more than the second in any case.
const FEW_QUADS = 12.0;
const MOST_QUADS = 4096.0;

// It is also halved while its pixels differ in width by over this, or by the second if it has few quads.
const EVEN_DEPTH = 1.5;
const MOST_UNEVEN = 4.0;

// A rasteriser interpolates along a longer strip, in pixels, with too few digits.
const LONGEST_STRIP = 256.0;

// So many halvings fit a word, and leave a window's corners exact in f32.
const MOST_HALVINGS = 31u;
const LEAST_SIZE = 1e-6;

// The count of quads stops here, so that it cannot wrap round.
const COUNTLESS = 0x40000000u;

@compute @workgroup_size(WORKGROUP)
fn cull(@builtin(global_invocation_id) id: vec3u) {
    let number = id.x + id.y * WORKGROUP * MOST_WORKGROUPS;
    if number >= hodograph_frame.instances {
        return;
    }
    let instance = INSTANCE_SIZE * number;
    let placement = hodograph_placement(instance);
    let half = hodograph_floats(instance + 3u).xyz;
    for (var k = 0u; k < 7u; k++) {
        if range_on_box(hodograph_frame.planes[k], placement, half).y < 0.0 {
            return;
        }
    }
    let count = (hodograph_vectors[instance + 4u].w + WORKGROUP - 1u) / WORKGROUP;
    let first = atomicAdd(&counts.chunks, count);
    for (var k = 0u; k < count && first + k < hodograph_frame.room.x; k++) {
        chunks[first + k] = vec2u(instance, k * WORKGROUP);
    }
}

// The fewest steps m and n, of three tries, for which form · (1 / m², 1 / m n, 1 / n²) is at most 1.
fn steps_for(form: vec3f) -> vec2f {
    let n = max(ceil(sqrt(form.z / vec3f(0.25, 0.5, 0.9))), vec3f(1.0));
    let rest = 1.0 - form.z / (n * n);
    let twist = form.y / n;
    let m = max(ceil((twist + sqrt(twist * twist + 4.0 * form.x * rest)) / (2.0 * rest)), vec3f(1.0));
    let better = select(vec2f(m.x, n.x), vec2f(m.y, n.y), m.y * n.y <= m.x * n.x);
    return select(better, vec2f(m.z, n.z), m.z * n.z < better.x * better.y);
}

fn add(planned: Tile, is_edge: bool) {
    var tile = planned;
    let steps = vec2u(tile.grid, tile.grid >> 14u) & vec2u(0x3fffu);
    let borders = tile.grid >> 28u;
    let count = steps.x * steps.y + steps.y * countOneBits(borders & 3u) + steps.x * countOneBits(borders >> 2u);
    if atomicLoad(&counts.wanted) >= COUNTLESS {
        return;
    }
    let place = atomicAdd(&counts.tiles, 1u);
    let room = hodograph_frame.room;
    if atomicAdd(&counts.wanted, count) + count > room.z || place >= room.y {
        return;
    }
    var start = 0u;
    if is_edge {
        tile.first = atomicAdd(&counts.of_edges, count);
        start = room.z - tile.first - count;
    } else {
        tile.first = atomicAdd(&counts.of_faces, count);
        start = tile.first;
    }
    tiles[place] = tile;
    var k = 0u;
    for (; k < count; k++) {
        quads[start + k] = place;
    }
    note_stall(k < count);
}

// Some drivers end an invocation's loops without a word once they have run long enough.
fn note_stall(has_stalled: bool) {
    if has_stalled {
        atomicStore(&counts.has_stalled, 1u);
    }
}

// A window is within `rest` of the parallelogram that its tangents span about its middle.
struct Plate {
    point: vec4f,
    s: vec3f,
    t: vec3f,
    rest: f32,
}

fn range_on_plate(plane: vec4f, plate: Plate) -> vec2f {
    let reach = abs(dot(plane.xyz, plate.s)) + abs(dot(plane.xyz, plate.t)) + plate.rest * length(plane.xyz);
    return dot(plane, plate.point) + vec2f(-reach, reach);
}

// Whether every normal of a cone, which has the sine of its half-angle in w, points away from the eye all over a plate.
fn faces_away(cone: vec4f, plate: Plate) -> bool {
    let to_eye = hodograph_to_eye(plate.point.xyz);
    let radius = hodograph_frame.eye.w * (length(plate.s) + length(plate.t) + plate.rest);
    return dot(cone.xyz, to_eye) + radius < -cone.w * (length(to_eye) + radius);
}

// Each invocation walks the halves of one cell, depth first, with a bit for each level in place of a stack.
@compute @workgroup_size(WORKGROUP)
fn plan(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let number = group.x + group.y * MOST_WORKGROUPS;
    if number >= min(atomicLoad(&counts.chunks), hodograph_frame.room.x) {
        return;
    }
    let instance = chunks[number].x;
    let index = chunks[number].y + lane;
    let cells = hodograph_vectors[instance + 4u].zw;
    if index >= cells.y {
        return;
    }
    let cell = cells.x + CELL_SIZE * index;
    let placement = hodograph_placement(instance);
    let head = hodograph_vectors[cell];
    let flags = head.w;
    let bends = hodograph_floats(cell + 1u);
    let shape = hodograph_vectors[cell + 3u].x;
    let sweep = load_sweep(shape, flags);
    let is_edge = (flags & IS_EDGE) != 0u;
    var cone = vec4f(0.0, 0.0, 0.0, 2.0);
    if !is_edge && is_closed(placement, hodograph_floats(instance + 3u)) {
        let own = hodograph_floats(cell + 2u);
        cone = vec4f(vec4f(own.xyz, 0.0) * placement, own.w);
    }
    let share = select(FOR_FACES, FOR_EDGES, is_edge && (flags & BESIDE_PLANES) == 0u);
    let error = share * hodograph_frame.error * counts.coarsening;
    // A sweep's quads are flat, and its fragments undo their twist.
    let twist = select(0.0, 2.0 * bends.y, (flags & HODOGRAPH_IS_NET) != 0u);

    var low = vec2f(0.0);
    var size = vec2f(1.0);
    var depth = 0u;
    var across_t = 0u;
    var is_second = 0u;
    var is_done = false;
    while !is_done {
        let jet = jet_of(shape, flags, sweep, low + 0.5 * size);
        let squares = size.xxy * size.xyy / 8.0;
        let plate = Plate(
            vec4f(vec4f(bitcast<vec3f>(head.xyz) + jet.point, 1.0) * placement, 1.0),
            vec4f(0.5 * size.x * jet.s, 0.0) * placement,
            vec4f(0.5 * size.y * jet.t, 0.0) * placement,
            dot(bends.xyz * vec3f(1.0, 2.0, 1.0), squares) + 2.0 * bends.w + 8.0 * ROUNDING,
        );
        var within = vec2f(1.0);
        for (var k = 0u; k < 7u; k++) {
            within = min(within, range_on_plate(hodograph_frame.planes[k], plate));
        }
        if within.y >= 0.0 && !faces_away(cone, plate) {
            let pixels = range_on_plate(hodograph_frame.pixel, plate);
            let lengths = vec2f(length(plate.s), length(plate.t));
            let inner = select(vec4u(), vec4u(1u, 2u, 4u, 8u), vec4f(low, 1.0 - low - size).xzyw > vec4f());
            let borders = select((flags & 15u) | inner.x | inner.y | inner.z | inner.w, 0u, is_edge);
            let has_strips = vec2(is_edge || borders > 3u, (borders & 3u) != 0u);
            let least = max(pixels.x, ROUNDING);
            let form = vec3f(bends.x, twist, bends.z) * squares / (error * least);
            let steps = max(steps_for(min(form, vec3f(1e12))), select(vec2f(), ceil(lengths / (0.5 * LONGEST_STRIP * least)), has_strips));
            let count = steps.x * steps.y;
            // The nearest pixels of an edge's radius are no reason to halve it.
            let nearest = pixels.x + 2.0 * bends.w * length(hodograph_frame.pixel.xyz);
            let is_deep = pixels.y - (nearest - pixels.x) > MOST_UNEVEN * nearest;
            let pays = count > FEW_QUADS && (within.x < 0.0 || pixels.y > EVEN_DEPTH * pixels.x);
            let gains = select(steps, lengths, is_deep || (within.x < 0.0 && min(steps.x, steps.y) > 1.0));
            let k = u32(gains.y > gains.x);
            if (is_deep || pays || count > MOST_QUADS) && depth < MOST_HALVINGS && size[k] > LEAST_SIZE {
                size *= select(vec2f(0.5, 1.0), vec2f(1.0, 0.5), k == 1u);
                across_t = across_t << 1u | k;
                is_second <<= 1u;
                depth++;
                continue;
            }
            note_stall(count > MOST_QUADS);
            let grid = vec2u(select(steps, vec2f(1.0), count > MOST_QUADS));
            add(Tile(low, size, instance, cell, grid.x | grid.y << 14u | borders << 28u, 0u), is_edge);
        }
        // Up from every second half, and across from the first.
        while (is_second & 1u) == 1u {
            let step = size * select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), (across_t & 1u) == 1u);
            low -= step;
            size += step;
            across_t >>= 1u;
            is_second >>= 1u;
            depth--;
        }
        low += size * select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), (across_t & 1u) == 1u);
        is_second |= 1u;
        is_done = depth == 0u;
    }
    note_stall(!is_done);
}

// Runs before each plan, and after the last. A plan that did not fit is made once more, with an error that quarters the
// quads of a curve at least, and so brings all to half the room unless they are one to a tile.
@compute @workgroup_size(1)
fn settle() {
    let room = hodograph_frame.room;
    let chunk_count = atomicLoad(&counts.chunks);
    let of_room = max(f32(atomicLoad(&counts.wanted)) / f32(room.z), f32(atomicLoad(&counts.tiles)) / f32(room.y));
    let fits = atomicLoad(&counts.wanted) <= room.z && atomicLoad(&counts.tiles) <= room.y && atomicLoad(&counts.has_stalled) == 0u;
    var groups = select(0u, min(chunk_count, room.x), counts.round == 0u);
    if counts.round == 1u && !fits {
        groups = min(chunk_count, room.x);
        counts.coarsening = 4.0 * max(of_room * of_room, 1.0);
        atomicStore(&counts.tiles, 0u);
        atomicStore(&counts.of_faces, 0u);
        atomicStore(&counts.of_edges, 0u);
        atomicStore(&counts.wanted, 0u);
        atomicStore(&counts.has_stalled, 0u);
    } else if counts.round == 2u && (!fits || chunk_count > room.x) {
        counts.coarsening = -counts.coarsening;
    }
    counts.round++;
    let instances = (vec2u(atomicLoad(&counts.of_faces), atomicLoad(&counts.of_edges)) + QUADS_AN_INSTANCE - 1u) / QUADS_AN_INSTANCE;
    let indices = 6u * QUADS_AN_INSTANCE;
    arguments = array(
        min(groups, MOST_WORKGROUPS), (groups + MOST_WORKGROUPS - 1u) / MOST_WORKGROUPS, 1u, 0u,
        indices, instances.x, 0u, 0u, 0u,
        indices, instances.y << u32(hodograph_frame.line > 0.0), 0u, 0u, 0u,
    );
}
