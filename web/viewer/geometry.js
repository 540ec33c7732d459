/** A page's meshes, unpacked. */

/** @import { Vector } from "./camera.js" */

/**
 * One part, as the page has it. Its items are numbered from `first`, with `count` for each placement.
 * @typedef {object} PackedPart
 * @property {number} first
 * @property {number} count
 * @property {number[][]} placements 4×4 matrices, column by column
 * @property {string} positions three f32 for each vertex, in Base64
 * @property {string} normals four i8
 * @property {string} items a u32
 * @property {string} triangles three u32 for each
 */

/** @typedef {[Vector, Vector]} Box */

/** @param {string} text */
function decoded(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return bytes.buffer;
}

/** @returns {Box} */
const nothing = () => [
  [Infinity, Infinity, Infinity],
  [-Infinity, -Infinity, -Infinity],
];

/** @type {(box: Box, point: ArrayLike<number>) => void} */
function include([low, high], point) {
  for (let k = 0; k < 3; k++) [low[k], high[k]] = [Math.min(low[k], point[k]), Math.max(high[k], point[k])];
}

/** The centre and the radius of the ball round some boxes. @type {(boxes: Box[]) => [Vector, number]} */
export function ballOf(boxes) {
  const all = nothing();
  for (const box of boxes) if (box[0][0] <= box[1][0]) box.forEach((corner) => include(all, corner));
  const [low, high] = all;
  if (low[0] > high[0]) return [[0, 0, 0], 1];
  const radius = Math.hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]) / 2;
  return [[(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2], radius];
}

export class Part {
  /** @param {PackedPart} packed */
  constructor(packed) {
    this.first = packed.first;
    this.count = packed.count;
    this.placements = packed.placements;
    this.positions = new Float32Array(decoded(packed.positions));
    this.normals = new Int8Array(decoded(packed.normals));
    this.items = new Uint32Array(decoded(packed.items));
    this.triangles = new Uint32Array(decoded(packed.triangles));
    this.boxes = Array.from({ length: this.count }, nothing);
    this.whole = nothing();
    this.items.forEach((item, k) => include(this.boxes[item], this.positions.subarray(3 * k, 3 * k + 3)));
    for (const box of this.boxes) if (box[0][0] <= box[1][0]) box.forEach((corner) => include(this.whole, corner));
  }

  /** @param {number} item */
  has(item) {
    return this.first <= item && item < this.first + this.count * this.placements.length;
  }

  /** The box round one of its own at a placement. @type {(box: Box, placement: number) => Box} */
  placed(box, placement) {
    const [map, all] = [this.placements[placement], nothing()];
    for (let corner = 0; corner < 8 && box[0][0] <= box[1][0]; corner++) {
      const [x, y, z] = [0, 1, 2].map((k) => box[(corner >> k) & 1][k]);
      include(
        all,
        [0, 1, 2].map((k) => map[k] * x + map[4 + k] * y + map[8 + k] * z + map[12 + k]),
      );
    }
    return all;
  }

  /** @param {number} item */
  boxOf(item) {
    return this.placed(this.boxes[(item - this.first) % this.count], Math.floor((item - this.first) / this.count));
  }

  /** The outward normal at the vertex of an item that is nearest to a point. @type {(item: number, point: Vector) => Vector} */
  normalNear(item, point) {
    const [map, own] = [
      this.placements[Math.floor((item - this.first) / this.count)],
      (item - this.first) % this.count,
    ];
    /** @type {(values: ArrayLike<number>, at: number, k: number) => number} */
    const turned = (values, at, k) => map[k] * values[at] + map[4 + k] * values[at + 1] + map[8 + k] * values[at + 2];
    let [least, best] = [Infinity, 0];
    this.items.forEach((other, vertex) => {
      if (other !== own) return;
      const apart = Math.hypot(
        ...point.map((wanted, k) => turned(this.positions, 3 * vertex, k) + map[12 + k] - wanted),
      );
      if (apart < least) [least, best] = [apart, vertex];
    });
    return [turned(this.normals, 4 * best, 0), turned(this.normals, 4 * best, 1), turned(this.normals, 4 * best, 2)];
  }

  /** The sides that only one triangle has. Each face has its own vertices, so these are the faces' edges. */
  edges() {
    const [count, { triangles }] = [this.items.length, this];
    const keys = Float64Array.from(triangles, (from, k) => {
      const to = triangles[k % 3 === 2 ? k - 2 : k + 1];
      return Math.min(from, to) * count + Math.max(from, to);
    }).sort();
    const single = keys.filter((key, k) => key !== keys[k - 1] && key !== keys[k + 1]);
    return Uint32Array.from({ length: 2 * single.length }, (_, k) =>
      k % 2 ? single[k >> 1] % count : Math.floor(single[k >> 1] / count),
    );
  }
}
