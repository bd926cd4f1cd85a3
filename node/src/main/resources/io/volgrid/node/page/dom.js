/** Builds elements. Strings always become text nodes, so market data cannot inject markup. */

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} [attributes]
 * @param {...Child} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {...Child} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * Skips unchanged text, so that a selection survives and screen readers do not repeat it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`index.html lacks #${id}`);
  return element;
}

/** @param {string} label @param {() => void} action @param {Record<string, string>} [attributes] */
export function button(label, action, attributes = {}) {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** @type {Record<string, string>} */
const TONES = {
  calculated: "good",
  live: "good",
  up: "good",
  republished: "warn",
  syncing: "warn",
  unavailable: "bad",
  down: "bad",
  unreachable: "bad",
  unknown: "bad",
  stale: "bad",
};

/**
 * Shows a state in words, with a dot of its colour.
 * @param {HTMLElement} element
 * @param {string} state
 * @param {string} [label]
 */
export function setPill(element, state, label = state) {
  element.className = `pill ${TONES[state] ?? "warn"}`;
  setText(element, label);
  return element;
}

export function simulatedBadge() {
  return el("span", { class: "simulated", title: "These values come from a simulator, not from a venue" }, "Simulated");
}

/** @param {[string, string][]} pairs */
export function facts(pairs) {
  return el("dl", { class: "facts" }, ...pairs.map(([name, text]) => el("div", {}, el("dt", {}, name), el("dd", {}, text))));
}

/**
 * A table that scrolls within its panel, also by keyboard.
 * @param {string} label
 * @param {string[]} headings a leading ">" aligns the column right
 */
export function table(label, headings) {
  const align = (/** @type {number} */ column) => (headings[column]?.startsWith(">") ? "number" : "");
  const head = headings.map((text, column) => el("th", { scope: "col", class: align(column) }, text.replace(/^>/, "")));
  const body = el("tbody");
  const element = el(
    "div",
    { class: "table", tabindex: "0", role: "region", "aria-label": label },
    el("table", {}, el("thead", {}, el("tr", {}, ...head)), body),
  );
  /** @param {Child[]} cells @param {string} [kind] */
  const row = (cells, kind = "") =>
    el("tr", { class: kind }, ...cells.map((cell, column) => el("td", { class: align(column) }, cell)));
  return { element, body, row };
}
