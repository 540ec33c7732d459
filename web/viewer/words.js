/** The rows of `faces` and `clearance`, and their figures in words. */

/** @import { Vector } from "./camera.js" */

/**
 * @typedef {{file: string, entity: number, instance: number}} Source
 * @typedef {Source & {name: string, path: string[]}} Solid
 * @typedef {{a: Solid, b: Solid, verdict: string, distance: number, distance_error: number, points: Vector[], settled: boolean}} PairRow
 * @typedef {object} FaceRow
 * @property {Source} source
 * @property {string} surface
 * @property {number} area
 * @property {boolean} faulty
 * @property {string | null} shape
 * @property {Vector | null} axis
 * @property {number[] | null} radii
 * @property {number | null} half_angle
 * @property {string | null} part
 * @property {string | null} name
 * @property {number[] | null} color
 * @property {[number, number]} [draft]
 * @property {boolean | null} [undercut]
 * @property {Vector | null} [undercut_at]
 * @property {{concave: number | null, convex: number | null}} [least_radius]
 * @property {number | null} [thickness]
 * @property {Vector | null} [thickness_at]
 * @property {boolean} [tight]
 */

/** To four digits. @param {number} value */
export const short = (value) => `${Number(value.toPrecision(4))}`;

/** @param {number} radians */
export const degrees = (radians) => `${Number(((radians * 180) / Math.PI).toFixed(2))}°`;

/** @type {(value: number | null | undefined, unit: string) => string} */
export const length = (value, unit) => (value == null ? "none" : `${short(value)} ${unit}`.trim());

/** @param {Vector} point */
export const coordinates = (point) => `(${point.map((own) => Number(own.toFixed(4))).join(", ")})`;

/** @param {Source} source */
const entity = (source) => `#${source.entity}${source.instance ? `, instance ${source.instance}` : ""}`;

/** @param {FaceRow} row */
export const faceTitle = (row) =>
  `${row.part ? `${row.part}: ` : ""}${row.name ?? row.shape ?? row.surface} ${entity(row.source)}`;

/** @param {Solid} solid */
export function solidTitle({ path, name }) {
  const last = path.at(-1) ?? name;
  return last.includes(name) ? last : `${name} of ${last}`;
}

/** Labels with their texts. What is false is left out. @typedef {([string, string] | false | null | undefined)[]} Figures */

/** @type {(row: FaceRow, unit: string) => Figures} */
export function faceFigures(row, unit) {
  const undercut = row.undercut_at
    ? `yes, at ${coordinates(row.undercut_at)}`
    : row.undercut === null
      ? "not known: it is on no closed solid"
      : "none found";
  return [
    ["Shape", row.shape && row.shape !== row.surface ? `${row.shape}, written as a ${row.surface}` : row.surface],
    row.radii && [row.radii.length > 1 ? "Radii" : "Radius", row.radii.map((own) => length(own, unit)).join(" and ")],
    row.half_angle !== null && ["Half-angle", degrees(row.half_angle)],
    row.axis && [row.shape === "plane" ? "Normal" : "Axis", coordinates(row.axis)],
    ["Area", length(row.area, unit && `${unit}²`)],
    row.draft && ["Draft", [...new Set(row.draft.map(degrees))].join(" to ")],
    row.draft && ["Undercut", undercut],
    row.least_radius && ["Least concave radius", length(row.least_radius.concave, unit)],
    row.least_radius && ["Least convex radius", length(row.least_radius.convex, unit)],
    row.thickness !== undefined && [
      "Thickness",
      length(row.thickness, unit) + (row.thickness_at ? `, at ${coordinates(row.thickness_at)}` : ""),
    ],
    row.tight === false && ["Not tight", "its bounds hold, but are wide"],
    row.faulty && ["Fault", "its boundary could not be used"],
    ["File", row.source.file],
  ];
}

/** @type {(row: PairRow, unit: string) => Figures} */
export function pairFigures(row, unit) {
  /** @param {Solid} solid */
  const described = (solid) => `${solid.path.join(" / ")}: ${solid.name} ${entity(solid)} of ${solid.file}`;
  return [
    ["Verdict", row.verdict + (row.settled ? "" : ", but not settled")],
    row.verdict === "apart" && ["Distance", `${length(row.distance, unit)} ± ${row.distance_error.toPrecision(1)}`],
    ["At", coordinates(row.points[0])],
    ["First", described(row.a)],
    ["Second", described(row.b)],
  ];
}
