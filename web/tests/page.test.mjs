// The page, used as a visitor uses it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import zlib from "node:zlib";
import { PAGE, check, command, download, file, outcome, pageTest, screenshot, simulate } from "./rig.mjs";

const ram = (page) => page.locator("#report dt:text-is('RAM') + dd").textContent();
const sample = (page, name) => page.getByRole("button", { name }).click();
const line = (page, number) => page.locator(`#line-${number}`);
const seen = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

function isInView(target) {
  return target.evaluate((it) => it.getBoundingClientRect().height > 0 && it.getBoundingClientRect().top >= 0 && it.getBoundingClientRect().top < innerHeight);
}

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

pageTest("each sample shows its point in one click", async (page) => {
  await screenshot(page, "start");
  await sample(page, "A good bus");
  await seen(page, "#verdict", /^PASS.* 0 warnings/);
  await screenshot(page, "good");
  await sample(page, "A faulty bus");
  await seen(page, "#verdict", /^FAIL/);
  await screenshot(page, "faulty");
  await sample(page, "A product to learn");
  await seen(page, "#next-step", "needs more readings");
  await screenshot(page, "learn");
  await sample(page, "Type the rest");
  await seen(page, "#next-step", "good enough");
  await seen(page, "#lines li:last-child", "reads 20.5 {celsius}");
  page.on("dialog", (dialog) => dialog.accept());
  await sample(page, "Forget what I typed");
  await seen(page, "#next-step", "needs more readings");
});

pageTest("a capture after a sample keeps the user's settings, but not the sample's panel", async (page) => {
  await sample(page, "A good bus");
  await seen(page, "#verdict", /^PASS/);
  await page.getByLabel("Supply").selectOption("5");
  assert.match(await check(page, simulate("own.vcd", "clock4", ["12:30"])), /at 5 V/);
  assert.equal(await page.locator("#check-panel").inputValue(), "");
});

pageTest("a half-typed line keeps the glass, and is blamed only after a pause", async (page) => {
  await sample(page, "A product to learn");
  await seen(page, "#next-step", "needs more readings");
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 1000);
  await line(page, 5).focus();
  await seen(page, "#learnt-caption", "Line 5");
  await page.evaluate(() => document.getElementById("learnt-glass").replaceChildren());
  await page.keyboard.type("13.9 {cel");
  await page.clock.runFor(300);
  await page.locator("#learnt-glass svg").waitFor();
  assert.equal(await page.locator(".blamed").count(), 0);
  await page.clock.runFor(1500);
  await seen(page, ".blamed", "line 5");
  assert.ok(await page.locator("#learnt-glass svg").isVisible());
});

pageTest("two tabs keep each other's lines, and another file of the same name and size has its own", async (page) => {
  await check(page, simulate("same.vcd", "pdc6x1", ["1", "2"]));
  await line(page, 1).fill("7");
  const other = await page.context().newPage();
  await other.goto(page.url());
  await line(other, 2).waitFor();
  await line(page, 1).fill("1");
  await line(other, 2).fill("2");
  await page.waitForFunction(() => Object.values(localStorage).some((json) => json.includes('"text":"2"')));
  await page.reload();
  assert.deepEqual([await line(page, 1).inputValue(), await line(page, 2).inputValue()], ["1", "2"]);

  await check(page, file("same.vcd", fs.readFileSync(file("same.vcd"), "utf8").replace("ht162x", "HT162X")));
  assert.equal(await line(page, 1).inputValue(), "");
  await page.getByLabel("Chip").selectOption("ht1622");
  await seen(page, "#lines li:first-child code", /^.{64}$/);
  assert.equal(await page.locator("#lines li").count(), 2);
});

