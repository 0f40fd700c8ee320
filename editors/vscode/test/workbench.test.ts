// Uses the extension as a person would. With SCREENSHOTS set to a folder, saves pictures there.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import type { FrameLocator } from "playwright-core";

import { Editor } from "./editor";

const MARKUP = "<b>bold</b><script>document.title = 'ran'</script>";
const LIFT = fs.readFileSync("test/lift.hsc", "utf8");
const editor = new Editor();

async function screenshot(name: string): Promise<void> {
  if (process.env.SCREENSHOTS) {
    await editor.page.mouse.move(0, 0);
    await editor.page.waitForTimeout(1000);
    await editor.page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
  }
}

function diagram(): FrameLocator {
  return editor.page.frameLocator("iframe.webview").frameLocator("#active-frame");
}

/** Waits for the diagram page to show a picture that has `text` in it. */
async function drawn(text: string): Promise<void> {
  await diagram().locator("svg text", { hasText: text }).first().waitFor();
}

/** Waits for the cursor to be on a line. */
async function cursorOn(line: number): Promise<void> {
  await editor.page.locator(".statusbar-item", { hasText: `Ln ${line},` }).waitFor();
}

before(() =>
  editor.start({
    "railroad.hsc": fs.readFileSync("../../examples/railroad.hsc", "utf8"),
    "lift.hsc": LIFT,
    "door.cif": "plant Door: location shut: initial; edge missing; end\n",
    "markup.HSC": `event go;\nplant \`${MARKUP}\` {\n  initial \`<i>\`;\n  state \`<i>\` { go -> \`<i>\`; }\n}\n`,
  }),
);
afterEach(() => editor.page.keyboard.press("Escape"));
after(() => editor.stop());

async function quickFix(title: string): Promise<void> {
  await editor.command("Show or Focus Hover");
  await editor.page
    .locator(".monaco-hover")
    .getByText(/Quick Fix/)
    .click();
  const action = editor.page.locator(".action-widget .monaco-list-row", { hasText: title });
  await action.waitFor();
  // The menu ignores the mouse until it has moved, so the keyboard chooses.
  while (!(await action.getAttribute("class"))?.includes("focused")) {
    await editor.page.keyboard.press("ArrowDown");
  }
  await editor.page.keyboard.press("Enter");
}

void test("a CIF file starts the server, and shows its problems", async () => {
  await editor.open("door.cif");
  await editor.page.locator(".squiggly-error").first().waitFor();
  await editor.command("View: Close Editor");
});

void test("the railroad's MOC warning appears, and its witness can be stepped through", async () => {
  const { page } = editor;
  await editor.open("railroad.hsc");
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await page.locator(".squiggly-warning").first().waitFor();
  await page.locator(".codelens-decoration", { hasText: "MOC violated" }).waitFor();
  await editor.word("event enter", "enter").click();
  await page.keyboard.press("F8");
  await page.locator(".marker-widget", { hasText: "moc-violated" }).waitFor();
  await screenshot("moc-warning");

  await page.keyboard.press("Escape");
  await quickFix("step through the witness");
  await diagram().locator(".state.current", { hasText: "away" }).waitFor();
  await page.keyboard.press("Alt+.");
  await diagram().locator(".state.current", { hasText: "at_signal" }).waitFor();
  await diagram().locator(".edge.current", { hasText: "arrive" }).waitFor();
  await page.waitForFunction(() =>
    Array.from(
      document.querySelectorAll(".view-line span"),
      (it) => getComputedStyle(it, "::after").content,
    ).some((text) => /is.in.at_signal/.test(text)),
  );
  await screenshot("witness");
  await diagram().getByRole("button", { name: "Stop" }).click();
  await diagram().locator(".state.current").waitFor({ state: "detached" });
  await editor.activated("Diagram");
});

void test("the lens draws the implicit supervisor", async () => {
  await editor.page
    .locator(".codelens-decoration a", { hasText: "Main:" })
    .click({ position: { x: 9, y: 5 } });
  await drawn("Main: 5 states");
  await editor.command("View: Close Editors in Other Groups");
});

void test("the warning's fix removes it", async () => {
  const { page } = editor;
  await editor.word("event enter", "enter").click();
  await quickFix("declare `enter` high");
  await page.locator(".view-line", { hasText: "event enter[1..2]: controllable, high;" }).waitFor();
  await page.locator(".squiggly-warning").first().waitFor({ state: "detached" });
  await page.locator(".codelens-decoration", { hasText: "MOC holds" }).waitFor();
});

