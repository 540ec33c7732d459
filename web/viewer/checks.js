/** What a model can be coloured by: the classes that a limit puts its rows in, and their order from the worst. */

import { degrees, length } from "./words.js";

/** @import { Vector } from "./camera.js" */
/** @import { FaceRow, PairRow } from "./words.js" */

/**
 * @template Row
 * @typedef {object} Check
 * @property {string} name
 * @property {string | null} unit that of its limit, if it has one
 * @property {(limit: string) => [string, Vector][]} classes each one's words and colour, from the worst
 * @property {(row: Row, limit: number) => number} classOf
 * @property {(row: Row) => number} value the less, the worse; it is infinite for a row that is not listed
 * @property {(row: Row) => string} text
 * @property {(row: Row) => Vector | null | undefined} place
 */

/** Okabe and Ito's colours, which the colour-blind can tell apart. @type {Record<string, Vector>} */
export const COLORS = {
  red: [213, 64, 0],
  yellow: [240, 210, 50],
  green: [0, 158, 115],
  blue: [86, 160, 233],
  pink: [204, 121, 167],
  grey: [200, 203, 208],
};

/** A draft may be so many radians wide of the truth, and a length this share. One that is at its limit passes. */
const [DRAFT_SLACK, LENGTH_SLACK] = [1e-4, 1e-6];

/** A length is near its limit within this factor. */
const NEAR = 1.5;

/** @param {FaceRow} row */
const leastDraft = ({ draft = [0, 0] }) => Math.max(draft[0], -draft[1], 0);

/** @type {Check<FaceRow>} */
const DRAFT = {
  name: "Draft",
  unit: "°",
  classes: (limit) => [
    ["Undercut", COLORS.red],
    [`Less than ${limit} somewhere`, COLORS.yellow],
    ["Faces along the pull", COLORS.green],
    ["Faces against the pull", COLORS.blue],
  ],
  classOf: (row, limit) => {
    if (row.undercut) return 0;
    if (leastDraft(row) + DRAFT_SLACK < (limit * Math.PI) / 180) return 1;
    return row.draft && row.draft[0] + row.draft[1] >= 0 ? 2 : 3;
  },
  value: (row) => (row.undercut ? -1 : leastDraft(row)),
  text: (row) => (row.undercut ? "undercut" : degrees(leastDraft(row))),
  place: (row) => row.undercut_at,
};

/** @type {(name: string, unit: string, none: string, of: (row: FaceRow) => number | null | undefined) => Check<FaceRow>} */
const ofLength = (name, unit, none, of) => ({
  name,
  unit,
  classes: (limit) => [
    [`Under ${limit}`, COLORS.red],
    [`Under ${NEAR} times that`, COLORS.yellow],
    ["More", COLORS.green],
    [none, COLORS.grey],
  ],
  classOf: (row, limit) => {
    const value = (of(row) ?? Infinity) * (1 + LENGTH_SLACK);
    return [limit, NEAR * limit, Infinity].filter((step) => value >= step).length;
  },
  value: (row) => of(row) ?? Infinity,
  text: (row) => length(of(row), unit),
  place: (row) => (name === "Thickness" ? row.thickness_at : null),
});

/** Those that a row has the fields for. The last needs none. @type {(row: FaceRow, unit: string) => Check<FaceRow>[]} */
export function faceChecks(row, unit) {
  const shapes = ["plane", "cylinder", "cone", "sphere", "torus"];
  /** @type {Check<FaceRow>} */
  const shape = {
    name: "Shape",
    unit: null,
    classes: () => [...shapes, "any other"].map((name, k) => [name, Object.values(COLORS)[5 - k]]),
    classOf: (own) => (own.shape ? shapes.indexOf(own.shape) : shapes.length),
    value: (own) => own.area,
    text: (own) => length(own.area, unit && `${unit}²`),
    place: () => null,
  };
  const all = [
    row.draft && DRAFT,
    row.least_radius && ofLength("Concave radius", unit, "Never concave", (own) => own.least_radius?.concave),
    row.least_radius && ofLength("Convex radius", unit, "Never convex", (own) => own.least_radius?.convex),
    row.thickness !== undefined && ofLength("Thickness", unit, "No wall behind it", (own) => own.thickness),
    shape,
  ];
  return all.filter((check) => !!check);
}

/** @type {(unit: string) => Check<PairRow>} */
export const pairCheck = (unit) => ({
  name: "Clearance",
  unit,
  classes: (limit) => [
    ["Clash", COLORS.red],
    [`Apart by under ${limit}`, COLORS.yellow],
    ["Touching", COLORS.blue],
    ["Further apart", COLORS.grey],
  ],
  classOf: (row, limit) =>
    row.verdict === "clash" ? 0 : row.verdict === "touching" ? 2 : row.distance < limit ? 1 : 3,
  value: (row) => (row.verdict === "clash" ? -1 : row.distance),
  text: (row) => (row.verdict === "apart" ? length(row.distance, unit) : row.verdict),
  place: (row) => row.points[0],
});
