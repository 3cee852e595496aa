// Opens dist/ht162x.html from its file in Chromium, and runs the command that it is held to.
// `.ci/dist` builds both. Each test leaves screenshots in target/tmp/screenshots.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PAGE = path.join(ROOT, "dist/ht162x.html");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ht162x-"));

const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

/** The path of a file in a temporary folder. If `contents` is given, the file is written. */
export function file(name, contents) {
  if (contents !== undefined) fs.writeFileSync(path.join(folder, name), contents);
  return path.join(folder, name);
}

/** Runs the command in the temporary folder. */
export function command(args, input = "") {
  return spawnSync(path.join(ROOT, "target/release/ht162x"), args, {
    cwd: folder,
    input,
    encoding: "utf8",
    maxBuffer: 1e8,
  });
}

/** Records the virtual board as it shows each text for 100 ms. */
export function simulate(name, panel, texts) {
  const ran = command(["stream", "--sim", "--fps", "10", "--panel", panel, "--vcd", name], texts.join("\n"));
  assert.equal(ran.status, 0, ran.stderr);
  return file(name);
}

/** A test on a fresh page. It also fails if the page has an error or asks the network for anything. */
export function pageTest(name, body, options = {}) {
  test(name, async () => {
    const context = await browser.newContext({ offline: true, viewport: { width: 1120, height: 900 }, ...options });
    const page = await context.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => !/^(file|blob):/.test(request.url()) && faults.push(request.url()));
    try {
      await page.goto(pathToFileURL(PAGE).href);
      await page.locator("#shown-glass svg").waitFor();
      await body(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

/** Waits for the check to end, and returns the verdict or the error. */
export async function outcome(page) {
  return page.locator("#verdict:not(:empty), #check-problem:not(:empty)").textContent();
}

export async function check(page, capture) {
  await page.locator("input[type=file]").first().setInputFiles(capture);
  return outcome(page);
}

/** Clicks a button, and returns the path of what it downloads. */
export async function download(page, name) {
  const started = page.waitForEvent("download");
  await page.getByRole("button", { name, exact: true }).click();
  const saved = await started;
  await saved.saveAs(file(saved.suggestedFilename()));
  return file(saved.suggestedFilename());
}

export function screenshot(page, name, fullPage = true) {
  return page.screenshot({ path: path.join(ROOT, `target/tmp/screenshots/${name}.png`), fullPage });
}

export const ram = (page) => page.locator("#report dt:text-is('RAM') + dd").textContent();
export const click = (page, name) => page.getByRole("button", { name }).click();
export const line = (page, number) => page.locator(`#line-${number}`);
export const seen = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

export function isInView(target) {
  return target.evaluate(
    (it) =>
      it.getBoundingClientRect().height > 0 &&
      it.getBoundingClientRect().top >= 0 &&
      it.getBoundingClientRect().top < innerHeight,
  );
}
