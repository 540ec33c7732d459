// Cells for low degrees: one invocation keeps a whole patch. The host unrolls every `for` loop, so
// each index is a constant and the cells become registers.

var<private> cells: array<array<vec4f, 1>, CELL_COUNT>;
const lane = 0;

// The invocation takes every column of each net.
const first_column = 0;
const COLUMN_STEP = 1;

@compute @workgroup_size(WORKGROUP)
fn whole(@builtin(global_invocation_id) id: vec3u) {
    if id.x < params.count {
        prepare(id.x);
        first_nets();
        second_nets();
        finish(id.x);
    }
}
