// Checking a capture on the page gives what the command gives.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import zlib from "node:zlib";
import {
  PAGE,
  check,
  click,
  command,
  download,
  file,
  outcome,
  pageTest,
  ram,
  screenshot,
  seen,
  simulate,
} from "./rig.mjs";

/** Every capture in the folder that this variable names. */
function outsideFiles(variable) {
  assert.ok(process.env[variable], `set ${variable} to a folder of captures`);
  const names = fs.readdirSync(process.env[variable], { recursive: true });
  const captures = names.filter((name) => /\.(vcd|csv|sr|sal|dsl|fst|logicdata)$/.test(name));
  assert.notEqual(captures.length, 0);
  return captures.map((name) => path.join(process.env[variable], name));
}

/** What the page must say for a capture: the command's last line and RAM, or its error. */
async function assertSameAsCommand(page, capture, options = []) {
  const name = path.basename(capture);
  if (capture !== file(name)) fs.copyFileSync(capture, file(name));
  const said = await outcome(page);
  const ran = command(["check", name, "--quiet", ...options]);
  if (ran.status === 2) return assert.equal(`error: ${said}`, ran.stderr.split("\n")[0]);
  assert.ok(ran.stdout.replace(/\s+/g, " ").trim().endsWith(said), `${name}: ${said}\n${ran.stdout}`);
  assert.equal(await ram(page), JSON.parse(command(["check", name, "--json", "--quiet", ...options]).stdout).ram);
}

test("the page is one file of under 3 MB", () => assert.ok(fs.statSync(PAGE).size < 3e6));

pageTest("every outside capture gives the command's verdict and RAM, or its error", async (page) => {
  for (const capture of [...outsideFiles("HT162X_CAPTURES"), ...outsideFiles("HT162X_FORMATS")]) {
    await check(page, capture);
    await assertSameAsCommand(page, capture);
  }
});

pageTest("the chip, supply, panel and settle time change the report in place", async (page) => {
  const capture = simulate("bus.vcd", "dm8ba10", ["1", "22", "333"]);
  await check(page, capture);
  await page.getByLabel("Chip").selectOption("ht1622b");
  await page.getByLabel("Supply").selectOption("5");
  await assertSameAsCommand(page, capture, ["--chip", "ht1622b", "--vdd", "5"]);
  await page.locator("#check-panel").selectOption("dm8ba10");
  await seen(page, "#report .strip figcaption code", /^22$/);
  await page.getByLabel("Settle time").fill("150");
  await page.keyboard.press("Enter");
  await outcome(page);
  assert.equal(await page.locator("#report .strip figure").count(), 1);

  const report = fs.readFileSync(await download(page, "Download the report"), "utf8");
  command("check bus.vcd --chip ht1622b --vdd 5 --panel dm8ba10 --settle 150 --html own.html".split(" "));
  assert.equal(report, fs.readFileSync(file("own.html"), "utf8"));
  const text = command("check bus.vcd --chip ht1622b --vdd 5 --panel dm8ba10 --settle 150 --all".split(" ")).stdout;
  assert.equal(await page.locator("#traffic-text").textContent(), text);
  await page.getByLabel("Chip").selectOption("ht1621");
  assert.match(await outcome(page), /does not fit an ht1621/);
});

pageTest("a capture after a sample keeps the user's settings, but not the sample's panel", async (page) => {
  await click(page, "A good bus");
  await seen(page, "#verdict", /^PASS/);
  await page.getByLabel("Supply").selectOption("5");
  assert.match(await check(page, simulate("own.vcd", "clock4", ["12:30"])), /at 5 V/);
  assert.equal(await page.locator("#check-panel").inputValue(), "");
});

/** Two chips whose selects have no telling names, so that the traffic fits both. */
function twoChips(names, invert = false) {
  const rows = [[1, 1, 1, 1]];
  for (const chip of invert ? [0, 0, 0] : [0, 1, 0, 1, 0, 1]) {
    const selects = [Number(chip !== 0), Number(chip !== 1)];
    rows.push([...selects, 1, 1]);
    for (const bit of `101000000${chip}100`) rows.push([...selects, 0, bit], [...selects, 1, bit]);
    rows.push([1, 1, 1, 1]);
  }
  const text = rows.map(([cs, ...rest], index) => [(index * 5e-6).toFixed(6), invert ? 1 - cs : cs, ...rest].join());
  return `Time [s],${names}\n${text.join("\n")}\n`;
}

