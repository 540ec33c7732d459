/** The page of `faces --report` and `clearance --report`. Names from files only ever become text nodes. */

import { COLORS, faceChecks, pairCheck } from "./checks.js";
import { CHOSEN, GHOST, ROW, SOLID } from "./painter.js";
import { View } from "./view.js";
import { coordinates, faceFigures, faceTitle, pairFigures, solidTitle } from "./words.js";

/** @import { Vector } from "./camera.js" */
/** @import { Check } from "./checks.js" */
/** @import { PackedPart } from "./geometry.js" */
/** @import { Figures, FaceRow, PairRow } from "./words.js" */

/**
 * @typedef {{name: string, unit: string | null, items: [number, number], missing: number, parts: PackedPart[]}} Stage
 * @typedef {{job: string, pull?: Vector | null, pairs?: number[][], faults: number, stages: Stage[]}} Facts
 */

/**
 * What a job's rows are to the page.
 * @template Row
 * @typedef {object} Subject
 * @property {Row[]} rows
 * @property {string} noun
 * @property {(unit: string) => Check<Row>[]} checks
 * @property {(index: number) => number[]} items those that a row is about
 * @property {(row: Row) => string} title
 * @property {(row: Row, unit: string) => Figures} figures
 */

/** The list grows by so many rows at a time, which keeps it quick with any number. */
const LISTED = 100;

/** A limit starts at so many degrees, or at about this share of the model's radius. */
const [FIRST_DRAFT, FIRST_LENGTH] = [1, 0.02];

/** The view goes to so many times the radius of what is chosen, and to no less than this share of the model's. */
const [ROOM, LEAST_VIEW] = [1.5, 0.03];

/** The share of white in a face while another is chosen. */
const PALE = 0.55;

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, id: string) => HTMLElementTagNameMap[K]} */
const element = (tag, id) => /** @type {never} */ (document.querySelector(`${tag}#${id}`));

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, ...children: (Node | string)[]) => HTMLElementTagNameMap[K]} */
function made(tag, ...children) {
  const own = document.createElement(tag);
  own.append(...children);
  return own;
}

/** @param {Vector} color */
function swatch(color) {
  const own = made("i");
  own.style.background = `rgb(${color.join(" ")})`;
  return own;
}

/** @template Row */
class Report {
  /** The numbers of the stage's rows, from the worst. @type {number[]} */
  order = [];
  /** @type {Check<Row>[]} */
  checks = [];
  /** By the names of the checks. @type {Map<string, number>} */
  limits = new Map();
  chosen = -1;
  listed = LISTED;
  /** @type {View | undefined} */
  view;

  /** @param {Facts} facts @param {Subject<Row>} subject */
  constructor(facts, subject) {
    this.facts = facts;
    this.subject = subject;
    this.stage = facts.stages[0];
    const [stages, checks, limit] = [element("select", "stage"), element("select", "check"), element("input", "limit")];
    try {
      this.view = new View(element("canvas", "view"), element("div", "marker"), (item) => this.pick(item));
    } catch (error) {
      element("p", "hint").textContent =
        `The model cannot be drawn: ${error instanceof Error ? error.message : error}.`;
    }
    stages.append(...facts.stages.map((stage) => made("option", stage.name)));
    element("label", "stages").hidden = facts.stages.length === 1;
    stages.addEventListener("change", () => this.open(facts.stages[stages.selectedIndex]));
    checks.addEventListener("change", () => this.changeCheck());
    limit.addEventListener("input", () => {
      if (limit.validity.valid) this.limits.set(this.check.name, limit.valueAsNumber);
      this.sort();
    });
    element("button", "more").addEventListener("click", () => this.list(this.listed + LISTED));
    element("button", "all").addEventListener("click", () => {
      this.choose(-1);
      this.view?.showAll();
    });
    this.open(this.stage);
  }

  get check() {
    return this.checks[element("select", "check").selectedIndex];
  }

  get limit() {
    const first =
      this.check.unit === "°" ? FIRST_DRAFT : Number((FIRST_LENGTH * (this.view?.camera.size ?? 1)).toPrecision(1));
    return this.limits.get(this.check.name) ?? first;
  }

  /** @param {Stage} stage */
  open(stage) {
    const [{ facts, subject }, checks] = [this, element("select", "check")];
    const [[first, end], kept] = [
      facts.pairs ? [0, subject.rows.length] : stage.items,
      Math.max(checks.selectedIndex, 0),
    ];
    Object.assign(this, { stage, chosen: -1, checks: subject.checks(stage.unit ?? "") });
    this.order = Array.from({ length: end - first }, (_, k) => first + k);
    checks.replaceChildren(...this.checks.map((check) => made("option", check.name)));
    checks.selectedIndex = kept;
    element("label", "checks").hidden = this.checks.length === 1;
    document.title = element("h1", "title").textContent = stage.name;
    const words = [
      `${this.order.length.toLocaleString("en")} ${subject.noun}${this.order.length === 1 ? "" : "s"}.`,
      facts.pull && `Pulled along ${coordinates(facts.pull)}.`,
      stage.missing > 0 && `Faces that could not be drawn: ${stage.missing}.`,
      facts.faults > 0 && `Files or shapes that were skipped or are at fault: ${facts.faults}.`,
    ];
    element("p", "summary").textContent = words.filter(Boolean).join(" ");
    this.view?.load(stage.parts);
    this.changeCheck();
  }

  changeCheck() {
    element("input", "limit").valueAsNumber = this.limit;
    element("span", "unit").textContent = this.check.unit;
    element("label", "limits").hidden = this.check.unit === null;
    this.sort();
  }

