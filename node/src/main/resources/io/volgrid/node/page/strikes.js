/** The explanation of one value: each expiry, strike by strike. */
import { messageOf, get, indexPath, iso } from "./api.js";
import { button, el, facts, fill, setText, table } from "./dom.js";
import * as format from "./format.js";
import { indexLink, refocus } from "./place.js";
import { axis, bottomAxis, PlotBox } from "./plot.js";
import { colour } from "./theme.js";
import { drawMarks, messages, showCodes } from "./warnings.js";

/**
 * @typedef {import("./api.js").Expiry} Expiry
 * @typedef {import("./api.js").Warning} Warning
 */

const SIDES = ["put", "both", "call"];
const RETRY_MS = 5000;

/** @param {Expiry} expiry @returns {[string, string][]} */
function termFacts(expiry) {
  if (expiry.years === undefined) return [];
  const counted = expiry.strikes.filter((strike) => !strike.left_out).length;
  /** @type {[string, string][]} */
  const measure =
    expiry.variance === undefined
      ? [["Skewness", format.fixed(expiry.skewness, 4)]]
      : [
          ["Volatility", `${format.fixed(100 * Math.sqrt(expiry.variance))}%`],
          ["Variance", format.fixed(expiry.variance, 6)],
        ];
  return [
    ...measure,
    ["Forward", format.amount(expiry.forward)],
    ["ATM strike", format.amount(expiry.atm)],
    ["Strikes", `${counted} of ${expiry.strikes.length}`],
  ];
}

/** @param {import("./api.js").Strike} row @param {Warning[]} warnings those of its expiry */
function warningsAt(row, warnings) {
  return warnings.filter((warning) => warning.strike === row.strike);
}

/** @param {PlotBox} box @param {Expiry} expiry @param {Warning[]} warnings */
function drawContributions(box, expiry, warnings) {
  const counted = expiry.strikes.filter((strike) => !strike.left_out);
  const bars = uPlot.paths.bars?.({ size: [0.8, 14, 1] });
  const tops = counted.map((row) => ({ x: row.strike, y: row.contribution, warnings: warningsAt(row, warnings) }));
  box.draw(
    {
      padding: [8, 16, 0, 0],
      scales: { x: { time: false, range: (_plot, low, high) => [low - 0.03 * (high - low), high + 0.03 * (high - low)] } },
      axes: [bottomAxis(), axis({ size: 52, values: (_plot, marks) => marks.map(format.amount) })],
      series: [{}, ...SIDES.map((side) => ({ paths: bars, fill: () => colour(side), width: 0, points: { show: false } }))],
      cursor: { show: false },
      hooks: { draw: [(plot) => drawMarks(plot, tops)] },
    },
    [
      counted.map((strike) => strike.strike),
      ...SIDES.map((side) => counted.map((strike) => (strike.side === side ? strike.contribution : null))),
    ],
  );
}

/** @param {Expiry} expiry @param {Warning[]} warnings */
function strikeTable(expiry, warnings) {
  const headings = [">Strike", "Option", ">Price, $", ">ΔK", ">Contribution"];
  const strikes = table(`Strikes of ${format.day(expiry.expiry)}`, headings);
  strikes.element.classList.add("strikes");
  const rows = expiry.strikes.map((strike) => {
    const own = warningsAt(strike, warnings);
    const side = el("span", { class: `side ${strike.side}` }, strike.side);
    const row = strikes.row(
      [
        format.amount(strike.strike),
        own.length > 0 ? el("span", { class: "inline" }, side, showCodes(el("span"), own)) : side,
        strike.price > 0 ? format.price(strike.price) : "–",
        strike.left_out ? "–" : format.amount(strike.delta_k),
        strike.left_out ? format.words(strike.left_out) : format.fixed(strike.contribution, 6),
      ],
      strike.left_out ? "left-out" : "counted",
    );
    row.classList.toggle("doubtful", own.length > 0);
    return row;
  });
  fill(strikes.body, ...rows);
  return strikes.element;
}

/**
 * Scrolls to the first strike with a warning, or else to the at-the-money strike.
 * @param {HTMLElement} strikes
 * @param {Expiry} expiry
 */
function scrollToStart(strikes, expiry) {
  const rows = Array.from(strikes.querySelector("tbody")?.rows ?? []);
  const atTheMoney = rows[expiry.strikes.findIndex((strike) => strike.side !== "put")];
  const row = rows.find((each) => each.classList.contains("doubtful")) ?? atTheMoney;
  if (row) strikes.scrollTop = row.offsetTop - 5 * row.offsetHeight;
}

/**
 * The line that shows how the contributions add up to the term.
 * @param {Expiry} expiry
 */
