// For any degree: a team of MEMBERS invocations shares a patch, each keeping one column of every net in registers.
// What they pass to each other goes through TEAM_CELLS cells of workgroup memory. A workgroup has TEAMS teams.

const ALONE = false;
// The invocation's column. One that is left over gets a column that no net has, and still meets every barrier.
var<private> member: i32;
const NO_COLUMN = 1024;

var<workgroup> cells: array<vec4f, CELL_COUNT>;
// The team's first cell.
var<private> base: i32;

var<workgroup> vote: atomic<u32>;
var<private> votes_taken: u32;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
    read_shape();
    // Neighbours in a subgroup have the same column of different patches, so their loops end together.
    // Many devices have no integer division, and this quotient is far from any whole number.
    let place = i32((f32(index) + 0.5) / f32(TEAMS));
    let team = i32(index) - place * TEAMS;
    let item = group.x * u32(TEAMS) + u32(team);
    let has_work = (place < MEMBERS) & (item < params.count);
    member = select(NO_COLUMN, place, has_work);
    base = team * TEAM_CELLS;
    if index == 0u {
        atomicStore(&vote, 0u);
    }
    run(select(0u, item, has_work));
}

fn sync() {
    workgroupBarrier();
}

const SUM = 0;
const MAX = 1;
const FARTHEST = 2;

fn combined(a: vec4f, b: vec4f, how: i32) -> vec4f {
    return select(select(select(a, b, b.w > a.w), max(a, b), how == MAX), a + b, how == SUM);
}

// Gives each member the values of all, combined. It overwrites the first cells.
fn reduced(value: vec4f, how: i32) -> vec4f {
    workgroupBarrier();
    if member < MEMBERS {
        cells[base + member] = value;
    }
    workgroupBarrier();
    if member == 0 {
        var total = value;
        // The host leaves this a loop, which is far shorter.
        for (var at = member + 1; at < MEMBERS; at++) {
            total = combined(total, cells[base + at], how);
        }
        cells[base] = total;
    }
    workgroupBarrier();
    return cells[base];
}

fn team_sum(value: vec4f) -> vec4f {
    return reduced(value, SUM);
}

// The greatest of each component.
fn team_max(value: vec4f) -> vec4f {
    return reduced(value, MAX);
}

// The value with the greatest w.
fn team_farthest(value: vec4f) -> vec4f {
    return reduced(value, FARTHEST);
}

// Whether any team of the workgroup says yes. A loop with a barrier in it must end for all at once.
fn anyone(answer: bool) -> bool {
    votes_taken++;
    if answer & (member == 0) {
        atomicStore(&vote, votes_taken);
    }
    return workgroupUniformLoad(&vote) == votes_taken;
}
