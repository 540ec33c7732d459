// The pages of `faces --report` and `clearance --report`, in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { browser, COMMAND, folder, ROOT } from "./chromium.js";

const [CUP, HOUSING] = ["cup", "housing"].map((name) => join(ROOT, `examples/models/${name}.step`));
const MARKUP = '</script><img src=x onerror="window.ran=1"><!--';
const CHECKS = ["--pull", "0,0,1", "--with", "radii,thickness"];

const marked = join(folder, "<b>cup.step");
writeFileSync(marked, readFileSync(CUP, "utf8").replaceAll("'cup'", `'${MARKUP}'`));

const drawn = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

/** Opens a job's page, and fails the test if that logs an error or asks for anything. */
async function opened(context, words, { width = 1200, before = () => {} } = {}) {
  const [path, faults] = [join(folder, "page.html"), []];
  execFileSync(COMMAND, [...words, "--report", path], { stdio: "pipe" });
  const page = await browser.newPage({ viewport: { width, height: 760 } });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => (message.type() === "error" || /GL_INVALID/.test(message.text())) && faults.push(message.text()),
  );
  page.on("request", (request) => request.url() !== pathToFileURL(path).href && faults.push(request.url()));
  await page.addInitScript(before);
  await page.goto(pathToFileURL(path).href);
  await drawn(page);
  context.after(async () => {
    assert.deepEqual([faults, await page.evaluate(() => [window.ran, document.images.length])], [[], [undefined, 0]]);
    await page.close();
  });
  return page;
}

const texts = (page, selector) => page.locator(selector).allTextContents();

/** How many pixels of the view are about red, yellow, green and blue. */
async function pixels(page, name) {
  await drawn(page);
  if (name && process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  const png = (await page.locator("#view").screenshot()).toString("base64");
  return page.evaluate(async (data) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(data), (own) => own.charCodeAt(0))]));
    const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const [bytes, counts] = [
      canvas.getImageData(0, 0, image.width, image.height).data,
      { red: 0, yellow: 0, green: 0, blue: 0 },
    ];
    for (let k = 0; k < bytes.length; k += 4) {
      const [r, g, b] = bytes.subarray(k, k + 3);
      if (Math.max(r, g, b) - Math.min(r, g, b) > 60)
        counts[b > g ? "blue" : g > r ? "green" : g > 0.7 * r ? "yellow" : "red"]++;
    }
    return counts;
  }, png);
}

test("a part is coloured against the limit, and its names stay text", async (context) => {
  const page = await opened(context, ["faces", marked, ...CHECKS]);
  assert.equal(await page.title(), marked);
  assert.deepEqual(await texts(page, "#legend b"), ["1", "0", "4", "3"]);
  assert.equal((await texts(page, "#list span"))[0], `${MARKUP}: cylinder #240`);
  const first = await pixels(page, "draft");
  assert.ok(
    first.red > 100 && first.yellow < 100 && first.green > 10_000 && first.blue > 10_000,
    JSON.stringify(first),
  );

  await page.fill("#limit", "2.5");
  assert.deepEqual(await texts(page, "#legend b"), ["1", "4", "2", "1"]);
  assert.ok((await pixels(page)).yellow > first.blue);
  await page.selectOption("#check", "Concave radius");
  await page.fill("#limit", "3");
  assert.deepEqual(await texts(page, "#legend b"), ["1", "1", "1", "5"]);
  assert.deepEqual(await texts(page, "#list b"), ["1.5 mm", "4 mm", "18.17 mm"]);
  await page.selectOption("#check", "Thickness");
  await page.fill("#limit", "2.05");
  assert.ok((await pixels(page, "thickness")).red > 50_000);
});

