/** The history of one index, with others overlaid. Drag to zoom, click to explain; both also by keyboard. */
import { el, fill, setText } from "./dom.js";
import * as format from "./format.js";
import { axis, bottomAxis, padded, PlotBox } from "./plot.js";
import { colour } from "./theme.js";
import { codes, drawMarks, showCodes } from "./warnings.js";

/**
 * @typedef {import("./track.js").Track} Track
 * @typedef {object} Actions
 * @property {(fromMs: number, toMs: number) => void} zoom
 * @property {(factor: number) => void} scale
 * @property {() => void} reset
 * @property {(timeMs: number) => void} pick
 */

const MIN_DRAG_PX = 6;
const HATCH_PX = 7;

/** @type {uPlot.Axis.DynamicValues} */
function timeLabels(_plot, times, _axis, _space, stepMs) {
  return times.map((timeMs) => {
    if (timeMs % format.DAY_MS === 0) return format.day(timeMs).slice(0, -5);
    const end = stepMs < format.SECOND_MS ? 21 : stepMs < format.MINUTE_MS ? 19 : 16;
    return new Date(timeMs).toISOString().slice(11, end);
  });
}

/**
 * Shades where the index was republished, and hatches where it had no value.
 * @param {uPlot} plot
 * @param {Track} track
 */
function drawSpans(plot, { points, stepMs }) {
  const { ctx, bbox } = plot;
  /** @type {Record<string, Path2D>} */
  const spans = { republished: new Path2D(), unavailable: new Path2D() };
  const x = (/** @type {number} */ timeMs) =>
    Math.round(Math.min(Math.max(plot.valToPos(timeMs, "x", true), bbox.left), bbox.left + bbox.width));
  points.forEach((point, position) => {
    const left = x(points[position - 1]?.timeMs ?? point.timeMs - stepMs);
    spans[point.status]?.rect(left, bbox.top, Math.max(1, x(point.timeMs) - left), bbox.height);
  });
  ctx.save();
  ctx.fillStyle = colour("amber", 0.28);
  if (spans.republished) ctx.fill(spans.republished);
  if (spans.unavailable) ctx.clip(spans.unavailable);
  ctx.beginPath();
  for (let from = bbox.left - bbox.height; from < bbox.left + bbox.width; from += HATCH_PX * devicePixelRatio) {
    ctx.moveTo(from, bbox.top + bbox.height);
    ctx.lineTo(from + bbox.height, bbox.top);
  }
  ctx.strokeStyle = colour("muted", 0.4);
  ctx.lineWidth = devicePixelRatio;
  ctx.stroke();
  ctx.restore();
}

/** @param {uPlot} plot @param {number} timeMs */
function drawPin(plot, timeMs) {
  const { ctx, bbox } = plot;
  const x = plot.valToPos(timeMs, "x", true);
  if (x < bbox.left - 1 || x > bbox.left + bbox.width + 1) return;
  const unit = devicePixelRatio;
  ctx.save();
  ctx.fillStyle = colour("text");
  ctx.fillRect(x - unit / 2, bbox.top, unit, bbox.height);
  ctx.beginPath();
  ctx.arc(x, bbox.top, 3.5 * unit, 0, 2 * Math.PI);
  ctx.fill();
  ctx.restore();
}

/** @param {uPlot} plot @param {Track} track @param {string | undefined} scale */
function drawWarnings(plot, { points }, scale) {
  drawMarks(plot, points.map(({ timeMs, raw, warnings }) => ({ x: timeMs, y: raw, warnings })), scale);
}

/**
 * The positions of values without a neighbour. They form no line, so they are drawn as dots.
 * @param {uPlot} plot
 * @param {number} series
 */
function lonePoints(plot, series) {
  const raws = Array.from(plot.data[series] ?? []);
  const known = raws.flatMap((raw, position) => (raw === undefined ? [] : [position]));
  const hasValue = (/** @type {number} */ i) => typeof raws[known[i] ?? -1] === "number";
  return known.filter((_position, i) => hasValue(i) && !hasValue(i - 1) && !hasValue(i + 1));
}

