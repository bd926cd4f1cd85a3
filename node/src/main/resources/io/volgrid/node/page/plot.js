/** What all charts share: they fit their box, follow the theme and have the same axes. */
import { el } from "./dom.js";
import { colour, theme } from "./theme.js";

const FONT = `12px ${getComputedStyle(document.body).fontFamily}`;

/**
 * @param {uPlot.Axis} [own]
 * @returns {uPlot.Axis}
 */
export function axis(own = {}) {
  return {
    font: FONT,
    size: 46,
    gap: 6,
    stroke: () => colour("muted"),
    grid: { stroke: () => colour("grid"), width: 1 },
    ticks: { show: false },
    ...own,
  };
}

/** @param {uPlot.Axis} [own] */
export function bottomAxis(own = {}) {
  return axis({ size: 28, space: 70, grid: { show: false }, ...own });
}

/**
 * The range of a value axis: a margin around the data, even if the data is flat.
 * @type {uPlot.Range.Function}
 */
export function padded(_plot, low, high) {
  if (low === null || high === null) return [null, null];
  const margin = Math.max(0.12 * (high - low), 0.02);
  return [low - margin, high + margin];
}

/** A box that holds one chart at a time. CSS gives it its size. */
export class PlotBox {
  /** @type {uPlot | undefined} */
  plot;
  #resizes = new ResizeObserver(() => this.plot?.setSize(this.#size()));
  #redraw = () => this.plot?.redraw(true, true);

  /** @param {Record<string, string>} attributes */
  constructor(attributes) {
    this.element = el("div", { role: "img", ...attributes });
    this.#resizes.observe(this.element);
    theme.addEventListener("change", this.#redraw);
  }

  /** @param {Omit<uPlot.Options, "width" | "height">} options @param {uPlot.AlignedData} data */
  draw(options, data) {
    this.clear();
    const cursor = { y: false, drag: { x: false, y: false }, ...options.cursor };
    this.plot = new uPlot({ ...this.#size(), legend: { show: false }, ...options, cursor }, data, this.element);
    return this.plot;
  }

  /** @param {string} [placeholder] text to show instead of the chart */
  clear(placeholder) {
    this.plot?.destroy();
    this.plot = undefined;
    this.element.replaceChildren(...(placeholder ? [el("p", { class: "placeholder" }, placeholder)] : []));
  }

  close() {
    this.clear();
    this.#resizes.disconnect();
    theme.removeEventListener("change", this.#redraw);
  }

  #size() {
    return { width: Math.max(100, this.element.clientWidth), height: Math.max(60, this.element.clientHeight) };
  }
}
