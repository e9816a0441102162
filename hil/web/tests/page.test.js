// The page in Chromium, against the command line. `ci/web test` runs this.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import { check, cost, drop, launch, open, outcome, pageSize, saved } from "./browser.js";
import { FORMATS, large, raw, vcd, write } from "./captures.js";

/** @import { Page } from "playwright-core" */

const folder = mkdtempSync(join(tmpdir(), "ledrig-web-"));
const inFolder = (/** @type {string} */ name) => join(folder, name);
const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * A test on a new page at a phone's width, which must load nothing and have no error.
 * @param {string} name
 * @param {(page: Page) => Promise<unknown>} body
 * @param {boolean} [skip]
 */
function onPage(name, body, skip) {
  test(name, { skip }, async () => {
    const { page, complaints } = await open(browser, { viewport: { width: 360, height: 740 } });
    await body(page).finally(() => page.close());
    assert.deepEqual(complaints, []);
  });
}

/**
 * Expects the page's report to be the command line's.
 * @param {Page} page
 * @param {string} capture
 * @param {string[]} flags
 */
async function agrees(page, capture, ...flags) {
  const run = check(capture, "--json", "--out", inFolder("out"), ...flags);
  assert.notEqual(run.status, 2, run.stderr);
  const expected = JSON.parse(run.stdout);
  assert.equal((await outcome(page)).split(":")[0], expected.verdict.toUpperCase(), capture);
  assert.deepEqual(JSON.parse(await saved(page, "json")), expected, capture);
}

test("the page is under 5 MB", async () => assert.ok((await pageSize()) < 5e6));

onPage("each format gives the command line's JSON", async (page) => {
  for (const [name, make] of Object.entries(FORMATS)) {
    make(inFolder(name));
    await drop(page, inFolder(name));
    await agrees(page, inFolder(name));
  }
  await page.setInputFiles("#file", ["export/digital_10.bin", "export/digital_2.bin"].map(inFolder));
  await agrees(page, inFolder("export"));
});

const shared = fileURLToPath(new URL("../../../../shared/captures", import.meta.url));
onPage(
  "so do public captures",
  async (page) => {
    for (const name of ["ws2812b_neopixel24_24mhz.sr", "hub75.sr", "ws2801_2ch_5mhz.sr", "saleae"]) {
      await drop(page, join(shared, name));
      await agrees(page, join(shared, name));
    }
  },
  !existsSync(shared),
);

onPage("the form has the options of check, and each judges again", async (page) => {
  const flags = [...check(folder, "--help").stdout.matchAll(/^ +--([\w-]+)/gm)].map((match) => match[1]);
  const fields = await page.$$eval("form [name]", (all) => all.map((field) => field.getAttribute("name")));
  assert.deepEqual([...fields, "json", "out"].sort(), flags.sort());

  const capture = inFolder("samples.raw");
  raw(capture);
  await drop(page, capture);
  assert.match(await outcome(page), /give their rate with --sample-rate/);
  await page.click("summary");
  const typed = { "sample-rate": "25MHz", channels: "4", pixels: "6", order: "GRBW", lane: "D0", supply: "4V" };
  const picked = { chip: "ws2812b-v5", "hold-to": "datasheet", protocol: "one-wire" };
  for (const [name, value] of Object.entries(typed)) await page.fill(`[name=${name}]`, value);
  for (const [name, value] of Object.entries(picked)) await page.selectOption(`[name=${name}]`, value);
  const given = Object.entries({ ...typed, ...picked }).map(([name, value]) => `--${name}=${value}`);
  for (const tick of ["strict", "invert"]) {
    await page.check(`[name=${tick}]`);
    given.push(`--${tick}`);
    await agrees(page, capture, ...given);
  }
  await page.fill("[name=pixels]", "many");
  await page.press("[name=pixels]", "Tab");
  assert.match(await outcome(page), /^invalid value 'many' for --pixels/);
});

onPage("a bad file gets the command line's error, and no report", async (page) => {
  await page.click("#example");
  await outcome(page);
  const bad = { "empty.sr": "", "cut.sr": "PK\x03\x04 and no more", "level.csv": "Time [s],A\n0,0\n1,1\n2,?\n" };
  for (const [name, content] of Object.entries(bad)) {
    await drop(page, write(inFolder(name), content));
    assert.equal(`error: ${await outcome(page)}\n`, check(inFolder(name)).stderr);
    assert.equal(await page.locator("iframe, #copy:visible").count(), 0);
  }
});

onPage("markup in the name of a file or a lane stays text", async (page) => {
  const markup = "<img/src=x/onerror=alert(1)>";
  const name = "<img src=y>.vcd";
  await drop(page, write(inFolder(name), vcd(markup)));
  assert.equal(await outcome(page), `FAIL: ${name}`);
  const report = page.frameLocator("iframe");
  const text = await report.locator("main").innerText();
  assert.ok(text.includes(markup) && text.includes("<img src=y>"), text);
  assert.equal(await report.locator("img:not([src^='data:'])").count(), 0);
  await drop(page, write(inFolder(name), ""));
  assert.equal(await outcome(page), `${name}: the file is empty`);
  assert.equal(await page.locator("img").count(), 0);
});

onPage("the example shows its fault, and fits a phone", async (page) => {
  await page.click("#example");
  assert.equal(await outcome(page), "FAIL: made-up-flicker.vcd");
  const report = page.frameLocator("iframe");
  assert.match(await report.locator("main").innerText(), /low for 13/);
  // The report's own script makes these, so it runs in the frame.
  await report.getByLabel("Zoom").first().waitFor({ state: "attached" });
  await report.locator("canvas").first().waitFor();
  await page.click("summary");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

onPage("the Markdown and the saved report are the command line's", async (page) => {
  const capture = write(inFolder("copied.vcd"), vcd("DATA"));
  await drop(page, capture);
  await agrees(page, capture);
  await page.click("#copy");
  await page.waitForSelector(".copied");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), readFileSync(inFolder("out/summary.md"), "utf8"));
  assert.equal(await saved(page, "html"), readFileSync(inFolder("out/report.html"), "utf8"));
});

onPage("a large file is streamed, shows progress and can be cancelled", async (page) => {
  const capture = large(inFolder("large.raw"), 256 << 20);
  await page.click("summary");
  await page.fill("[name=sample-rate]", "25MHz");
  await page.press("[name=sample-rate]", "Tab");
  // Cancelling from inside the page cannot come too late, however fast or loaded the machine is.
  await page.evaluate(() => {
    const watch = new MutationObserver(() => {
      if (!(/** @type {HTMLProgressElement} */ (document.getElementById("bar")).value)) return;
      watch.disconnect();
      document.getElementById("cancel")?.click();
    });
    watch.observe(document.body, { subtree: true, attributeFilter: ["value"] });
  });
  await drop(page, capture);
  await page.waitForSelector("body:not([data-state=busy])");
  assert.equal(await page.innerText("#status"), "Cancelled. large.raw was not judged.");
  await Promise.all(page.workers().map((worker) => new Promise((closed) => worker.once("close", closed))));

  await drop(page, capture);
  await agrees(page, capture, "--sample-rate=25MHz");
  assert.ok((await cost(page)).memory < 64 << 20);
});
