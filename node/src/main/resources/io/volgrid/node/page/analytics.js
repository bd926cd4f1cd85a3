/** A market's term structure, smile and variance premium, at the picked time or the latest. */
import { messageOf, get, iso } from "./api.js";
import { el, facts, fill, setText } from "./dom.js";
import * as format from "./format.js";
import { refocus } from "./place.js";
import { axis, bottomAxis, padded, PlotBox } from "./plot.js";
import { colour } from "./theme.js";
import { drawMarks, messages } from "./warnings.js";

/**
 * @typedef {import("./api.js").Warning} Warning
 * @typedef {{tenor_days: number, raw: number | null, reason?: string, warnings?: Warning[]}} TermPoint
 * @typedef {{time: string, points: TermPoint[]}} TermStructure
 * @typedef {{sticky_strike: number, sticky_tree: number, sticky_delta: number, minimum_variance: number}} Deltas
 * @typedef {{moneyness: number, strike: number, volatility: number, call_delta: Deltas, warnings?: Warning[]}} SmilePoint
 * @typedef {{time: string, reason?: string, points: SmilePoint[]}} Smile
 * @typedef {{from: string, implied: number | null, realised: number | null,
 *   premium: number | null, coverage: number, warnings?: Warning[]}} Premium
 */

const TENORS_DAYS = [7, 14, 21, 30, 60, 90, 180];
const DEFAULT_TENOR_DAYS = 30;
/** Each request makes the node replay ticks, so the panels refresh slowly. */
const REFRESH_MS = 15 * format.SECOND_MS;

/** @param {number | null | undefined} figure */
const percent = (figure) => (typeof figure === "number" ? `${format.fixed(figure)}%` : "–");

/** @param {string} title @param {string} description */
function curvePanel(title, description) {
  const box = new PlotBox({ class: "chart chart-curve", "aria-label": description });
  const time = el("span", { class: "muted" });
  const header = el("header", {}, el("h2", {}, title), time);
  const figures = el("div");
  const warnings = el("div");
  const element = el("section", { class: "panel" }, header, box.element, figures, warnings);
  return { box, time, header, figures, warnings, element };
}

export class AnalyticsPanels {
  #term = curvePanel("Term structure", "VXBT by tenor, as in the figures below");
  #smile = curvePanel("Smile", "Implied volatility by strike over forward");
  #tenor = el("select", { "aria-label": "Tenor of the smile and the variance premium", class: "toolbar-end" });
  #premium = el("div", { id: "premium" });
  #request = { key: "", time: "", refreshAtMs: 0 };
  #path;

