/** Draws parts with WebGL 2: each once for all its placements, in the colours of its items. */

/** @import { Vector } from "./camera.js" */
/** @import { Part } from "./geometry.js" */

/** What the fourth byte of an item's colour says. A chosen item also shows through whatever is before it. */
export const [HIDDEN, GHOST, SOLID, CHOSEN] = [0, 1, 2, 3];

/** The items in a row of the texture of colours. */
export const ROW = 2048;

const [FILL, LINES, PICK] = [0, 1, 2];

const VERTEX = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in uint own;
layout(location = 3) in mat4 placement;
uniform mat4 view;
uniform ivec2 items;
uniform ivec2 states;
uniform highp usampler2D colors;
flat out int item;
flat out vec3 color;
out vec3 facing;
void main() {
  item = items.x + gl_InstanceID * items.y + int(own);
  ivec4 entry = ivec4(texelFetch(colors, ivec2(item % ${ROW}, item / ${ROW}), 0));
  color = vec3(entry.rgb) / 255.0;
  facing = mat3(placement) * normal;
  bool is_drawn = states.x <= entry.a && entry.a <= states.y;
  gl_Position = is_drawn ? view * (placement * vec4(position, 1.0)) : vec4(2.0, 2.0, 2.0, 1.0);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
precision highp int;
uniform int mode;
uniform float opacity;
uniform mat3 axes;
flat in int item;
flat in vec3 color;
in vec3 facing;
out vec4 pixel;
void main() {
  vec3 normal = normalize(facing) * axes;
  normal *= normal.z < 0.0 ? -1.0 : 1.0;
  float light = 0.5 + 0.3 * normal.z + 0.25 * max(dot(normal, vec3(-0.4, 0.7, 0.59)), 0.0);
  pixel = mode == ${PICK} ? vec4(((ivec3(item + 1) >> ivec3(0, 8, 16)) & 255), 255.0) / 255.0
        : vec4(color * (mode == ${LINES} ? 0.3 : light), opacity);
}`;

/** @type {(gl: WebGL2RenderingContext) => WebGLProgram} */
function linked(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of /** @type {const} */ ([
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ])) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`${gl.getProgramInfoLog(program)}`);
  return program;
}

export class Painter {
  /** @type {{part: Part, array: WebGLVertexArrayObject, lines: number, buffers: WebGLBuffer[]}[]} */
  #drawn = [];
  /** Whether any item is in each state. */
  #has = [false, false, false, false];

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.program = linked(gl);
    gl.useProgram(this.program);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ONE, gl.ONE);
    gl.depthFunc(gl.LEQUAL);
    // Faces stand back, so that their edges show.
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(2, 2);
    this.onePixel = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.onePixel);
    for (const [format, use] of [
      [gl.RGBA8, gl.COLOR_ATTACHMENT0],
      [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT],
    ]) {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, 1, 1);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, use, gl.RENDERBUFFER, buffer);
    }
  }

  /** Replaces the parts. Points are counted from `origin`, which keeps their digits. @type {(parts: Part[], origin: Vector) => void} */
  load(parts, origin) {
    const { gl } = this;
    for (const { array, buffers } of this.#drawn) {
      gl.deleteVertexArray(array);
      buffers.forEach((buffer) => gl.deleteBuffer(buffer));
    }
    this.#drawn = parts.map((part) => {
      const [array, edges, buffers] = [gl.createVertexArray(), part.edges(), /** @type {WebGLBuffer[]} */ ([])];
      /** @type {(data: ArrayBufferView, target?: number) => void} */
      const bind = (data, target = gl.ARRAY_BUFFER) => {
        buffers.push(gl.createBuffer());
        gl.bindBuffer(target, buffers[buffers.length - 1]);
        gl.bufferData(target, data, gl.STATIC_DRAW);
      };
      gl.bindVertexArray(array);
      bind(part.positions);
      gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
      bind(part.normals);
      gl.vertexAttribPointer(1, 3, gl.BYTE, true, 4, 0);
      bind(part.items);
      gl.vertexAttribIPointer(2, 1, gl.UNSIGNED_INT, 0, 0);
      bind(Float32Array.from(part.placements.flat(), (value, k) => value - (origin[(k % 16) - 12] ?? 0)));
      for (let column = 0; column < 4; column++) {
        gl.vertexAttribPointer(3 + column, 4, gl.FLOAT, false, 64, 16 * column);
        gl.vertexAttribDivisor(3 + column, 1);
      }
      for (let location = 0; location < 7; location++) gl.enableVertexAttribArray(location);
      const indices = new Uint32Array(part.triangles.length + edges.length);
      indices.set(part.triangles);
      indices.set(edges, part.triangles.length);
      bind(indices, gl.ELEMENT_ARRAY_BUFFER);
      return { part, array, lines: edges.length, buffers };
    });
  }

  /** @param {Uint8Array} colors red, green, blue and a state for each item, in whole rows */
  color(colors) {
    const { gl } = this;
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGBA8UI,
      ROW,
      colors.length / 4 / ROW,
      0,
      gl.RGBA_INTEGER,
      gl.UNSIGNED_BYTE,
      colors,
    );
    this.#has.fill(false);
    for (let k = 3; k < colors.length; k += 4) this.#has[colors[k]] = true;
  }

  /** @param {string} name */
  #uniform(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  /** Draws the items whose states are in a range. @type {(mode: number, from: number, to: number, opacity?: number) => void} */
  #pass(mode, from, to, opacity = 1) {
    const { gl } = this;
    if (!this.#has.slice(from, to + 1).includes(true)) return;
    gl.uniform1i(this.#uniform("mode"), mode);
    gl.uniform1f(this.#uniform("opacity"), opacity);
    gl.uniform2i(this.#uniform("states"), from, to);
    gl.depthMask(opacity === 1);
    if (opacity === 1) gl.disable(gl.BLEND);
    else gl.enable(gl.BLEND);
    const items = this.#uniform("items");
    for (const { part, array, lines } of this.#drawn) {
      const [kind, count, start] =
        mode === LINES ? [gl.LINES, lines, part.triangles.length] : [gl.TRIANGLES, part.triangles.length, 0];
      gl.bindVertexArray(array);
      gl.uniform2i(items, part.first, part.count);
      gl.drawElementsInstanced(kind, count, gl.UNSIGNED_INT, 4 * start, part.placements.length);
    }
  }

  /** @type {(target: WebGLFramebuffer | null, matrix: Float32Array, corner: number[], shade: number) => void} */
  #begin(target, matrix, [x, y], shade) {
    const { gl } = this;
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    gl.viewport(x, y, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.uniformMatrix4fv(this.#uniform("view"), false, matrix);
    gl.depthMask(true);
    gl.enable(gl.DEPTH_TEST);
    gl.clearColor(shade, shade, shade, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** @type {(matrix: Float32Array, axes: Vector[]) => void} */
  draw(matrix, axes) {
    this.#begin(null, matrix, [0, 0], 0.97);
    this.gl.uniformMatrix3fv(this.#uniform("axes"), false, axes.flat());
    this.#pass(FILL, SOLID, CHOSEN);
    this.#pass(LINES, SOLID, CHOSEN);
    this.#pass(LINES, GHOST, GHOST, 0.12);
    this.gl.disable(this.gl.DEPTH_TEST);
    this.#pass(FILL, CHOSEN, CHOSEN, 0.65);
    this.#pass(LINES, CHOSEN, CHOSEN, 0.7);
  }

  /** The item at a pixel that is counted from the lower left, or −1. @type {(matrix: Float32Array, x: number, y: number) => number} */
  pick(matrix, x, y) {
    const [{ gl }, pixel] = [this, new Uint8Array(4)];
    this.#begin(this.onePixel, matrix, [-Math.floor(x), -Math.floor(y)], 0);
    this.#pass(PICK, SOLID, CHOSEN);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    return pixel[0] + (pixel[1] << 8) + (pixel[2] << 16) - 1;
  }
}
