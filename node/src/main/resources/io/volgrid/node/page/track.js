/** One index's history over a span, thinned to what a chart can show, and extended with the latest value. */
import { history, iso } from "./api.js";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "./format.js";

/** @typedef {import("./api.js").Value & {timeMs: number}} Point */

const STEPS_MS = [
  ...[20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 15, 30].map((count) => count * SECOND_MS),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE_MS),
  ...[1, 2, 4, 6, 12].map((count) => count * HOUR_MS),
  ...[1, 2, 7].map((count) => count * DAY_MS),
];

export class Track {
  /** @type {Point[]} */
  points = [];
  /** The time between points. */
  stepMs = 0;
  /** @type {number | undefined} */
  #startMs;
  #loaded = { fromMs: Infinity, toMs: -Infinity };

  /** @param {import("./api.js").Definition} definition @param {number} maxPoints */
  constructor(definition, maxPoints) {
    this.definition = definition;
    this.maxPoints = maxPoints;
  }

  /** The time of the index's first value. */
  async startMs() {
    if (this.#startMs === undefined) {
      const [first] = await history(this.definition.index, { limit: 1 });
      if (!first) throw new Error("the index has no history yet");
      this.#startMs = Date.parse(first.time);
    }
    return this.#startMs;
  }

  /**
   * Makes the points cover the span, fetching only what is missing. Calls must not overlap.
   * @param {number} fromMs
   * @param {number} toMs
   * @param {import("./api.js").Value} latest
   */
  async cover(fromMs, toMs, latest) {
    const intervalMs = this.definition.interval_ms;
    const wantedMs = STEPS_MS.find((step) => step * this.maxPoints >= toMs - fromMs) ?? 30 * DAY_MS;
    const stepMs = Math.max(wantedMs, intervalMs);
    const latestMs = Date.parse(latest.time);
    const endMs = Math.min(toMs, latestMs);
    const continues = stepMs === this.stepMs && fromMs >= this.#loaded.fromMs && fromMs <= this.#loaded.toMs;
    const missingFromMs = continues ? this.#loaded.toMs + 1 : fromMs;
    const latestSuffices = continues && endMs === latestMs && latestMs - missingFromMs < intervalMs;
    const step = `${stepMs}ms`;
    const values =
      latestSuffices || missingFromMs > endMs
        ? []
        : await history(this.definition.index, { from: iso(missingFromMs), to: iso(endMs), step, limit: 10_000 });

    this.stepMs = stepMs;
    this.points = continues ? this.points : [];
    values.forEach((value) => this.#add(value));
    if (latestMs <= toMs) this.#add(latest);
    this.points = this.points.filter((point) => point.timeMs >= fromMs && point.timeMs <= toMs);
    this.#loaded = { fromMs, toMs: endMs };
  }

  /**
   * A step keeps its last value, as it does on the server.
   * @param {import("./api.js").Value} value
   */
  #add(value) {
    const timeMs = Date.parse(value.time);
    const last = this.points.at(-1);
    if (last && timeMs <= last.timeMs) return;
    if (last && Math.ceil(last.timeMs / this.stepMs) === Math.ceil(timeMs / this.stepMs)) this.points.pop();
    this.points.push({ ...value, timeMs });
  }
}