  sort() {
    const { check, limit, subject } = this;
    const ranked = this.order.map((index) => [
      check.classOf(subject.rows[index], limit),
      check.value(subject.rows[index]),
      index,
    ]);
    // A face is as bad as its figure. A pair that touches is meant to, and so is better than one that nearly does.
    ranked.sort((a, b) => (this.facts.pairs ? a[0] - b[0] : 0) || a[1] - b[1] || a[2] - b[2]);
    this.order = ranked.map((own) => own[2]);
    const entries = this.classes().map(([words, color], k) => {
      const count = ranked.filter((own) => own[0] === k).length;
      return made("li", swatch(color), made("span", words), made("b", count.toLocaleString("en")));
    });
    element("ul", "legend").replaceChildren(...entries);
    this.list(LISTED);
    this.choose(this.chosen);
  }

  classes() {
    return this.check.classes(`${this.limit}${this.check.unit === "°" ? "" : " "}${this.check.unit}`.trim());
  }

  /** @param {number} most */
  list(most) {
    const [{ check, limit, subject }, classes] = [this, this.classes()];
    const listed = this.order.filter((index) => check.value(subject.rows[index]) < Infinity);
    const entry = (/** @type {number} */ index) => {
      const row = subject.rows[index];
      const button = made(
        "button",
        swatch(classes[check.classOf(row, limit)][1]),
        made("span", subject.title(row)),
        made("b", check.text(row)),
      );
      button.value = `${index}`;
      button.ariaCurrent = `${index === this.chosen}`;
      button.addEventListener("click", () => this.goTo(index));
      return made("li", button);
    };
    this.listed = most;
    element("h2", "order").textContent = check.unit === null ? "Smallest first" : "Worst first";
    element("ol", "list").replaceChildren(...listed.slice(0, most).map(entry));
    element("button", "more").hidden = listed.length <= most;
  }

  /** Chooses the worst row that is about an item, or if that is chosen already the next. @param {number} item */
  pick(item) {
    const rows = this.order.filter((index) => this.subject.items(index).includes(item));
    this.choose(rows[(rows.indexOf(this.chosen) + 1) % rows.length] ?? -1);
  }

  /** @param {number} index that of a row, or −1 for none */
  choose(index) {
    const [{ subject, view }, row] = [this, this.subject.rows[index]];
    const figures = row ? subject.figures(row, this.stage.unit ?? "").filter((own) => !!own) : [];
    this.chosen = index;
    element("section", "chosen").hidden = !row;
    element("h2", "name").textContent = row ? subject.title(row) : "";
    element("dl", "figures").replaceChildren(
      ...figures.flatMap(([label, text]) => [made("dt", label), made("dd", text)]),
    );
    for (const button of element("ol", "list").querySelectorAll("button"))
      button.ariaCurrent = `${button.value === `${index}`}`;
    if (view) view.mark = (row && this.check.place(row)) ?? null;
    view?.color(this.colors());
  }

  colors() {
    const [{ check, limit, subject, chosen }, classes, end] = [this, this.classes(), this.stage.items[1]];
    const [colors, isAlone] = [new Uint8Array(4 * ROW * Math.ceil(end / ROW)), !!this.facts.pairs && chosen >= 0];
    const state = isAlone ? GHOST : SOLID;
    for (let item = this.stage.items[0]; item < end; item++) colors.set([...COLORS.grey, state], 4 * item);
    // An item has the colour of its worst row, which comes last.
    for (const index of this.order.toReversed()) {
      for (const item of subject.items(index))
        colors.set(classes[check.classOf(subject.rows[index], limit)][1], 4 * item);
    }
    // The faces that are not chosen grow pale.
    const own = colors.slice(4 * chosen, 4 * chosen + 3);
    if (chosen >= 0 && !isAlone) {
      colors.forEach((value, k) => (colors[k] = k % 4 === 3 ? value : value + PALE * (255 - value)));
      colors.set(own, 4 * chosen);
    }
    (chosen < 0 ? [] : subject.items(chosen)).forEach((item, k) => {
      if (isAlone) colors.set([COLORS.pink, COLORS.green][k], 4 * item);
      colors[4 * item + 3] = CHOSEN;
    });
    return colors;
  }

  /** @param {number} index */
  goTo(index) {
    const [{ view }, items] = [this, this.subject.items(index)];
    this.choose(index);
    if (!view) return;
    const [centre, radius] = items.map((item) => view.ballOf(item)).reduce((a, b) => (b[1] < a[1] ? b : a));
    const target = view.mark ?? centre;
    if (items.length === 1) {
      view.camera.lookFrom(view.partOf(items[0]).normalNear(items[0], target));
      // From a little aside, it still has depth.
      view.camera.turn(0.35, view.camera.pitch > 0.5 ? -0.35 : 0.35);
    }
    view.goTo(target, Math.max(ROOM * radius, LEAST_VIEW * view.camera.size));
  }
}

/** @type {Facts} */
const facts = JSON.parse(element("script", "facts").text);
const rows = element("script", "rows")
  .text.split("\n")
  .filter(Boolean)
  .map((line) => JSON.parse(line));

/** @type {Subject<PairRow>} */
const PAIRS = {
  rows,
  noun: "near pair",
  checks: (unit) => [pairCheck(unit)],
  items: (index) => facts.pairs?.[index] ?? [],
  title: (row) => `${solidTitle(row.a)} and ${solidTitle(row.b)}`,
  figures: pairFigures,
};

/** @type {Subject<FaceRow>} */
const FACES = {
  rows,
  noun: "face",
  checks: (unit) => faceChecks(rows[0], unit),
  items: (index) => [index],
  title: faceTitle,
  figures: faceFigures,
};

export const report = facts.pairs ? new Report(facts, PAIRS) : new Report(facts, FACES);