/** @param {uPlot} plot @param {string} name */
function fadingFill(plot, name) {
  const { top, height } = plot.bbox;
  const gradient = plot.ctx.createLinearGradient(0, top || 0, 0, top + height || 1);
  gradient.addColorStop(0, colour(name, 0.2));
  gradient.addColorStop(1, colour(name, 0));
  return gradient;
}

export class HistoryChart {
  #box = new PlotBox({
    class: "chart chart-history",
    tabindex: "0",
    role: "application",
    "aria-label": "History. Arrow keys move along it, Enter explains a value, plus and minus zoom, Escape resets.",
  });
  #legend = el("div", { class: "legend" });
  #announcement = el("span", { class: "visually-hidden", "aria-live": "polite" });
  element = el("div", {}, this.#legend, this.#box.element, this.#announcement);
  /** @type {Track[]} the open index first */
  #tracks = [];
  #window = { fromMs: 0, toMs: 1 };
  /** @type {number | undefined} */
  #pinMs;
  /** @type {number | undefined} */
  #keyboardMs;
  #actions;

  /** @param {Actions} actions */
  constructor(actions) {
    this.#actions = actions;
    this.#box.element.addEventListener("keydown", (event) => this.#onKey(event));
    this.#box.element.addEventListener("pointermove", () => (this.#keyboardMs = undefined));
    this.#box.element.addEventListener("blur", () => (this.#keyboardMs = undefined));
  }

  /** @param {Track[]} tracks @param {{fromMs: number, toMs: number}} window @param {number | undefined} pinMs */
  show(tracks, window, pinMs) {
    const sameTracks = tracks.length === this.#tracks.length && tracks.every((track, i) => track === this.#tracks[i]);
    [this.#tracks, this.#window, this.#pinMs] = [tracks, window, pinMs];
    const data = uPlot.join(tracks.map(({ points }) => [points.map((p) => p.timeMs), points.map((p) => p.raw)]));
    if (sameTracks && this.#box.plot) this.#box.plot.setData(data);
    else this.#listen(this.#box.draw(this.#options(), data));
    this.#showLegend();
  }

  close() {
    this.#box.close();
  }

  /** @returns {Omit<uPlot.Options, "width" | "height">} */
  #options() {
    // Skew and volatility have different units, so skew gets a second axis when both are shown.
    const isSkew = this.#tracks.map((track) => track.definition.method === "bitskew");
    const twoAxes = isSkew.includes(true) && isSkew.includes(false);
    const series = this.#tracks.map(({ definition: { method } }, i) => ({
      scale: twoAxes && isSkew[i] ? "skew" : "y",
      stroke: () => colour(method, twoAxes && isSkew[i] && i > 0 ? 0.45 : 1),
      fill: this.#tracks.length === 1 ? (/** @type {uPlot} */ plot) => fadingFill(plot, method) : undefined,
      width: i === 0 ? 2 : 1.25,
      dash: this.#tracks.slice(0, i).some((other) => other.definition.method === method) ? [6, 4] : undefined,
      points: { show: false, size: 5, fill: () => colour(method), filter: lonePoints },
    }));
    const skewAxis = axis({ scale: "skew", side: 1, stroke: () => colour("bitskew"), grid: { show: false }, size: 52 });
    return {
      ms: 1,
      tzDate: (timeMs) => uPlot.tzDate(new Date(timeMs), "Etc/UTC"),
      padding: [10, twoAxes ? 0 : 28, 0, 0],
      scales: { x: { range: () => [this.#window.fromMs, this.#window.toMs] }, y: { range: padded }, skew: { range: padded } },
      axes: [bottomAxis({ values: timeLabels, space: 80 }), axis({ size: 52 }), ...(twoAxes ? [skewAxis] : [])],
      series: [{}, ...series],
      cursor: { drag: { x: true, y: false, setScale: false, dist: MIN_DRAG_PX }, bind: { dblclick: () => null } },
      hooks: {
        drawAxes: [(plot) => this.#tracks[0] && drawSpans(plot, this.#tracks[0])],
        draw: [
          (plot) => this.#pinMs !== undefined && drawPin(plot, this.#pinMs),
          (plot) => this.#tracks.forEach((track, i) => drawWarnings(plot, track, series[i]?.scale)),
        ],
        setCursor: [() => this.#showLegend()],
        setSelect: [(plot) => this.#onDragged(plot)],
      },
    };
  }

  /** @param {uPlot} plot */
  #listen(plot) {
    let downX = 0;
    plot.over.addEventListener("pointerdown", (event) => (downX = event.clientX));
    plot.over.addEventListener("pointerup", (event) => {
      if (event.button !== 0 || Math.abs(event.clientX - downX) >= MIN_DRAG_PX) return;
      const timeMs = plot.posToVal(event.clientX - plot.over.getBoundingClientRect().left, "x");
      const point = this.#nearest(this.#tracks[0], timeMs);
      if (point) this.#actions.pick(point.timeMs);
    });
  }

  /** @param {uPlot} plot */
  #onDragged(plot) {
    const { left, width } = plot.select;
    if (width < MIN_DRAG_PX) return;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    this.#actions.zoom(plot.posToVal(left, "x"), plot.posToVal(left + width, "x"));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const stride = event.shiftKey ? 20 : 1;
    /** @type {Record<string, () => void>} */
    const keys = {
      ArrowLeft: () => this.#moveCursor(-stride),
      ArrowRight: () => this.#moveCursor(stride),
      Home: () => this.#moveCursor(-Infinity),
      End: () => this.#moveCursor(Infinity),
      Enter: () => {
        const point = this.#pointAtCursor(this.#tracks[0]);
        if (point) this.#actions.pick(point.timeMs);
      },
      "+": () => this.#actions.scale(0.5),
      "=": () => this.#actions.scale(0.5),
      "-": () => this.#actions.scale(2),
      Escape: () => this.#actions.reset(),
    };
    const action = keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /** @param {number} steps */
  #moveCursor(steps) {
    const points = this.#tracks[0]?.points ?? [];
    const from = this.#pointAtCursor(this.#tracks[0]);
    const to = from && points[Math.min(Math.max(points.indexOf(from) + steps, 0), points.length - 1)];
    const plot = this.#box.plot;
    if (!to || !plot) return;
    this.#keyboardMs = to.timeMs;
    plot.setCursor({ left: plot.valToPos(to.timeMs, "x"), top: 1 });
    const warned = to.warnings?.length ? `, with warnings: ${codes(to.warnings)}` : "";
    setText(this.#announcement, `${format.instant(to.time)}: ${format.fixed(to.value)}, ${to.status}${warned}`);
  }

  /** @param {Track | undefined} track @param {number} timeMs */
  #nearest(track, timeMs) {
    if (!track?.points.length) return undefined;
    return track.points.reduce((a, b) => (Math.abs(b.timeMs - timeMs) < Math.abs(a.timeMs - timeMs) ? b : a));
  }

  /**
   * The point under the keyboard's cursor or the mouse; else the last.
   * @param {Track | undefined} track
   */
  #pointAtCursor(track) {
    const left = this.#box.plot?.cursor.left ?? -1;
    const hoveredMs = left >= 0 ? this.#box.plot?.posToVal(left, "x") : undefined;
    return this.#nearest(track, this.#keyboardMs ?? hoveredMs ?? this.#window.toMs);
  }

  #showLegend() {
    const entries = this.#tracks.map((track) => {
      const point = this.#pointAtCursor(track);
      const isFlagged = track === this.#tracks[0] && point?.reason;
      const flag = isFlagged && el("span", { class: "muted" }, `${point.status}: ${format.words(point.reason)}`);
      const name = format.indexName(track.definition);
      // The other indices get only the mark, so that the legend keeps its height.
      const warned = showCodes(el("span"), point?.warnings, track === this.#tracks[0] ? undefined : "");
      const entry = el("span", { class: "key" }, name, el("strong", {}, format.fixed(point?.value)), flag, warned);
      entry.style.setProperty("--series", `var(--${track.definition.method}, var(--accent))`);
      return entry;
    });
    const time = format.instant(this.#pointAtCursor(this.#tracks[0])?.time);
    fill(this.#legend, el("span", { class: "muted" }, time), ...entries);
  }
}