test("a click gives a face's figures, and the list goes to the place", async (context) => {
  const page = await opened(context, ["faces", CUP, ...CHECKS]);
  await page.mouse.click(400, 480);
  assert.equal(await page.textContent("#name"), "cup: cone #17");
  assert.ok((await texts(page, "#figures dd")).includes("-2°"));
  await page.mouse.click(20, 700);
  assert.ok(await page.isHidden("#chosen"));

  const before = await pixels(page);
  await page.mouse.move(400, 400);
  await page.mouse.down();
  await page.mouse.move(400, 250, { steps: 3 });
  await page.mouse.up();
  assert.ok((await pixels(page)).green < before.green / 2);
  await page.keyboard.press("-");
  assert.ok((await pixels(page)).blue > 0 && (await page.isHidden("#chosen")));

  await page.click("#list button");
  assert.ok((await pixels(page, "undercut")).red > 10 * before.red);
  const marker = await page.locator("#marker").boundingBox();
  assert.ok(
    Math.hypot(marker.x + marker.width / 2 - 400, marker.y + marker.height / 2 - 380) < 2,
    JSON.stringify(marker),
  );
  assert.match(await page.textContent("#figures"), /Radius4 mm.*Undercutyes, at/);
});

test("each file is shown by itself, also on a narrow screen", async (context) => {
  const page = await opened(context, ["faces", CUP, HOUSING, "--with", "radii"], { width: 400 });
  await page.selectOption("#stage", HOUSING);
  assert.equal(await page.textContent("#summary"), "37 faces.");
  await page.click("#list button");
  assert.match(await page.textContent("#name"), /^housing: /);
  await pixels(page, "narrow");
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 400));
});

test("a clash is listed and shown alone", async (context) => {
  const page = await opened(context, ["clearance", marked, HOUSING]);
  assert.deepEqual(await texts(page, "#legend b"), ["1", "0", "0", "0"]);
  assert.ok((await pixels(page, "clash")).red > 50_000);
  await page.click("#list button");
  assert.equal(await page.textContent("#name"), `${MARKUP} and housing`);
  assert.ok((await pixels(page, "pair")).green > 10_000 && (await page.isVisible("#marker")));
});

test("a solid that is near no other is drawn, with an empty list", async (context) => {
  const page = await opened(context, ["clearance", CUP]);
  await page.mouse.click(400, 480);
  assert.deepEqual([await page.textContent("#summary"), await texts(page, "#list li")], ["0 near pairs.", []]);
});

test("the list and the figures work without WebGL", async (context) => {
  const before = () => (HTMLCanvasElement.prototype.getContext = () => null);
  const page = await opened(context, ["faces", CUP, ...CHECKS], { before });
  await page.click("#list button");
  assert.match(`${await page.textContent("#hint")} ${await page.textContent("#name")}`, /no WebGL 2.*cylinder #240/);
});

test("of 10,000 faces the list has the worst, and any can be clicked", async (context) => {
  // Each square is steeper than the one before.
  const square = (_, k) => {
    const [x, y, lean] = [k % 100, Math.floor(k / 100), (0.5 + 0.008 * (9999 - k)) * (Math.PI / 180)];
    const corner = (s, t) => `${x + 0.9 * s} ${y + 0.9 * t * Math.sin(lean)} ${0.9 * t * Math.cos(lean)}\n`;
    return `1 1\n${corner(0, 0)}${corner(0, 1)}${corner(1, 0)}${corner(1, 1)}`;
  };
  writeFileSync(join(folder, "many.bpt"), `10000\n${Array.from({ length: 10_000 }, square).join("")}`);
  const page = await opened(context, ["faces", join(folder, "many.bpt"), ...CHECKS]);
  assert.deepEqual(
    [await page.textContent("#summary"), (await texts(page, "#list li")).length],
    ["10,000 faces. Pulled along (0, 0, 1).", 100],
  );
  await page.fill("#limit", "40.5");
  assert.deepEqual(await texts(page, "#legend b"), ["0", "5,000", "5,000", "0"]);
  await page.click("#more");
  assert.equal((await texts(page, "#list li")).length, 200);
  await pixels(page, "many");
  await page.click("#list button");
  assert.equal(await page.textContent("#name"), "many: plane #9999");
  // It is seen from its front, through the square of the row before.
  await drawn(page);
  await page.mouse.click(400, 380);
  assert.equal(await page.textContent("#name"), "many: plane #9899");
});
