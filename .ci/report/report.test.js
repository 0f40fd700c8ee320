// Uses the HTML report as a reviewer would.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const CASES = "tests/cases/report";
const BRIDGE = "../shared/peers/escet/benchmarks/bridge/requirements.cif";
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hscc-report-"));
let browser;
const complaints = [];

before(async () => {
  const args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
});
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});
after(async () => {
  await browser.close();
  fs.rmSync(scratch, { recursive: true });
});

/** Opens a new report offline. An error, a dialog or a request for another file fails the test. */
async function open(command, model, options = {}) {
  const folder = fs.mkdtempSync(path.join(scratch, "page-"));
  const run = spawnSync(process.env.HSCC, [command, model, "--emit", "html", "-o", folder]);
  const [file] = fs.readdirSync(folder);
  assert.ok(file, String(run.stderr));
  const url = pathToFileURL(path.join(folder, file)).href;
  const viewport = { width: 1280, height: 800 };
  const page = await browser.newPage({ viewport, offline: true, ...options });
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("dialog", (dialog) => complaints.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  await page.goto(url);
  return page;
}

/** The text of the page as it prints, without white space. */
async function printed(page) {
  const file = path.join(scratch, "printed.pdf");
  await page.pdf({ path: file, format: "A4" });
  return execFileSync("pdftotext", ["-raw", file, "-"], { encoding: "utf8" }).replace(/\s/g, "");
}

async function tabTo(page, text) {
  for (let presses = 0; presses < 100; presses++) {
    await page.keyboard.press("Tab");
    if ((await page.evaluate(() => document.activeElement.textContent)).match(text)) {
      return;
    }
  }
  assert.fail(`Tab does not reach ${text}`);
}

const marked = (page, kind) => page.locator(`#run-1 .${kind}.current text`).allTextContents();
const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

test("the keyboard gets from a verdict to its run, and steps through the diagrams", async () => {
  const page = await open("verify", `${CASES}/lift.hsc`);
  await tabTo(page, /^run.1$/);
  await page.keyboard.press("Enter");
  assert.deepEqual(await marked(page, "state"), ["rising", "closing"]);
  await tabTo(page, /^Start$/);
  await page.keyboard.press("Enter");
  assert.deepEqual(await marked(page, "state"), ["bottom", "closed"]);
  assert.deepEqual(await marked(page, "edge"), []);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await marked(page, "state"), ["bottom", "ajar"]);
  assert.deepEqual(await marked(page, "edge"), ["open"]);
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.locator("#run-1 output").textContent(), "After step 3 of 3: up");
  assert.match(await page.locator("#run-1 [aria-current]").textContent(), /Safe forbids up/);
  await page.keyboard.press("ArrowLeft");
  assert.deepEqual(await marked(page, "edge"), ["close"]);
  await page.locator("#run-1 tbody th").nth(1).click();
  assert.deepEqual(await marked(page, "edge"), ["open"]);
});

test("the filter hides nothing from a link or from the printer", async () => {
  const page = await open("verify", `${CASES}/lift.hsc`);
  await page.keyboard.press("/");
  await page.keyboard.type("nobody");
  assert.deepEqual(await page.locator(".item:visible h3 code").allTextContents(), ["Safe"]);
  const text = await printed(page);
  const [hash] = execFileSync("sha256sum", [`${CASES}/lift.hsc`], { encoding: "utf8" }).split(" ");
  for (const expected of ["violated", "Door:3states", "onlyifnotDoor.ajar", "possibleup", hash]) {
    assert.ok(text.includes(expected), expected);
  }
  assert.ok(!text.includes("Filter") && !text.includes("Next"));
  await page.locator(".item:visible a", { hasText: "Door" }).click();
  assert.equal(await page.locator(":target:visible h3 code").textContent(), "Door");
});

test("without its script the page says the same, also on a phone", async () => {
  const viewport = { width: 390, height: 800 };
  const plain = await open("build", `${CASES}/tank.hsc`, { javaScriptEnabled: false, viewport });
  const scripted = await open("build", `${CASES}/tank.hsc`, { viewport });
  assert.equal(await plain.locator("button, input").count(), 0);
  assert.equal(await overflow(scripted), 0);
  await scripted.locator(".player").evaluateAll((all) => all.forEach((it) => it.remove()));
  const text = await plain.locator("main").innerText();
  assert.equal(text, await scripted.locator("main").innerText());
  assert.match(text, /Tank: sound \(level = 0\) → flooded/);
});

test("names and comments from the model stay text", async () => {
  const page = await open("build", `${CASES}/markup.hsc`);
  assert.equal(await page.title(), "markup.hsc: Synthesis report");
  assert.equal(await page.locator("img, u, [onload], a:not([href^='#'])").count(), 0);
  assert.match(await page.locator(".comment").textContent(), /^<b>bold<\/b> &amp; <a /);
  assert.match(await page.locator(".stage figcaption").textContent(), /^<i>&lt;<\/i>: /);
  const source = fs.readFileSync(`${CASES}/markup.hsc`, "utf8");
  assert.equal(await page.locator(".listing").textContent(), source);
});

test("the page of a large model stays small, fits the window and can be searched", async () => {
  const page = await open("build", BRIDGE);
  assert.ok(fs.statSync(new URL(page.url())).size < 2e6);
  assert.equal(await overflow(page), 0);
  assert.ok((await page.locator(".events tbody tr").count()) > 50);
  await page.keyboard.press("/");
  await page.keyboard.type("stopsigns.stop1.c_on");
  const row = page.locator(".events tbody tr:visible");
  assert.match(await row.textContent(), /^LTS.stopsigns.stop1.c_on/);
  await row.locator("a").first().click();
  await page.locator(":target .place").click();
  assert.match(await page.locator(":target:visible").textContent(), /requirement|needs/);
});
