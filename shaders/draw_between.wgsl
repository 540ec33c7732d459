// What a quad's corners hand to its fragments. With several samples, each is trimmed where it is.

// The lists are of whole sweeps, whole nets, trimmed sweeps, trimmed nets, clusters and edges.
const HODOGRAPH_OF_NETS = (HODOGRAPH_LIST & 5u) == 1u;
const HODOGRAPH_IS_TRIMMED = (HODOGRAPH_LIST & 2u) != 0u;
const HODOGRAPH_CLUSTERS = HODOGRAPH_LIST == 4u;
const HODOGRAPH_EDGES = HODOGRAPH_LIST == 5u;

// The flags in `marks.x`, beside those that say that a cell is a net, and of what degrees.
const HODOGRAPH_IS_LINE = 1u;
const HODOGRAPH_IS_CUT_OPEN = 2u;

// Only `position` is for the caller's shader.
struct HodographFragment {
    @builtin(position) @invariant position: vec4f,
    // The point is counted from the middle of its strip, if it is on one, since a thin triangle interpolates few digits.
    @location(0) @interpolate(perspective, center) point: vec3f,
    @location(5) @interpolate(flat) origin: vec3f,
    @location(1) @interpolate(perspective, center) normal: vec3f,
    // s times the width of a sweep, t, that width, and how far it is on the kept side of the section. The last is taken
    // at the corners, so that a face in that plane has one sign however a driver interpolates.
    @location(2) @interpolate(perspective, center) chart: vec4f,
    // The part, the face, the placement and the colour.
    @location(3) @interpolate(flat) names: vec4u,
    // The flags, and the places of the instance, the shape and the trims.
    @location(4) @interpolate(flat) marks: vec4u,
}
