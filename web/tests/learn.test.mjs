// Learning a glass and trying a panel, as a visitor does.

import assert from "node:assert/strict";
import fs from "node:fs";
import {
  check,
  click,
  command,
  download,
  file,
  isInView,
  line,
  outcome,
  pageTest,
  screenshot,
  seen,
  simulate,
} from "./rig.mjs";

pageTest("each sample shows its point in one click", async (page) => {
  await screenshot(page, "start");
  await click(page, "A good bus");
  await seen(page, "#verdict", /^PASS.* 0 warnings/);
  await screenshot(page, "good");
  await click(page, "A faulty bus");
  await seen(page, "#verdict", /^FAIL/);
  await screenshot(page, "faulty");
  await click(page, "A product to learn");
  await seen(page, "#next-step", "needs more readings");
  await screenshot(page, "learn");
  await click(page, "Type the rest");
  await seen(page, "#next-step", "good enough");
  await seen(page, "#lines li:last-child", "reads 20.5 {celsius}");
  page.on("dialog", (dialog) => dialog.accept());
  await click(page, "Forget what I typed");
  await seen(page, "#next-step", "needs more readings");
});

pageTest("a half-typed line keeps the glass, and is blamed only after a pause", async (page) => {
  await click(page, "A product to learn");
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
  await click(page, "A product to learn");
  await click(page, "Type the rest");
  await seen(page, "#next-step", "good enough");
  assert.ok(await isInView(page.locator("#storage-problem")));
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
  assert.deepEqual(
    read.stdout
      .trim()
      .split("\n")
      .map((json) => JSON.parse(json).text),
    [...texts, "36.9"],
  );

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
  await seen(
    page,
    "#show-problem",
    command(["export", "c", "--panel", "bad.toml"]).stderr.replace("error: ", "").trim(),
  );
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
