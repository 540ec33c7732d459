// Plans a frame: which instances may be seen, and for each of their cells the tiles and their quads.

// A tile with more quads is halved if some of it is out of view, and with more than the second in any case.
const FEW_QUADS = 12.0;
const MOST_QUADS = 4096.0;

// It is also halved while its pixels differ in width by over this, or by the second if it has few quads.
const EVEN_DEPTH = 1.5;
const MOST_UNEVEN = 4.0;

// A tile that the boundary may run through is halved while it is more pixels long each way, so that few fragments need
// trimming.
const LONGEST_TRIMMED = 160.0;

// A rasteriser interpolates along a longer strip, in pixels, with too few digits.
const LONGEST_STRIP = 256.0;

// So many halvings fit a word, and leave a window's corners exact in f32.
const MOST_HALVINGS = 31u;
const LEAST_SIZE = 1e-6;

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
    let lists = hodograph_words(instance + 5u);
    let allowed = hodograph_frame.error * range_on_box(hodograph_frame.pixel, placement, half).x;
    for (var k = 0u; k < lists.y * (1u - hodograph_frame.is_exact); k++) {
        let mesh = hodograph_words(lists.x + k);
        if bitcast<f32>(mesh.x) <= allowed {
            // It is watertight, and needs the edges only as lines.
            add_chunks(instance, mesh.yz, 1u);
            add_chunks(instance, vec2u(0u, select(0u, lists.z, hodograph_frame.line > 0.0)), 1u);
            return;
        }
    }
    add_chunks(instance, vec2u(0u, lists.w), 0u);
}

fn add_chunks(instance: u32, cells: vec2u, is_far: u32) {
    let count = (cells.y - cells.x + WORKGROUP - 1u) / WORKGROUP;
    let first = atomicAdd(&counts.chunks, count);
    for (var k = 0u; k < count && first + k < hodograph_frame.room.x; k++) {
        let start = cells.x + k * WORKGROUP;
        chunks[first + k] = vec2u(instance, start << 8u | min(cells.y - start, WORKGROUP) << 1u | is_far);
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

// The first is negative if some of it may be out of view, and the second if all is, with its strips and lines.
fn range_in_view(given: Plate) -> vec2f {
    var plate = given;
    let pixels = hodograph_frame.error * counts.coarsening + 2.0 * (hodograph_frame.line + SNAP);
    plate.rest += pixels * max(range_on_plate(hodograph_frame.pixel, given).y, 0.0);
    var within = vec2f(1.0);
    for (var k = 0u; k < 7u; k++) {
        within = min(within, range_on_plate(hodograph_frame.planes[k], plate));
    }
    return within;
}

// Whether every normal of a cone, which has the sine of its half-angle in w, points away from the eye all over a plate.
// That reaches as far as `height` along the axis.
fn faces_away(cone: vec4f, plate: Plate, height: f32) -> bool {
    let to_eye = hodograph_to_eye(plate.point.xyz);
    let radius = hodograph_frame.eye.w * (length(plate.s) + length(plate.t) + plate.rest);
    return dot(cone.xyz, to_eye) + hodograph_frame.eye.w * height < -cone.w * (length(to_eye) + radius);
}

// 0 if a window of a cell is off its face, 1 if it is all on it, and otherwise 2.
fn side_of(trims: u32, low: vec2f, size: vec2f) -> u32 {
    if trims == 0u {
        return 1u;
    }
    let word = hodograph_square(trims, low + 0.5 * size, max(size.x, size.y));
    if (word & 3u) != 2u {
        return min(word, 2u);
    }
    let found = hodograph_listed(trims, word, low + 0.5 * size, 0.5 * size + 4.0 * HODOGRAPH_RIM);
    return select(u32(found.x), 2u, found.y);
}

// Each invocation walks the halves of one cell, depth first, with a bit for each level in place of a stack.
@compute @workgroup_size(WORKGROUP)
fn plan(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let number = group.x + group.y * MOST_WORKGROUPS;
    if number >= min(atomicLoad(&counts.chunks), hodograph_frame.room.x) {
        return;
    }
    let instance = chunks[number].x;
    let index = (chunks[number].y >> 8u) + lane;
    let is_far = chunks[number].y & 1u;
    if lane >= ((chunks[number].y >> 1u) & 127u) {
        return;
    }
    let cell = hodograph_words(instance + 4u).z + CELL_SIZE * index;
    let placement = hodograph_placement(instance);
    let head = hodograph_words(cell);
    let flags = head.w;
    let bends = hodograph_floats(cell + 1u);
    let places = hodograph_words(cell + 3u);
    let shape = places.x;
    let is_edge = (flags & IS_EDGE) != 0u;
    var cone = vec4f(0.0, 0.0, 0.0, 2.0);
    if !is_edge && is_closed(placement, hodograph_floats(instance + 3u)) {
        let own = hodograph_floats(cell + 2u);
        cone = vec4f(vec4f(own.xyz, 0.0) * placement, own.w);
    }
    if (flags & IS_CLUSTER) != 0u {
        let ball = Plate(vec4f(vec4f(bitcast<vec3f>(head.xyz), 1.0) * placement, 1.0), vec3f(), vec3f(), bends.x + 8.0 * ROUNDING);
        if range_in_view(ball).y >= 0.0 && !faces_away(cone, ball, bends.y + 8.0 * ROUNDING) {
            add(Tile(vec2f(), vec2f(), instance, cell, ((flags >> 8u) & 255u) | 1u << 14u, 4u));
        }
        return;
    }
    let sweep = load_sweep(shape, flags);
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
        let widest = abs(jet.width) + (abs(sweep[1].w) + abs(sweep[3].w)) * size.y;
        let squares = size.xxy * size.xyy * vec3f(widest, 1.0, 1.0) / 8.0;
        let plate = Plate(
            vec4f(vec4f(bitcast<vec3f>(head.xyz) + jet.point, 1.0) * placement, 1.0),
            vec4f(0.5 * size.x * jet.s, 0.0) * placement,
            vec4f(0.5 * size.y * jet.t, 0.0) * placement,
            dot(bends.xyz * vec3f(1.0, 2.0, 1.0), squares) + 2.0 * bends.w + 8.0 * ROUNDING,
        );
        let within = range_in_view(plate);
        let side = side_of(select(places.w, 0u, is_edge), low, size);
        let height = abs(dot(cone.xyz, plate.s)) + abs(dot(cone.xyz, plate.t)) + plate.rest;
        if side > 0u && within.y >= 0.0 && !faces_away(cone, plate, height) {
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
            let is_long = side == 2u && 2.0 * min(lengths.x, lengths.y) > LONGEST_TRIMMED * counts.coarsening * least;
            let gains = select(steps, lengths, is_deep || is_long || (within.x < 0.0 && min(steps.x, steps.y) > 1.0));
            let k = u32(gains.y > gains.x);
            if (is_deep || is_long || pays || count > MOST_QUADS) && depth < MOST_HALVINGS && size[k] > LEAST_SIZE {
                size *= select(vec2f(0.5, 1.0), vec2f(1.0, 0.5), k == 1u);
                across_t = across_t << 1u | k;
                is_second <<= 1u;
                depth++;
                continue;
            }
            note_stall(count > MOST_QUADS);
            let grid = vec2u(select(steps, vec2f(1.0), count > MOST_QUADS));
            let list = select(u32((flags & HODOGRAPH_IS_NET) != 0u) + (side & 2u), 5u | is_far << 3u, is_edge);
            add(Tile(low, size, instance, cell, grid.x | grid.y << 14u | borders << 28u, list));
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