void test("an unobservable event looks different from an observable one", async () => {
  await editor.page.locator(".view-line .mtki").first().waitFor();
  const style = (event: string): Promise<string> =>
    editor.word(`event ${event}`, event).evaluate((word) => getComputedStyle(word).fontStyle);
  assert.deepEqual([await style("leave"), await style("enter")], ["italic", "normal"]);
});

void test("the build command writes the supervisor", async () => {
  await editor.command("hscc: Build");
  await editor.notification("Built 1 supervisor").waitFor();
  assert.ok(fs.existsSync(path.join(editor.folder, "out", "Main.json")));
  await editor.command("Notifications: Clear All Notifications");
});

void test("the diagram follows the cursor and unsaved edits", async () => {
  await editor.word("plant Train", "Train").click();
  await editor.command("hscc: Show Diagram");
  await drawn("on_bridge");
  await editor.word("initial away", "away").click();
  await editor.page.keyboard.press("End");
  await editor.page.keyboard.type(" state siding;");
  await drawn("siding");
  await editor.page.keyboard.press("Control+End");
  await editor.page.keyboard.press("ArrowUp");
  await drawn("serving");
});

void test("the diagram follows a rename that is made outside the automaton", async () => {
  await editor.word("event arrive", "arrive").click();
  await editor.page.keyboard.press("F2");
  await editor.page.locator(".rename-box input").fill("approach");
  await editor.page.keyboard.press("Enter");
  await drawn("approach[1]");
});

void test("a plant of seven states is readable, zooms, pans and leads to its source", async () => {
  const { page } = editor;
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.open("lift.hsc");
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.word("plant Lift", "Lift").click();
  await drawn("floor := floor + 1");
  await screenshot("diagram");
  const state = diagram().locator(".state", { hasText: "closing" });
  const box = async (): Promise<{ x: number; y: number; height: number }> =>
    (await state.boundingBox()) ?? assert.fail("it is not drawn");
  const fitted = await box();
  assert.ok(fitted.height > 28, `a state of 40 pixels is shrunk to ${fitted.height}`);

  const lineOf = (text: string): number => LIFT.slice(0, LIFT.indexOf(text)).split("\n").length;
  const body = diagram().locator("body");
  await body.evaluate((it) => {
    window.addEventListener("focus", () => (it.dataset.tookFocus = "yes"));
  });
  await state.click();
  await cursorOn(lineOf("state closing"));
  await diagram().getByText("if retries == 2", { exact: true }).click();
  await cursorOn(lineOf("retries == 2"));
  assert.equal(await body.getAttribute("data-took-focus"), null);

  await diagram().getByRole("button", { name: "Zoom in" }).click();
  const zoomed = await box();
  assert.ok(zoomed.height > 1.2 * fitted.height);
  await page.mouse.move(900, 400);
  await page.mouse.down();
  await page.mouse.move(860, 400, { steps: 2 });
  await page.mouse.up();
  assert.equal(Math.round(zoomed.x - (await box()).x), 40);
  await page.keyboard.press("0");
  assert.deepEqual(await box(), fitted);
  await editor.activated("Diagram");
});

void test("a controller and a property get their verdicts as they are typed", async () => {
  const { page } = editor;
  await editor.word("plant Lift", "Lift").click();
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText(
    "controller Mine { allow jam if false; }\nproperty Moves { possible depart; }\n",
  );
  await page.locator(".codelens-decoration", { hasText: "NOT controllable" }).waitFor();
  await page.locator(".codelens-decoration", { hasText: "holds with the controller" }).waitFor();
  await page.locator(".squiggly-error").first().waitFor();
  await screenshot("verdicts");
});

void test("a setting changes the lens and the build", async () => {
  editor.configure({ "hscc.engine": "symbolic" });
  await editor.page
    .locator(".codelens-decoration a", { hasText: "guard" })
    .click({ position: { x: 9, y: 5 } });
  await diagram().locator("#details", { hasText: "allow depart if" }).waitFor();
  await screenshot("guards");
  await editor.command("hscc: Build");
  await editor.notification("Built 1 supervisor").waitFor();
  assert.match(fs.readFileSync(path.join(editor.folder, "out", "Main.json"), "utf8"), /"guards"/);
});

void test("names in the diagram stay text", async () => {
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.open("markup.HSC");
  await editor.word("initial", "initial").click();
  await drawn("<i>");
  assert.equal(await diagram().locator("h1").textContent(), `plant ${MARKUP}`);
  assert.equal(await diagram().locator("b, i").count(), 0);
});

void test("a missing program gets a message that says what to do", async () => {
  editor.configure({ "hscc.path": "no-such-hscc" });
  await editor.notification('"no-such-hscc" was not found').getByText("Set Path").waitFor();
});
