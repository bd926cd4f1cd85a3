/** Formats numbers, times and names. */
import { setPill, setText } from "./dom.js";

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;
const NONE = "–";

/** @type {Record<string, {name: string, about: string}>} */
const METHODS = {
  bitvol: { name: "BitVol", about: "Simple variance swap on dragged prices" },
  bitskew: { name: "BitSkew", about: "Skewness swap; above 100, the left tail is the fatter" },
  bvx: { name: "BVX", about: "Log contract on book depth, cut at 5 delta" },
  vxbt: { name: "VXBT", about: "Log contract on mid prices, by Cboe’s rules" },
  dvix: { name: "dVIX", about: "Log contract on mid prices, as an integral" },
};

/** @param {string} id */
export function method(id) {
  return METHODS[id] ?? { name: id, about: "" };
}

/**
 * The methods in the order above, then by tenor.
 * @param {import("./api.js").Definition[]} definitions
 */
export function inDisplayOrder(definitions) {
  const order = Object.keys(METHODS).reverse();
  return definitions.toSorted((a, b) => order.indexOf(b.method) - order.indexOf(a.method) || a.tenor_days - b.tenor_days);
}

/** @param {import("./api.js").Definition} definition */
export function indexName(definition) {
  return `${method(definition.method).name} ${definition.tenor_days}d`;
}

/** @param {import("./api.js").Market} market */
export function assetName(market) {
  return market.asset === "composite" ? "Composite" : market.asset.toUpperCase();
}

/** @type {Map<number, Intl.NumberFormat>} */
const fixedFormats = new Map();
const amounts = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 });

/** @param {number | null | undefined} number @param {number} [decimals] */
export function fixed(number, decimals = 2) {
  if (number === null || number === undefined) return NONE;
  const format =
    fixedFormats.get(decimals) ??
    new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  fixedFormats.set(decimals, format);
  return format.format(number).replace("-", "−");
}

/**
 * A price or strike to six significant digits, since a coin may be worth $100,000 or $0.0001.
 * @param {number | null | undefined} number
 */
export function amount(number) {
  return number === null || number === undefined ? NONE : amounts.format(number);
}

/** @param {number} usd */
export function price(usd) {
  return usd >= 1 ? fixed(usd) : amount(Number(usd.toPrecision(4)));
}

/** @param {string | number | null | undefined} time */
export function instant(time) {
  if (time === null || time === undefined) return NONE;
  return new Date(time).toISOString().replace("T", " ").replace(/(\.000)?Z$/, "");
}

/** @param {string | number} time */
export function day(time) {
  return new Date(time).toUTCString().slice(5, 16).replace(/^0/, "");
}

/** @param {number} ms */
export function span(ms) {
  if (ms < SECOND_MS) return `${Math.round(ms)}ms`;
  if (ms < 59.5 * SECOND_MS) return `${Math.round(ms / SECOND_MS)}s`;
  if (ms < 59.5 * MINUTE_MS) return `${Math.round(ms / MINUTE_MS)}m`;
  if (ms < 47.5 * HOUR_MS) return `${Math.round(ms / HOUR_MS)}h`;
  return `${Math.round(ms / DAY_MS)}d`;
}

/**
 * A code such as `too-few-strikes`, as words.
 * @param {string | undefined} code
 */
export function words(code) {
  return (code ?? "").replaceAll("-", " ").replace("atm", "ATM");
}

/**
 * @param {HTMLElement} element
 * @param {import("./api.js").Value} value
 * @param {number} [staleMs] the value's age, if the next value is overdue
 */
export function showStatus(element, value, staleMs) {
  if (staleMs) return setPill(element, "stale", `stale: ${span(staleMs)} old`);
  return setPill(element, value.status, value.reason ? `${value.status}: ${words(value.reason)}` : value.status);
}

/**
 * The change in index points from the first value of a span to its last.
 * @param {HTMLElement} element
 * @param {import("./track.js").Point[]} points
 */
export function showChange(element, points) {
  const first = points.find((point) => point.raw !== null);
  const last = points.at(-1);
  if (!first || !last || first === last || first.raw === null || last.raw === null) {
    setText(element, "");
    return;
  }
  const change = Math.round(100 * (last.raw - first.raw)) / 100;
  const [tone, arrow] = change > 0 ? ["rise", "▲ "] : change < 0 ? ["fall", "▼ "] : ["flat", "±"];
  element.className = `change ${tone}`;
  setText(element, `${arrow}${fixed(Math.abs(change))} in ${span(last.timeMs - first.timeMs)}`);
}
