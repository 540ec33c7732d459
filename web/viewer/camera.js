/** A camera that turns about a target, with z upward, and looks along parallel lines. */

/** @typedef {[number, number, number]} Vector */

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector, factor: number) => Vector} */
export const plus = (a, b, factor) => [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];

/** How far it zooms in and out, in radii of the whole model. The digits of an f32 set the first. */
const NEAREST = 1e-4;
const FURTHEST = 8;

export class Camera {
  /** @type {Vector} */
  target = [0, 0, 0];
  /** Half the length that the view's shorter side shows. */
  reach = 1;
  /** The radius of the whole model. */
  size = 1;
  yaw = -1.0;
  pitch = 0.55;

  /** @returns {[Vector, Vector, Vector]} the unit vectors to the right, upward and toward the viewer */
  axes() {
    const [cy, sy, cp, sp] = [Math.cos(this.yaw), Math.sin(this.yaw), Math.cos(this.pitch), Math.sin(this.pitch)];
    return [
      [-sy, cy, 0],
      [-sp * cy, -sp * sy, cp],
      [cp * cy, cp * sy, sp],
    ];
  }

  /** @type {(yaw: number, pitch: number) => void} */
  turn(yaw, pitch) {
    this.yaw += yaw;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + pitch));
  }

  /** @param {Vector} way toward the viewer, of any length */
  lookFrom([x, y, z]) {
    if (Math.hypot(x, y) > 1e-3 * Math.abs(z)) this.yaw = Math.atan2(y, x);
    this.pitch = Math.atan2(z, Math.hypot(x, y));
  }

  /** Moves the model by shares of `reach`. @type {(right: number, up: number) => void} */
  slide(right, up) {
    const axes = this.axes();
    this.target = plus(plus(this.target, axes[0], -right * this.reach), axes[1], -up * this.reach);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.reach = Math.max(NEAREST * this.size, Math.min(FURTHEST * this.size, this.reach * factor));
  }

  /**
   * The matrix, column by column, that takes a point to clip coordinates.
   * @param {number} aspect the view's width over its height
   * @param {Vector} origin the point from which those that it takes are counted
   */
  matrix(aspect, origin) {
    const [axes, offset] = [this.axes(), plus(origin, this.target, -1)];
    const scales = [Math.min(1, 1 / aspect) / this.reach, Math.min(1, aspect) / this.reach, -1 / (1.1 * this.size)];
    const matrix = new Float32Array(16);
    axes.forEach((axis, row) => {
      axis.forEach((part, column) => (matrix[4 * column + row] = part * scales[row]));
      // Depth is counted from the model's middle, so that all of it stays in view.
      matrix[12 + row] = row < 2 ? dot(axis, offset) * scales[row] : 0;
    });
    matrix[15] = 1;
    return matrix;
  }
}
