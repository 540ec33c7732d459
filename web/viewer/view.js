/** A canvas on which a model is turned, by pointer, touch or keys, with a mark on one of its points. */

import { Camera, dot, plus } from "./camera.js";
import { Part, ballOf } from "./geometry.js";
import { Painter } from "./painter.js";

/** @import { Vector } from "./camera.js" */
/** @import { PackedPart } from "./geometry.js" */

/** A pointer that moves by fewer pixels than this has clicked. */
const CLICK = 5;

/** A key turns by so many radians, and zooms by this factor. */
const [KEY_TURN, KEY_ZOOM] = [0.15, 1.25];

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class View {
  camera = new Camera();
  /** @type {Part[]} */
  parts = [];
  /** @type {Vector} */
  origin = [0, 0, 0];
  /** @type {Vector | null} */
  mark = null;
  /** @type {Uint8Array | null} */
  #colors = null;
  #isDue = false;

  /**
   * Throws if the browser has no WebGL 2.
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} marker what stands at the mark
   * @param {(item: number) => void} onPick hears of each click, with −1 if it is on nothing
   */
  constructor(canvas, marker, onPick) {
    const gl = canvas.getContext("webgl2");
    if (!gl) throw new Error("this browser has no WebGL 2");
    this.canvas = canvas;
    this.marker = marker;
    this.painter = new Painter(gl);
    new ResizeObserver(() => this.redraw()).observe(canvas);
    this.#followPointers(onPick);
    this.#followKeys();
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.painter = new Painter(gl);
      this.painter.load(this.parts, this.origin);
      if (this.#colors) this.color(this.#colors);
    });
  }

  /** @param {PackedPart[]} packed */
  load(packed) {
    this.parts = packed.map((own) => new Part(own));
    const boxes = this.parts.flatMap((part) =>
      part.placements.map((_, placement) => part.placed(part.whole, placement)),
    );
    [this.origin, this.camera.size] = ballOf(boxes);
    this.painter.load(this.parts, this.origin);
    this.showAll();
  }

  /** @param {Uint8Array} colors */
  color(colors) {
    this.#colors = colors;
    this.painter.color(colors);
    this.redraw();
  }

  showAll() {
    this.goTo(this.origin, this.camera.size);
  }

  /** @type {(target: Vector, reach: number) => void} */
  goTo(target, reach) {
    Object.assign(this.camera, { target, reach });
    this.camera.zoom(1);
    this.redraw();
  }

  /** @param {number} item */
  partOf(item) {
    return /** @type {Part} */ (this.parts.find((part) => part.has(item)));
  }

  /** The centre and the radius of an item. @param {number} item */
  ballOf(item) {
    return ballOf([this.partOf(item).boxOf(item)]);
  }

  #matrix() {
    return this.camera.matrix(this.canvas.width / this.canvas.height, this.origin);
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      const { canvas, camera, marker, mark } = this;
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((own) =>
        Math.max(1, Math.round(own * devicePixelRatio)),
      );
      if (width !== canvas.width || height !== canvas.height) Object.assign(canvas, { width, height });
      this.#isDue = false;
      this.painter.draw(this.#matrix(), camera.axes());
      marker.hidden = !mark;
      if (!mark) return;
      const scale = Math.min(canvas.clientWidth, canvas.clientHeight) / 2 / camera.reach;
      const [right, up] = camera.axes().map((axis) => dot(axis, plus(mark, camera.target, -1)) * scale);
      marker.style.left = `${canvas.clientWidth / 2 + right}px`;
      marker.style.top = `${canvas.clientHeight / 2 - up}px`;
    });
  }

  /** @param {(item: number) => void} onPick */
  #followPointers(onPick) {
    const { canvas, camera } = this;
    /** @type {Map<number, PointerEvent>} */
    const held = new Map();
    let travel = 0;
    const half = () => Math.min(canvas.clientWidth, canvas.clientHeight) / 2;
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      travel = held.size > 0 || event.button !== 0 ? CLICK : 0;
      held.set(event.pointerId, event);
    });
    canvas.addEventListener("pointermove", (event) => {
      const last = held.get(event.pointerId);
      if (!last) return;
      const other = [...held.values()].find((own) => own !== last);
      const [right, up] = [(event.clientX - last.clientX) / half(), (last.clientY - event.clientY) / half()];
      held.set(event.pointerId, event);
      travel += Math.hypot(right, up) * half();
      if (other) {
        const [before, after] = [last, event].map(
          (own) => Math.hypot(own.clientX - other.clientX, own.clientY - other.clientY) + 1,
        );
        camera.zoom(before / after);
        camera.slide(right / 2, up / 2);
      } else if (event.shiftKey || event.buttons > 1) camera.slide(right, up);
      else camera.turn(-2 * right, -2 * up);
      this.redraw();
    });
    canvas.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
    canvas.addEventListener("pointerup", (event) => {
      if (!held.delete(event.pointerId) || travel >= CLICK) return;
      const scale = canvas.width / canvas.clientWidth;
      onPick(this.painter.pick(this.#matrix(), event.offsetX * scale, canvas.height - event.offsetY * scale));
    });
    const zoom = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      // The point under the pointer stays there.
      const [right, up] = [
        (event.offsetX - canvas.clientWidth / 2) / half(),
        (canvas.clientHeight / 2 - event.offsetY) / half(),
      ];
      camera.slide(-right, -up);
      camera.zoom(KEY_ZOOM ** Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : 100))));
      camera.slide(right, up);
      this.redraw();
    };
    canvas.addEventListener("wheel", zoom, { passive: false });
  }

  #followKeys() {
    this.canvas.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (arrow && event.shiftKey) this.camera.slide(KEY_TURN * arrow[0], KEY_TURN * arrow[1]);
      else if (arrow) this.camera.turn(-KEY_TURN * arrow[0], -KEY_TURN * arrow[1]);
      else if (["+", "=", "-"].includes(event.key)) this.camera.zoom(event.key === "-" ? KEY_ZOOM : 1 / KEY_ZOOM);
      else if (event.key === "Home") this.showAll();
      else return;
      event.preventDefault();
      this.redraw();
    });
  }
}