  /** @param {string} market */
  constructor(market) {
    this.#path = `v1/markets/${encodeURIComponent(market)}/`;
    this.#term.element.id = "term-structure";
    this.#smile.element.id = "smile";
    this.#smile.header.append(this.#tenor);
    this.#tenor.addEventListener("change", () => refocus({ tenorDays: Number(this.#tenor.value) }));
    const about = el("span", { class: "muted" }, "realised variance, less the square of VXBT at the window’s start");
    this.element = el(
      "div",
      { class: "stack" },
      el("div", { class: "columns" }, this.#term.element, this.#smile.element),
      el("section", { class: "panel" }, el("header", {}, el("h2", {}, "Variance premium"), about), this.#premium),
    );
  }

  /** @param {import("./place.js").Focus} focus @param {string} latestTime */
  update(focus, latestTime) {
    const tenorDays = focus.tenorDays ?? DEFAULT_TENOR_DAYS;
    const key = `${focus.atMs} ${tenorDays}`;
    const time = iso(focus.atMs) ?? latestTime;
    const isSame = key === this.#request.key;
    if (isSame && (time === this.#request.time || performance.now() < this.#request.refreshAtMs)) return;
    if (!isSame) {
      const tenors = [...new Set([...TENORS_DAYS, tenorDays])].sort((a, b) => a - b);
      fill(this.#tenor, ...tenors.map((days) => el("option", { value: String(days) }, `${days} days`)));
      this.#tenor.value = String(tenorDays);
    }
    const request = { key, time, refreshAtMs: performance.now() + REFRESH_MS };
    this.#request = request;

    /** @template T @param {string} part @param {string | undefined} tenor @param {(answer: T | string) => void} show */
    const load = async (part, tenor, show) => {
      /** @type {T | string} */
      const answer = await get(this.#path + part, { at: time, tenor }).catch(messageOf);
      if (this.#request !== request) return;
      if (typeof answer === "string") request.time = "";
      show(answer);
    };
    void load("term-structure", undefined, this.#showTerm.bind(this));
    void load("smile", `${tenorDays}d`, this.#showSmile.bind(this));
    void load("variance-premium", `${Math.min(tenorDays, 365)}d`, this.#showPremium.bind(this));
  }

  close() {
    this.#request = { key: "", time: "", refreshAtMs: 0 };
    this.#term.box.close();
    this.#smile.box.close();
  }

  /** @param {TermStructure | string} answer */
  #showTerm(answer) {
    const { box, time, figures, warnings } = this.#term;
    const points = typeof answer === "string" ? [] : answer.points;
    setText(time, typeof answer === "string" ? "" : `VXBT at ${format.instant(answer.time)}`);
    fill(figures, facts(points.map((point) => [`${point.tenor_days}d`, format.fixed(point.raw)])));
    const byTenor = points.flatMap((point) =>
      (point.warnings ?? []).map((warning) => ({ ...warning, subject: `${point.tenor_days}d` })),
    );
    fill(warnings, messages(byTenor));
    if (points.every((point) => point.raw === null)) {
      box.clear(`No term structure: ${typeof answer === "string" ? answer : format.words(points[0]?.reason)}.`);
      return;
    }
    const tenors = points.map((point) => point.tenor_days);
    const stroke = () => colour("vxbt");
    box.draw(
      {
        padding: [10, 18, 0, 0],
        scales: { x: { time: false, distr: 3, range: (_plot, low, high) => [low / 1.1, high * 1.1] }, y: { range: padded } },
        axes: [
          bottomAxis({ splits: () => tenors, filter: (_plot, marks) => marks, values: () => tenors.map((days) => `${days}d`) }),
          axis(),
        ],
        series: [{}, { stroke, width: 2, points: { show: true, size: 7, fill: stroke } }],
        cursor: { show: false },
        hooks: { draw: [(plot) => drawMarks(plot, points.map((point) => ({ ...point, x: point.tenor_days, y: point.raw })))] },
      },
      [tenors, points.map((point) => point.raw)],
    );
  }

  /** @param {Smile | string} answer */
  #showSmile(answer) {
    const { box, time, figures, warnings } = this.#smile;
    setText(time, typeof answer === "string" ? "" : `at ${format.instant(answer.time)}`);
    fill(warnings, typeof answer !== "string" && messages(answer.points.flatMap((point) => point.warnings ?? [])));
    if (typeof answer === "string" || answer.points.length === 0) {
      box.clear(`No smile: ${typeof answer === "string" ? answer : format.words(answer.reason)}.`);
      fill(figures);
      return;
    }
    const { points } = answer;
    /** @param {SmilePoint | undefined} point */
    const showPoint = (point) =>
      fill(
        figures,
        facts([
          ["Strike", format.amount(point?.strike)],
          ["Volatility", percent(point && 100 * point.volatility)],
          ["Call delta", format.fixed(point?.call_delta.sticky_strike, 3)],
          ["Sticky tree", format.fixed(point?.call_delta.sticky_tree, 3)],
          ["Sticky delta", format.fixed(point?.call_delta.sticky_delta, 3)],
          ["Min. variance", format.fixed(point?.call_delta.minimum_variance, 3)],
        ]),
      );
    const atTheMoney = points.find((point) => point.moneyness >= 1);
    const stroke = () => colour("accent");
    box.draw(
      {
        padding: [10, 18, 0, 0],
        scales: { x: { time: false }, y: { range: padded } },
        axes: [bottomAxis({ space: 56, values: (_plot, marks) => marks.map((mark) => `${Math.round(100 * mark)}%`) }), axis()],
        series: [{}, { stroke, width: 2, points: { show: false, size: 7, fill: stroke } }],
        hooks: {
          setCursor: [(plot) => showPoint(points[plot.cursor.idx ?? -1] ?? atTheMoney)],
          draw: [(plot) => drawMarks(plot, points.map((point) => ({ ...point, x: point.moneyness, y: 100 * point.volatility })))],
        },
      },
      [points.map((point) => point.moneyness), points.map((point) => 100 * point.volatility)],
    );
    showPoint(atTheMoney);
  }

  /** @param {Premium | string} answer */
  #showPremium(answer) {
    fill(
      this.#premium,
      typeof answer === "string"
        ? el("p", { class: "muted" }, `No premium: ${answer}.`)
        : facts([
            ["Window starts", format.instant(answer.from)],
            ["Implied then", percent(answer.implied)],
            ["Realised since", percent(answer.realised)],
            ["Premium, in variance", format.fixed(answer.premium, 4)],
            ["Share of the window with data", percent(100 * answer.coverage)],
          ]),
      typeof answer !== "string" && messages(answer.warnings),
    );
  }
}
