/** The history chart with its controls: the span, the overlaid indices and the CSV download. */
import { messageOf, historyCsv } from "./api.js";
import { button, el, setText } from "./dom.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, span } from "./format.js";
import { HistoryChart } from "./history-chart.js";
import { refocus } from "./place.js";
import { Track } from "./track.js";

/**
 * @typedef {import("./api.js").Definition} Definition
 * @typedef {{siblings: Definition[], values: import("./live.js").Snapshot["values"],
 *   focus: import("./place.js").Focus}} Wanted
 */

const RANGES_MS = new Map([
  ["5m", 5 * MINUTE_MS],
  ["1h", HOUR_MS],
  ["6h", 6 * HOUR_MS],
  ["1d", DAY_MS],
  ["1w", 7 * DAY_MS],
  ["all", Infinity],
]);
const DEFAULT_RANGE = "1d";
const MAX_POINTS = 900;
const MIN_CUTS = 10;
const UNZOOMED = { fromMs: undefined, toMs: undefined };

export class HistoryPanel {
  /** @type {Map<string, Track>} */
  #tracks = new Map();
  #window = { fromMs: 0, toMs: 1 };
  #extent = { fromMs: 0, toMs: 1 };
  /** @type {Wanted | undefined} */
  #wanted;
  #isLoading = false;
  #isClosed = false;
  /** @type {object | undefined} identifies the running download */
  #download;
  #chart = new HistoryChart({
    zoom: (fromMs, toMs) => this.#zoom(fromMs, toMs),
    scale: (factor) => this.#scale(factor),
    reset: () => refocus({ ...UNZOOMED, atMs: undefined }),
    pick: (atMs) => refocus({ atMs }),
  });
  #ranges = [...RANGES_MS.keys()].map((range) =>
    button(range === "all" ? "All" : range, () => refocus({ ...UNZOOMED, range }), { "data-range": range }),
  );
  #overlay = button("Compare methods", () => refocus({ overlay: this.#overlay.ariaPressed !== "true" }), { id: "overlay" });
  #csv = button("CSV", () => void this.#saveCsv(), { id: "csv", title: "Download every cut of this span" });
  #note = el("span", { class: "muted" });
  #error = el("span", { class: "error", role: "status" });
  #definition;
  #onPoints;

  /** @param {Definition} definition @param {(points: import("./track.js").Point[]) => void} onPoints */
  constructor(definition, onPoints) {
    this.#definition = definition;
    this.#onPoints = onPoints;
    const link = button("Copy link", () => void this.#copyLink(link));
    const group = (/** @type {string} */ label, /** @type {HTMLElement[]} */ buttons) =>
      el("div", { class: "segments", role: "group", "aria-label": label }, ...buttons);
    this.element = el(
      "section",
      { class: "panel", "aria-label": "History" },
      el(
        "div",
        { class: "toolbar" },
        group("Span", this.#ranges),
        group("Zoom and move", [
          button("‹", () => this.#pan(-0.5), { "aria-label": "Earlier", title: "Earlier" }),
          button("−", () => this.#scale(2), { "aria-label": "Zoom out", title: "Zoom out" }),
          button("+", () => this.#scale(0.5), { "aria-label": "Zoom in", title: "Zoom in" }),
          button("›", () => this.#pan(0.5), { "aria-label": "Later", title: "Later" }),
        ]),
        this.#overlay,
        el("div", { class: "toolbar-end" }, this.#csv, link),
      ),
      this.#chart.element,
      el(
        "div",
        { class: "caption" },
        el("span", { class: "swatch republished" }, "republished"),
        el("span", { class: "swatch unavailable" }, "unavailable"),
        el("span", { class: "swatch warning" }, "warning"),
        this.#error,
        this.#note,
      ),
    );
  }

  /**
   * Runs one load at a time. Of the updates that arrive during a load, only the last is kept.
   * @param {Wanted} wanted
   */
  async update(wanted) {
    this.#wanted = wanted;
    if (this.#isLoading) return;
    this.#isLoading = true;
    while (this.#wanted && !this.#isClosed) {
      const next = this.#wanted;
      this.#wanted = undefined;
      await this.#load(next).then(
        () => setText(this.#error, ""),
        (failure) => setText(this.#error, `Not current: ${messageOf(failure)}.`),
      );
    }
    this.#isLoading = false;
  }

  close() {
    this.#isClosed = true;
    this.#chart.close();
  }

  /** @param {Wanted} wanted */
  async #load({ siblings, values, focus }) {
    const own = this.#track(this.#definition);
    const latest = values.get(this.#definition.index);
    if (!latest) return;
    const range = focus.range && RANGES_MS.has(focus.range) ? focus.range : DEFAULT_RANGE;
    this.#ranges.forEach((each) => (each.ariaPressed = String(!focus.fromMs && each.dataset.range === range)));
    this.#overlay.ariaPressed = String(Boolean(focus.overlay));
    this.#overlay.hidden = siblings.length < 2;

    this.#extent = { fromMs: await own.startMs(), toMs: Date.parse(latest.time) };
    const toMs = focus.toMs ?? this.#extent.toMs;
    const fromMs = focus.fromMs ?? Math.max(this.#extent.fromMs, toMs - (RANGES_MS.get(range) ?? 0));
    const others = focus.overlay ? siblings.map((each) => this.#track(each)).filter((track) => track !== own) : [];
    const tracks = [own, ...others];
    const loads = tracks.map((track) => {
      const value = values.get(track.definition.index);
      return value && track.cover(fromMs, toMs, value);
    });
    await Promise.allSettled(loads);
    await Promise.all(loads);
    if (this.#isClosed) return;

    this.#window = { fromMs: Math.min(fromMs, toMs - this.#definition.interval_ms), toMs };
    this.#chart.show(tracks, this.#window, focus.atMs);
    this.#onPoints(own.points);
    const density = own.stepMs > this.#definition.interval_ms ? `At most one value per ${span(own.stepMs)}` : "Every cut";
    setText(this.#note, `${density}. Drag to zoom; pick a point to see what made it.`);
  }

  /** @param {Definition} definition */
  #track(definition) {
    const track = this.#tracks.get(definition.index) ?? new Track(definition, MAX_POINTS);
    this.#tracks.set(definition.index, track);
    return track;
  }

  /**
   * Shows the span, moved and trimmed to lie within the history.
   * @param {number} fromMs
   * @param {number} toMs
   */
  #zoom(fromMs, toMs) {
    const intervalMs = this.#definition.interval_ms;
    const widthMs = Math.max(toMs - fromMs, MIN_CUTS * intervalMs);
    if (widthMs >= this.#extent.toMs - this.#extent.fromMs) {
      refocus({ ...UNZOOMED, range: "all" });
      return;
    }
    const startMs = Math.min(Math.max((fromMs + toMs - widthMs) / 2, this.#extent.fromMs), this.#extent.toMs - widthMs);
    const onCut = (/** @type {number} */ timeMs) => Math.round(timeMs / intervalMs) * intervalMs;
    refocus({ fromMs: onCut(startMs), toMs: onCut(startMs + widthMs) });
  }

  /** @param {number} factor */
  #scale(factor) {
    const { fromMs, toMs } = this.#window;
    const marginMs = ((factor - 1) * (toMs - fromMs)) / 2;
    this.#zoom(fromMs - marginMs, toMs + marginMs);
  }

  /** @param {number} widths */
  #pan(widths) {
    const { fromMs, toMs } = this.#window;
    this.#zoom(fromMs + widths * (toMs - fromMs), toMs + widths * (toMs - fromMs));
  }

  /** A second press cancels. */
  async #saveCsv() {
    const download = this.#download ? undefined : {};
    this.#download = download;
    setText(this.#csv, "CSV");
    if (!download) return;
    const onProgress = (/** @type {number} */ pages) => {
      if (this.#download !== download || this.#isClosed) return false;
      if (pages > 0) setText(this.#csv, `${pages}0,000 rows: cancel`);
      return true;
    };
    let label = "CSV";
    try {
      const file = await historyCsv(this.#definition.index, this.#window.fromMs, this.#window.toMs, onProgress);
      if (!file) return;
      const href = URL.createObjectURL(file);
      el("a", { href, download: `${this.#definition.index}.csv` }).click();
      setTimeout(() => URL.revokeObjectURL(href), MINUTE_MS);
    } catch {
      label = "CSV failed: retry";
    }
    this.#download = undefined;
    setText(this.#csv, label);
  }

  /** @param {HTMLElement} link */
  async #copyLink(link) {
    try {
      await navigator.clipboard.writeText(location.href);
      setText(link, "Copied");
    } catch {
      // Browsers block the clipboard on plain HTTP, except on loopback.
      setText(link, "Copy the address bar");
    }
    setTimeout(() => setText(link, "Copy link"), 2000);
  }
}
