// The diagram page. Names stay text: they go into `textContent`, the server escapes those in its SVG,
// and the page's policy runs no inline script.

import type { FromPage, Picture, Progress, ToPage } from "../src/protocol";
import { Viewport } from "./viewport";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

/** Of a longer witness, only the steps around the current one get a button. */
const MOST_STEPS = 40;

const extension = acquireVsCodeApi();
const frame = element("main");
const viewport = new Viewport(frame, goToSource);
let shown: Picture | undefined;

function element(selector: string): HTMLElement {
  const found = document.querySelector<HTMLElement>(selector);
  if (!found) {
    throw new Error(`the page has no ${selector}`);
  }
  return found;
}

function goToSource(target: Element): boolean {
  const number = (name: string): number | undefined => {
    const value = target.closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
    return value ? parseInt(value) : undefined;
  };
  const [state, event, edge] = [
    number("state"),
    number("event") ?? number("events"),
    number("edge"),
  ];
  const transition = shown?.edges.find(
    (it) =>
      it.source === number("source") &&
      it.target === number("target") &&
      it.event === event &&
      (edge === undefined || it.edge === edge),
  );
  const location = (shown?.states.find((it) => it.state === state) ?? transition)?.location;
  if (location) {
    extension.postMessage({ kind: "reveal", location });
  }
  return Boolean(location);
}

function draw(picture: Picture): void {
  const isSame = shown?.title === picture.title;
  // While an automaton is half typed its last picture stays, dimmed.
  const isStale = !picture.svg && isSame && frame.hasChildNodes();
  element("h1").textContent = picture.title;
  element("#note").textContent = picture.note;
  element("#details").textContent = picture.details.join("\n");
  frame.classList.toggle("stale", isStale);
  if (picture.svg && picture.svg !== shown?.svg) {
    frame.replaceChildren(
      new DOMParser().parseFromString(picture.svg, "image/svg+xml").documentElement,
    );
  } else if (!picture.svg && !isStale) {
    frame.replaceChildren();
  }
  shown = picture;
  viewport[isSame ? "update" : "fit"]();

  for (const marked of Array.from(frame.querySelectorAll(".current"))) {
    marked.classList.remove("current");
  }
  const { state, step } = picture.current ?? {};
  const edge =
    step &&
    `[data-source="${step.source}"][data-target="${step.target}"][data-events~="${step.event}"]`;
  frame.querySelector(`[data-state="${state ?? ""}"]`)?.classList.add("current");
  (edge ? frame.querySelector(edge) : null)?.classList.add("current");
}

function list(progress: Progress | null): void {
  element("#witness").hidden = !progress;
  if (!progress) {
    return;
  }
  const button = (text: string, message: FromPage): HTMLButtonElement => {
    const made = Object.assign(document.createElement("button"), { textContent: text });
    made.addEventListener("click", () => {
      extension.postMessage(message);
    });
    return made;
  };
  const first = Math.max(0, progress.step - MOST_STEPS / 2);
  const steps = ["start", ...progress.events].slice(first, first + MOST_STEPS).map((event, at) => {
    const made = button(event, { kind: "step", step: first + at });
    made.ariaCurrent = first + at === progress.step ? "step" : null;
    return made;
  });
  const navigation = element("nav");
  const hadFocus = navigation.contains(document.activeElement) && document.hasFocus();
  navigation.replaceChildren("Witness: ", ...steps, button("Stop", { kind: "stop" }));
  if (hadFocus) {
    steps[progress.step - first]?.focus();
  }
  element("#remarks").textContent = progress.remarks.join("\n");
}

window.addEventListener("message", ({ data: { picture, progress } }: MessageEvent<ToPage>) => {
  list(progress);
  if (picture) {
    draw(picture);
  }
});
element("#in").addEventListener("click", viewport.zoom.bind(viewport, 1, undefined, undefined));
element("#out").addEventListener("click", viewport.zoom.bind(viewport, -1, undefined, undefined));
element("#fit").addEventListener("click", viewport.fit.bind(viewport));
extension.postMessage({ kind: "ready" });
