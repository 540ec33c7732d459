// The lists that a plan fills, within the room that there is, and the arguments that they come to.

struct Counts {
    lists: array<atomic<u32>, LISTS>,
    chunks: atomic<u32>,
    tiles: atomic<u32>,
    // All the quads, with those that did not fit.
    wanted: atomic<u32>,
    has_stalled: atomic<u32>,
    round: u32,
    // The factor on the pixel error. It ends negative if something was left out.
    coarsening: f32,
}

@group(0) @binding(2) var<storage, read_write> counts: Counts;
@group(0) @binding(3) var<storage, read_write> tiles: array<Tile>;
// For each quad, its tile. The lists follow each other.
@group(0) @binding(4) var<storage, read_write> quads: array<u32>;
// An instance, and up to a workgroup of its cells: the first, over 7 bits for how many and one for whether a mesh is drawn.
@group(0) @binding(6) var<storage, read_write> chunks: array<vec2u>;
// Those of a dispatch, and of an indexed draw for each list.
@group(1) @binding(0) var<storage, read_write> arguments: array<u32, 3u + 5u * LISTS>;

const WORKGROUP = 64u;
const MOST_WORKGROUPS = 65535u;

// The count of quads stops here, so that it cannot wrap round.
const COUNTLESS = 0x40000000u;

fn quads_of(grid: u32) -> u32 {
    let steps = vec2u(grid, grid >> 14u) & vec2u(0x3fffu);
    return steps.x * steps.y + steps.y * countOneBits(grid & 0x30000000u) + steps.x * countOneBits(grid >> 30u);
}

// The tile's `first` so far has only its lowest four bits.
fn add(planned: Tile) {
    if atomicLoad(&counts.wanted) >= COUNTLESS {
        return;
    }
    let count = quads_of(planned.grid);
    let place = atomicAdd(&counts.tiles, 1u);
    let fits = atomicAdd(&counts.wanted, count) + count <= hodograph_frame.room.z;
    if place < hodograph_frame.room.y {
        var tile = planned;
        tile.grid *= u32(fits);
        tile.first |= atomicAdd(&counts.lists[planned.first & 7u], count * u32(fits)) << 4u;
        tiles[place] = tile;
    }
}

@compute @workgroup_size(WORKGROUP)
fn spread(@builtin(global_invocation_id) id: vec3u) {
    let place = id.x + id.y * WORKGROUP * MOST_WORKGROUPS;
    if place >= min(atomicLoad(&counts.tiles), hodograph_frame.room.y) {
        return;
    }
    var start = tiles[place].first >> 4u;
    for (var list = tiles[place].first & 7u; list > 0u; list--) {
        start += atomicLoad(&counts.lists[list - 1u]);
    }
    for (var left = quads_of(tiles[place].grid); left > 0u; left--) {
        quads[start + left - 1u] = place;
    }
}

// Some drivers end an invocation's loops without a word once they have run long enough.
fn note_stall(has_stalled: bool) {
    if has_stalled {
        atomicStore(&counts.has_stalled, 1u);
    }
}

// Runs before each plan, and before the quads are spread. A plan that did not fit is made once more, with an error that quarters the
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
        for (var list = 0u; list < LISTS; list++) {
            atomicStore(&counts.lists[list], 0u);
        }
        atomicStore(&counts.wanted, 0u);
        atomicStore(&counts.has_stalled, 0u);
    } else if counts.round == 2u {
        groups = (min(atomicLoad(&counts.tiles), room.y) + WORKGROUP - 1u) / WORKGROUP;
        counts.coarsening *= select(-1.0, 1.0, fits && chunk_count <= room.x);
    }
    counts.round++;
    arguments[0] = min(groups, MOST_WORKGROUPS);
    arguments[1] = (groups + MOST_WORKGROUPS - 1u) / MOST_WORKGROUPS;
    arguments[2] = 1u;
    for (var list = 0u; list < LISTS; list++) {
        let instances = (atomicLoad(&counts.lists[list]) + QUADS_AN_INSTANCE - 1u) / QUADS_AN_INSTANCE;
        arguments[3u + 5u * list] = 6u * QUADS_AN_INSTANCE;
        arguments[4u + 5u * list] = instances << u32(list == 5u && hodograph_frame.line > 0.0);
    }
}
