/** Shows a number's warnings: as codes beside it, messages below it and marks on its chart. */
import { el, setText } from "./dom.js";
import * as format from "./format.js";
import { colour } from "./theme.js";

/** @typedef {import("./api.js").Warning} Warning */

const MARK_RADIUS_PX = 5;

/** @param {Warning[] | undefined} warnings */
export function codes(warnings = []) {
  return [...new Set(warnings.map((warning) => warning.code))].join(", ");
}

/**
 * Makes the element a badge with the codes, and the messages as its tooltip. It is hidden when there are none.
 * @param {HTMLElement} element
 * @param {Warning[] | undefined} warnings a node of an older release sends none
 * @param {string} [label] in place of the codes
 */
export function showCodes(element, warnings = [], label = codes(warnings)) {
  element.className = "warned";
  element.hidden = warnings.length === 0;
  element.title = warnings.map((warning) => warning.message).join("\n");
  setText(element, label);
  return element;
}

/**
 * Each warning's message; nothing when there are none.
 * @param {(Warning & {subject?: string})[] | undefined} warnings the subject says which figure is meant
 */
export function messages(warnings = []) {
  const items = warnings.map(({ code, message, points, subject }) =>
    el(
      "li",
      {},
      el("span", { class: "warned" }, subject ? `${subject}: ${code}` : code),
      " ",
      message,
      points !== undefined && el("span", { class: "muted" }, ` ±${format.fixed(points)}\u00a0points`),
    ),
  );
  return items.length > 0 && el("ul", { class: "warnings", "aria-label": "Warnings" }, ...items);
}

/**
 * Draws a triangle on each point that has a warning, skipping those that would overlap.
 * @param {uPlot} plot
 * @param {{x: number, y: number | null, warnings?: Warning[]}[]} points
 * @param {string} [scale] of the y values
 */
export function drawMarks(plot, points, scale = "y") {
  const { ctx } = plot;
  const radius = MARK_RADIUS_PX * devicePixelRatio;
  let last = { x: -Infinity, y: -Infinity };
  ctx.save();
  ctx.beginPath();
  for (const point of points) {
    if (point.y === null || !point.warnings?.length) continue;
    const [x, y] = [plot.valToPos(point.x, "x", true), plot.valToPos(point.y, scale, true)];
    if (Math.hypot(x - last.x, y - last.y) < 2.4 * radius) continue;
    last = { x, y };
    ctx.moveTo(x, y - 1.2 * radius);
    ctx.lineTo(x + 1.1 * radius, y + 0.8 * radius);
    ctx.lineTo(x - 1.1 * radius, y + 0.8 * radius);
    ctx.closePath();
  }
  ctx.setLineDash([]);
  ctx.lineWidth = 2 * devicePixelRatio;
  ctx.strokeStyle = colour("panel");
  ctx.stroke();
  ctx.fillStyle = colour("caution");
  ctx.fill();
  ctx.restore();
}