pageTest("when the pins are in doubt, the channels are offered, and their names stay text", async (page) => {
  const markup = "<img src=x onerror=document.title=1>";
  const capture = file("<b>two.csv", twoChips(`P0,${markup},P2,P3`));
  await check(page, capture);
  await assertSameAsCommand(page, capture);
  await screenshot(page, "pins");
  for (const [pin, label] of [
    ["cs", markup],
    ["wr", "P2"],
    ["data", "P3"],
  ]) {
    await page.locator(`#choose-${pin}`).selectOption({ label });
  }
  await page.getByRole("button", { name: "Check with these pins" }).click();
  await assertSameAsCommand(page, capture, ["--pins", `cs=${markup},wr=P2,data=P3`]);
  assert.match(await ram(page), /^3-/);
  assert.ok((await page.locator("#report").textContent()).includes(markup));
  assert.equal(await page.locator("main img, #report header p b").count(), 0);

  await check(page, file("inverted.csv", twoChips("P0,P1,P2,P3", true)));
  await page.getByRole("button", { name: "Check with cs=~P0" }).click();
  await outcome(page);
  assert.match(await ram(page), /^2-/);

  // The names give the pins here, but the traffic shows that CS is upside down.
  assert.match(await check(page, file("named.csv", twoChips("CS,P1,WR,DATA", true))), /no whole transaction|^UNSURE/);
  await page.locator("#choose-cs").selectOption("CS, inverted");
  await page.getByRole("button", { name: "Check with these pins" }).click();
  await outcome(page);
  assert.match(await ram(page), /^2-/);
});

pageTest("bad input gets the command's message, and the page stays usable", async (page) => {
  const good = fs.readFileSync(simulate("whole.vcd", "pdc6x1", ["42"]));
  const bad = {
    "empty.vcd": "",
    "text.csv": "Dear diary\n",
    "cut.vcd.gz": zlib.gzipSync(good).subarray(0, 300),
    "cut.vcd": good.subarray(0, 100),
  };
  for (const [name, contents] of Object.entries(bad)) {
    await check(page, file(name, contents));
    assert.equal(command(["check", name]).status, 2);
    await assertSameAsCommand(page, file(name));
  }
  await screenshot(page, "error");
  await page.getByLabel("Settle time").fill("soon");
  await page.keyboard.press("Enter");
  await seen(page, "#check-problem", "Settle time: give milliseconds");
  await page.getByLabel("Settle time").fill("20");
  await page.keyboard.press("Enter");

  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "dropped.vcd.gz"));
      return transfer;
    },
    [...zlib.gzipSync(good)],
  );
  await page.dispatchEvent("#show", "drop", { dataTransfer });
  await seen(page, "#verdict", /^PASS/);
});

/** A VCD of at least this many bytes, in which one nibble is written again and again. */
function longCapture(name, bytes) {
  const out = fs.openSync(file(name), "w");
  fs.writeSync(
    out,
    "$timescale 1 us $end $var wire 1 c CS $end $var wire 1 w WR $end $var wire 1 d DATA $end $enddefinitions $end\n#0 1c 1w 1d\n",
  );
  let time = 0;
  for (let written = 0; written < bytes;) {
    let text = "";
    while (text.length < 1e6) {
      text += `#${(time += 5)} 0c\n`;
      for (const bit of "1010000001010") text += `#${(time += 5)} 0w ${bit}d\n#${(time += 5)} 1w\n`;
      text += `#${(time += 5)} 1c\n`;
    }
    written += fs.writeSync(out, text);
  }
  fs.closeSync(out);
  return file(name);
}

pageTest("a 100 MB capture shows progress, leaves the page working, and can be cancelled", async (page) => {
  const capture = longCapture("long.vcd", 100e6);
  await page.locator("#capture").setInputFiles(capture);
  // The page itself sees the progress, and clicks, while the worker is at work.
  await page.waitForFunction(() => {
    const { value } = document.getElementById("progress");
    if (value > 0 && value < 1) document.getElementById("cancel").click();
    return value > 0 && value < 1;
  });
  assert.equal(await outcome(page), "The check was cancelled.");
  await page.keyboard.press("Enter");
  await page.locator("#progress[value]").waitFor();
  await screenshot(page, "progress");
  await assertSameAsCommand(page, capture);
  assert.match(await page.locator("#traffic-text").textContent(), /\)\nThe rest is left out here.*$/);

  fs.truncateSync(file("huge.vcd", ""), 501e6);
  assert.match(await check(page, file("huge.vcd")), /larger than 500 MB.*ht162x check/);
});
