// Adds a filter to the report, and steps through its runs on the diagrams.

/**
 * A component after a step. `state` is null until a start has been chosen for it.
 * @typedef {object} Part
 * @property {number} id
 * @property {string} name
 * @property {number | null} state
 * @property {string} text
 * @property {"moves" | "objects" | "rests"} role
 */

/**
 * The first step is the start. It has no event, and every part of the run.
 * @typedef {{ event: number | null, parts: Part[] }} Step
 */

/** A run with more components than this shows only those of the current step. */
const MOST_DIAGRAMS = 6;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * A copy of a component's diagram, with its current state and the arrow that led there marked.
 * @param {Part} part
 * @param {Part | undefined} before
 * @param {number | null} event
 * @returns {HTMLElement}
 */
function figure(part, before, event) {
  const caption = element("figcaption", {}, element("b", {}, part.name), `: ${part.text}`);
  const made = element("figure", { className: part.role }, caption);
  const diagram = document.querySelector(`#component-${part.id} .diagram`);
  if (diagram) {
    made.append(diagram.cloneNode(true));
  }
  if (diagram && part.state !== null) {
    const state = made.querySelector(`.state[data-state="${part.state}"]`);
    state?.classList.add("current");
    caption.append(state ? "" : " (outside the part that is drawn)");
    if (part.role === "moves" && before && before.state !== null && event !== null) {
      const ends = `[data-source="${before.state}"][data-target="${part.state}"]`;
      made.querySelector(`.edge${ends}[data-events~="${event}"]`)?.classList.add("current");
    }
  }
  return made;
}

/**
 * The diagrams after step `at`.
 * @param {Step[]} steps
 * @param {number} at
 * @returns {HTMLElement[]}
 */
function figures(steps, at) {
  /** @type {Map<number, Part>} */
  const earlier = new Map();
  for (const part of steps.slice(0, at).flatMap((step) => step.parts)) {
    earlier.set(part.id, { ...part, role: "rests" });
  }
  const { event = null, parts = [] } = steps[at] ?? {};
  const now = new Map([...earlier, ...parts.map((it) => /** @type {const} */ ([it.id, it]))]);
  const focus = steps[Math.max(at, 1)]?.parts ?? parts.slice(0, MOST_DIAGRAMS);
  const shown = [...now.values()].filter(
    (part) => now.size <= MOST_DIAGRAMS || focus.some((it) => it.id === part.id),
  );
  return shown.map((part) => figure(part, earlier.get(part.id), event));
}

/** @param {HTMLElement} run */
function addPlayer(run) {
  /** @type {unknown} */
  const data = JSON.parse(run.dataset.steps ?? "[]");
  const steps = /** @type {Step[]} */ (data);
  const rows = [...run.querySelectorAll("tbody tr")];
  const last = steps.length - 1;
  let at = last;

  const status = element("output", {});
  const stage = element("div", { className: "stage" });
  /** @type {{ label: string, key: string, target: () => number }[]} */
  const moves = [
    { label: "Start", key: "Home", target: () => 0 },
    { label: "Back", key: "ArrowLeft", target: () => Math.max(at - 1, 0) },
    { label: "Next", key: "ArrowRight", target: () => Math.min(at + 1, last) },
    { label: "End", key: "End", target: () => last },
  ];
  const controls = moves.map((move) => {
    const button = element("button", { ariaKeyShortcuts: move.key }, move.label);
    button.addEventListener("click", () => {
      show(move.target());
    });
    return { ...move, button };
  });

  /** @param {number} step */
  function show(step) {
    at = step;
    const what = rows[at]?.querySelector("td code")?.textContent ?? "";
    status.value = at === 0 ? "At the start" : `After step ${at} of ${last}: ${what}`;
    rows.forEach((row, index) => (row.ariaCurrent = index === at ? "step" : null));
    // A button that is really disabled would lose the keyboard's focus.
    controls.forEach(({ button, target }) => (button.ariaDisabled = String(target() === at)));
    stage.replaceChildren(...figures(steps, at));
  }

  const buttons = controls.map((control) => control.button);
  const bar = element("div", { className: "controls", role: "group" }, ...buttons, status);
  bar.ariaLabel = `Steps of ${run.querySelector("h3")?.textContent ?? ""}`;
  bar.addEventListener("keydown", (event) => {
    const move = moves.find(({ key }) => key === event.key);
    if (move && !(event.altKey || event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      show(move.target());
    }
  });
  rows.forEach((row, index) => {
    row.addEventListener("click", () => {
      show(index);
    });
  });
  run.querySelector(".replay")?.append(element("div", { className: "player" }, bar, stage));
  show(last);
}

function addFilter() {
  const items = [...document.querySelectorAll(".item")].map((node) => ({
    node,
    text: node.textContent.toLowerCase(),
  }));
  const input = element("input", { type: "search", placeholder: "Filter by name ( / )" });
  const status = element("output", {});
  input.ariaLabel = "Filter by name";

  function apply() {
    const wanted = input.value.trim().toLowerCase();
    const matches = items.filter(({ node, text }) => {
      return !node.classList.toggle("filtered", !text.includes(wanted));
    });
    document.body.classList.toggle("filtering", wanted !== "");
    status.value = wanted ? `${matches.length} of ${items.length} entries` : "";
  }

  input.addEventListener("input", () => {
    apply();
    window.scrollTo(0, 0);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== input) {
      event.preventDefault();
      input.focus();
    }
  });
  // A link must not lead to something that the filter hides.
  document.addEventListener("click", ({ target }) => {
    const link = target instanceof Element ? target.closest("a") : null;
    if (link && document.getElementById(link.hash.slice(1))?.getClientRects().length === 0) {
      input.value = "";
      apply();
    }
  });
  document.querySelector("nav")?.prepend(element("search", {}, input, status));
}

addFilter();
for (const run of document.querySelectorAll("article.run")) {
  if (run instanceof HTMLElement) {
    addPlayer(run);
  }
}
