// Cells for any degree, in a storage buffer in which neighbouring invocations touch neighbouring
// addresses. There is a dispatch for each stage, and the nets are shared out by column: some drivers
// silently stop an invocation's loops after 65,535 iterations in all.

@group(0) @binding(3) var<storage, read_write> cells: array<array<vec4f, CAPACITY>>;
var<private> lane: u32;

// The invocation takes one column of each net.
var<private> first_column: i32;
const COLUMN_STEP = 1024;

@compute @workgroup_size(WORKGROUP)
fn stage_prepare(@builtin(global_invocation_id) id: vec3u) {
    if enter(id) {
        prepare(id.x);
    }
}

@compute @workgroup_size(WORKGROUP)
fn stage_first_nets(@builtin(global_invocation_id) id: vec3u) {
    if enter(id) {
        first_nets();
    }
}

@compute @workgroup_size(WORKGROUP)
fn stage_second_nets(@builtin(global_invocation_id) id: vec3u) {
    if enter(id) {
        second_nets();
    }
}

@compute @workgroup_size(WORKGROUP)
fn stage_finish(@builtin(global_invocation_id) id: vec3u) {
    if enter(id) {
        finish(id.x);
    }
}

fn enter(id: vec3u) -> bool {
    lane = id.x;
    first_column = i32(id.y);
    return id.x < params.count;
}