function sum(expiry) {
  const total = expiry.variance ?? expiry.skewness;
  if (total === undefined) return null;
  const strikes = expiry.strikes.reduce((soFar, strike) => soFar + (strike.left_out ? 0 : strike.contribution), 0);
  const adjustment = `${expiry.adjustment < 0 ? "−" : "+"} adjustment ${format.fixed(Math.abs(expiry.adjustment), 6)}`;
  return el("p", { class: "muted sum" }, `Strikes ${format.fixed(strikes, 6)} ${adjustment} = ${format.fixed(total, 6)}`);
}

/** @param {import("./api.js").Member[]} members @param {number} atMs */
function memberTable(members, atMs) {
  const parts = table("Members", ["Index", ">Value", ">Market cap, $bn", ">Weight"]);
  const rows = members.map((member) =>
    parts.row([
      el("a", { href: indexLink(member.index, { atMs }) }, member.index),
      format.fixed(member.raw),
      format.fixed(member.market_cap_usd / 1e9, 1),
      `${format.fixed(100 * member.weight)}%`,
    ]),
  );
  fill(parts.body, ...rows);
  return parts.element;
}

export class StrikesPanel {
  /** @type {PlotBox[]} */
  #boxes = [];
  #summary = el("span", { class: "inline", id: "explained", role: "status" });
  #warnings = el("div");
  #body = el("div", { class: "expiries" });
  /** @type {{atMs: number | undefined} | undefined} */
  #request;
  #retryAtMs = Infinity;
  #index;

  /** @param {string} index */
  constructor(index) {
    this.#index = index;
    const latest = button("Latest", () => {
      refocus({ atMs: undefined });
      void this.#load(undefined);
    });
    this.element = el(
      "section",
      { class: "panel", id: "strikes" },
      el("header", {}, el("h2", {}, "What made this value"), this.#summary, el("div", { class: "toolbar-end" }, latest)),
      this.#warnings,
      this.#body,
    );
  }

  /**
   * Without a time, explains the latest value once. A table that changed every second would be unreadable.
   * @param {number | undefined} atMs
   */
  update(atMs) {
    if (!this.#request || this.#request.atMs !== atMs || performance.now() > this.#retryAtMs) void this.#load(atMs);
  }

  close() {
    this.#request = undefined;
    this.#boxes.splice(0).forEach((box) => box.close());
  }

  /** @param {number | undefined} atMs */
  async #load(atMs) {
    const request = { atMs };
    this.#request = request;
    this.#retryAtMs = Infinity;
    this.#body.ariaBusy = "true";
    /** @type {import("./api.js").Explanation | string} */
    const answer = await get(indexPath(this.#index, "explain"), { at: iso(atMs) }).catch(messageOf);
    if (this.#request !== request) return;
    this.#body.ariaBusy = "false";
    this.#boxes.splice(0).forEach((box) => box.close());
    if (typeof answer === "string") {
      this.#retryAtMs = performance.now() + RETRY_MS;
      setText(this.#summary, "");
      fill(this.#warnings);
      fill(this.#body, el("p", { class: "error" }, `No explanation: ${answer}.`));
    } else {
      this.#show(answer);
    }
  }

  /** @param {import("./api.js").Explanation} explanation */
  #show(explanation) {
    fill(
      this.#summary,
      el("strong", {}, format.fixed(explanation.value)),
      el("time", { class: "muted", datetime: explanation.time }, `at ${format.instant(explanation.time)}`),
      format.showStatus(el("span"), explanation),
      explanation.calculated_at && el("span", { class: "muted" }, `from ${format.instant(explanation.calculated_at)}`),
    );
    const warnings = explanation.warnings ?? [];
    fill(this.#warnings, messages(warnings));
    fill(this.#body, explanation.members && memberTable(explanation.members, Date.parse(explanation.time)));
    for (const expiry of explanation.expiries) {
      this.#addExpiry(expiry, warnings.filter((warning) => warning.expiry === expiry.expiry));
    }
    if (!this.#body.hasChildNodes()) fill(this.#body, el("p", { class: "muted" }, "No option was priced at this cut."));
  }

  /** @param {Expiry} expiry @param {Warning[]} warnings */
  #addExpiry(expiry, warnings) {
    const box = new PlotBox({ class: "chart chart-strikes", "aria-label": "Contribution by strike, as in the table" });
    this.#boxes.push(box);
    const hasTerm = expiry.years !== undefined;
    const note = expiry.used ? `${format.fixed(365 * (expiry.years ?? 0), 1)} days` : "not used";
    const heading = el(
      "h3",
      {},
      `Expiry ${format.day(expiry.expiry)} `,
      el("span", { class: "muted" }, expiry.reason ? `${note}: ${format.words(expiry.reason)}` : note),
      " ",
      showCodes(el("span"), warnings),
    );
    const strikes = expiry.strikes.length > 0 && strikeTable(expiry, warnings);
    this.#body.append(el("article", {}, heading, facts(termFacts(expiry)), hasTerm && box.element, strikes, sum(expiry)));
    if (hasTerm) drawContributions(box, expiry, warnings);
    if (strikes) scrollToStart(strikes, expiry);
  }
}