pageTest("with no storage, typing still works and the page says that it is not kept", async (page) => {
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new Error("refused");
    };
  });
  await sample(page, "A product to learn");
  await sample(page, "Type the rest");
  await seen(page, "#next-step", "good enough");
  assert.ok(await isInView(page.locator("#storage-problem")));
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
  for (const [pin, label] of [["cs", markup], ["wr", "P2"], ["data", "P3"]]) {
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

pageTest("typed readings become a panel and a header that the command accepts", async (page) => {
  const texts = "10.4 21.5 32.6 43.7 54.8 65.9 76.0 87.1 98.2 19.3 77.7 41.2 68.5 20.1".split(" ");
  await check(page, simulate("product.vcd", "pdc6x1", [...texts, "36.9"]));
  assert.equal(await page.locator("#lines li").count(), texts.length + 1);
  await line(page, 1).focus();
  for (const [index, text] of texts.entries()) {
    await page.keyboard.type(index === 5 ? "65.3" : text);
    await page.keyboard.press("Enter");
    if (index === 1) await seen(page, "#lines .unsure", "?");
    if (index === 1) await screenshot(page, "unknown");
  }
  await seen(page, "#lines .blamed", 'line 6 ("65.3") contradicts');
  assert.equal(await page.locator("#lines .blamed").count(), 1);
  assert.ok(await page.locator("#save-panel").isDisabled());
  await screenshot(page, "contradiction");

  await page.reload();
  assert.equal(await line(page, 6).inputValue(), "65.3");
  await line(page, 6).fill(texts[5]);
  await seen(page, "#lines li:last-child", "reads 36.9");
  const panel = await download(page, "Download the panel file");
  const read = command(["check", "product.vcd", "--panel", panel, "--settle", "20", "--jsonl"]);
  assert.deepEqual(read.stdout.trim().split("\n").map((json) => JSON.parse(json).text), [...texts, "36.9"]);

  const header = fs.readFileSync(await download(page, "Download the C header"), "utf8");
  assert.equal(header, command(["export", "c", "--panel", panel]).stdout);
  command(["learn", await download(page, "Download the readings"), "--out", "own.toml"]);
  assert.equal(fs.readFileSync(panel, "utf8"), fs.readFileSync(file("own.toml"), "utf8"));

  // Checking with the learnt panel does not disturb the typing.
  await check(page, file("product.vcd"));
  await page.locator("#check-panel").selectOption("Learnt from product.vcd");
  await line(page, 14).fill("");
  await seen(page, "#lines li:last-child", "reads 36.9");
  await outcome(page);
  await page.keyboard.type(texts[13]);

  // Another capture starts afresh, and may then include the first one's readings.
  await check(page, simulate("later.vcd", "pdc6x1", ["52.3", "14.8"]));
  await seen(page, "#report figcaption", "14.8");
  assert.equal(await page.locator("#lines li").count(), 2);
  await page.getByLabel("product.vcd (14 typed").check();
  await seen(page, "#lines li:first-child", "reads 52.3");
  await check(page, file("product.vcd"));
  assert.equal(await line(page, 14).inputValue(), texts[13]);
});

pageTest("text is drawn on a built-in panel or on one's own, as by the command", async (page) => {
  const own = command(["panels", "sonoff"]).stdout.replace(/^celsius = "°C"/m, 'celsius = "<i>C</i>"');
  await page.locator("#show-panel-file").setInputFiles(file("own.toml", own));
  await seen(page, "#panel-names", "{celsius}");
  await page.getByLabel("Text", { exact: true }).fill("21.5|48 {celsius}");
  const shown = JSON.parse(command(["show", "21.5|48 {celsius}", "--panel", "own.toml", "--sim", "--json"]).stdout);
  await seen(page, "#shown-ram", shown.ram);
  await seen(page, "#shown-glass text", "<i>C</i>");
  const header = fs.readFileSync(await download(page, "Download this panel's C header"), "utf8");
  assert.equal(header, command(["export", "c", "--panel", "own.toml"]).stdout);

  await page.reload();
  await seen(page, "#shown-ram", shown.ram);

  await page.locator("#show-panel-file").setInputFiles(file("bad.toml", "format = 1\nparts = 3\n"));
  await seen(page, "#show-problem", command(["export", "c", "--panel", "bad.toml"]).stderr.replace("error: ", "").trim());
});

pageTest("bad input gets the command's message, and the page stays usable", async (page) => {
  const good = fs.readFileSync(simulate("whole.vcd", "pdc6x1", ["42"]));
  const bad = { "empty.vcd": "", "text.csv": "Dear diary\n", "cut.vcd.gz": zlib.gzipSync(good).subarray(0, 300), "cut.vcd": good.subarray(0, 100) };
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

  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], "dropped.vcd.gz"));
    return transfer;
  }, [...zlib.gzipSync(good)]);
  await page.dispatchEvent("#show", "drop", { dataTransfer });
  await seen(page, "#verdict", /^PASS/);
});

/** A VCD of at least this many bytes, in which one nibble is written again and again. */
function longCapture(name, bytes) {
  const out = fs.openSync(file(name), "w");
  fs.writeSync(out, "$timescale 1 us $end $var wire 1 c CS $end $var wire 1 w WR $end $var wire 1 d DATA $end $enddefinitions $end\n#0 1c 1w 1d\n");
  let time = 0;
  for (let written = 0; written < bytes; ) {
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

pageTest(
  "it works by keyboard alone, on a narrow screen, in dark mode",
  async (page) => {
    const tabTo = async (target) => {
      for (let tabs = 0; !(await target.evaluate((it) => it === document.activeElement)); tabs++) {
        assert.ok(tabs < 80, `Tab does not reach ${target}`);
        await page.keyboard.press("Tab");
      }
    };
    const isTooWide = () => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
    await tabTo(page.getByRole("button", { name: "A faulty bus" }));
    await page.keyboard.press("Enter");
    await seen(page, "#verdict", /^FAIL/);
    assert.equal(await isTooWide(), false);
    assert.ok(await isInView(page.locator("#report header")));
    await screenshot(page, "narrow-faulty");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Space");
    await seen(page, "#next-step", "needs more readings");
    await tabTo(line(page, 12));
    await seen(page, "#learnt-caption", "Line 12");
    assert.ok(await isInView(page.locator("#learnt-glass")));
    await screenshot(page, "narrow-typing", false);
    await tabTo(page.locator("#save-panel"));
    const started = page.waitForEvent("download");
    await page.keyboard.press("Enter");
    assert.equal((await started).suggestedFilename(), "panel.toml");
    assert.equal(await isTooWide(), false);
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(20, 24, 23)");
    await screenshot(page, "narrow-learn");
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);
