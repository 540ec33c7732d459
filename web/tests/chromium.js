// The command, a folder and a headless Chromium for a file of tests.
// HODOGRAPH_COMMAND names the command and CHROMIUM the browser. With SCREENSHOTS, pictures go to that folder.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = process.env.HODOGRAPH_COMMAND ?? join(ROOT, "target/debug/hodograph");

export const folder = mkdtempSync(join(tmpdir(), "hodograph-"));
const executablePath =
  process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
export const browser = await chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader"] });
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));
