// The glTF files of `mesh`, by Khronos's validator and as three.js draws them.
// MODELS names more folders to take files from, with colons between them.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";

import validator from "gltf-validator";

import { browser, COMMAND, folder, ROOT } from "./chromium.js";

const OWN = ["examples/models/housing.step", "examples/models/jug.obj", "examples/models/cup.step"];
// Its parts are too small for its size to be seen.
const ASSEMBLY = join(ROOT, "tests/formats/samples/pins.step");
const MORE = (process.env.MODELS?.split(":") ?? []).flatMap((own) => readdirSync(own).map((name) => join(own, name)));
const MODELS = [...OWN.map((own) => join(ROOT, own)), ...MORE];
const FLAGS = ["", "--compress", "--tree --edges --up z", "--tree --edges --compress --skip-hidden --max-edge 10%"];

/** Its bytes, or nothing if a model that is not ours is refused. */
function meshed(model, flags) {
  const path = join(folder, "a.glb");
  const ran = spawnSync(COMMAND, ["mesh", model, "-o", path, ...flags.split(" ").filter(Boolean)]);
  assert.ok(ran.status === 0 || (MORE.includes(model) && [1, 3].includes(ran.status)), `${model}: ${ran.stderr}`);
  return ran.status === 1 ? undefined : readFileSync(path);
}

test("the validator finds no error under any flag, and compressing makes the files four times smaller", async () => {
  const sizes = new Map(FLAGS.map((flags) => [flags, 0]));
  for (const [model, flags] of [ASSEMBLY, ...MODELS].flatMap((own) => FLAGS.map((some) => [own, some]))) {
    const bytes = meshed(model, flags);
    const report = bytes && (await validator.validateBytes(new Uint8Array(bytes), { maxIssues: 0 }));
    assert.deepEqual(
      report?.issues.messages.filter((own) => own.severity === 0).slice(0, 3) ?? [],
      [],
      `${model} ${flags}`,
    );
    sizes.set(flags, sizes.get(flags) + (bytes?.length ?? 0));
  }
  const ratio = sizes.get("") / sizes.get("--compress");
  console.log(`The files are ${ratio.toFixed(2)} times smaller when they are compressed`);
  assert.ok(ratio >= 4);
});

/** In the page: the pixels of the file as it is seen from a corner of `box`, or of its own, and how many lines it has. */
async function draw(box) {
  const three = await import("three");
  const { GLTFLoader } = await import("/examples/jsm/loaders/GLTFLoader.js");
  const { MeshoptDecoder } = await import("/examples/jsm/libs/meshopt_decoder.module.js");
  const { scene } = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).loadAsync("/a.glb");
  const ball = box ?? new three.Box3().setFromObject(scene).getBoundingSphere(new three.Sphere());
  const camera = new three.PerspectiveCamera(30, 1, ball.radius, 8 * ball.radius);
  camera.position.set(2, 2, 2.5).multiplyScalar(ball.radius).add(ball.center);
  camera.lookAt(ball.center.x, ball.center.y, ball.center.z);
  window.renderer ??= new three.WebGLRenderer({
    canvas: document.querySelector("canvas"),
    preserveDrawingBuffer: true,
  });
  window.renderer.render(scene.add(new three.HemisphereLight(0xffffff, 0x303030, 3)), camera);
  const [context, pixels] = [window.renderer.getContext(), new Uint8Array(4 * 400 * 400)];
  context.readPixels(0, 0, 400, 400, context.RGBA, context.UNSIGNED_BYTE, pixels);
  const greens = Array.from(pixels.filter((_, k) => k % 4 === 1));
  return { ball, greens, lines: window.renderer.info.render.lines };
}

test("three.js draws a compressed file as it draws a plain one", async () => {
  const [page, faults] = [await browser.newPage({ viewport: { width: 420, height: 420 } }), []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.route("http://localhost/**", (route) => {
    const name = new URL(route.request().url()).pathname;
    const body =
      '<script type="importmap">{"imports":{"three":"/build/three.module.js"}}</script><canvas width=400 height=400>';
    const path = name === "/a.glb" ? join(folder, name) : join(ROOT, "web/node_modules/three", name);
    return route.fulfill(name === "/" ? { contentType: "text/html", body } : { path });
  });
  await page.goto("http://localhost/");
  for (const model of MODELS.filter((own, k) => k < OWN.length || k % 8 === 0)) {
    if (!meshed(model, "--up z")) continue;
    const plain = await page.evaluate(draw);
    meshed(model, "--up z --compress --tree");
    const { greens } = await page.evaluate(draw, plain.ball);
    const [lit, changed] = [(own) => own > 0, (own, k) => Math.abs(own - plain.greens[k]) > 24].map(
      (is) => greens.filter(is).length,
    );
    assert.ok(changed <= 0.05 * lit + 50 && (lit > 20 || MORE.includes(model)), `${model}: ${changed} of ${lit}`);
    meshed(model, "--up z --compress --edges");
    assert.ok((await page.evaluate(draw)).lines > 0 || MORE.includes(model));
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${basename(model)}.png`) });
  }
  assert.deepEqual(faults, []);
});
