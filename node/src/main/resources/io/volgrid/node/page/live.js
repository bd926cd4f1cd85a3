/**
 * Polls for the latest values and markets. Event streams would not work: a browser allows six connections to a host
 * across all its tabs, and the overview alone shows more indices than that.
 */
import { get, lastNodeTimeMs } from "./api.js";

/**
 * @typedef {object} Snapshot
 * @property {Map<string, import("./api.js").Value>} values
 * @property {import("./api.js").Market[]} markets composites last
 * @property {Map<string, number>} staleMs the age of each value whose successor is overdue
 */

const VALUES_EVERY_MS = 1000;
const MARKETS_EVERY_MS = 3000;
const TIMEOUT_MS = 5000;
const OVERDUE_MS = 10_000;

/**
 * Finds overdue values, which a node without its database still serves. On the ticks clock, an old value is normal.
 * @param {Snapshot["markets"]} markets
 * @param {Snapshot["values"]} values
 * @param {number} readMs when the node gave the values
 */
function staleness(markets, values, readMs) {
  const ages = new Map();
  for (const { index, interval_ms } of markets.flatMap((market) => (market.clock === "ticks" ? [] : market.indices))) {
    const ageMs = readMs - Date.parse(values.get(index)?.time ?? "");
    if (ageMs > interval_ms + OVERDUE_MS) ages.set(index, ageMs);
  }
  return ages;
}

/**
 * Repeats the step while the tab is visible, never two at once. Returns a function that stops it.
 * @param {() => Promise<void>} step
 * @param {number} everyMs
 */
export function repeat(step, everyMs) {
  let timer = 0;
  let stopped = false;
  const round = async () => {
    const startedMs = performance.now();
    try {
      await step();
    } finally {
      const waitMs = Math.max(100, everyMs - (performance.now() - startedMs));
      if (!stopped) timer = window.setTimeout(whenVisible, waitMs);
    }
  };
  const whenVisible = () => {
    if (stopped) return;
    if (document.hidden) document.addEventListener("visibilitychange", whenVisible, { once: true });
    else void round();
  };
  void round();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}

/**
 * @param {(snapshot: Snapshot) => void} onSnapshot
 * @param {(connected: boolean) => void} onConnection
 */
export function follow(onSnapshot, onConnection) {
  /** @type {Snapshot["values"] | undefined} */
  let values;
  /** @type {Snapshot["markets"] | undefined} */
  let markets;
  let readMs = NaN;
  const report = () => values && markets && onSnapshot({ values, markets, staleMs: staleness(markets, values, readMs) });

  repeat(async () => {
    /** @type {{indices: import("./api.js").Value[]} | null} */
    const reply = await get("v1/indices", {}, TIMEOUT_MS).catch(() => null);
    onConnection(reply !== null);
    if (!reply) return;
    values = new Map(reply.indices.map((value) => [value.index, value]));
    readMs = lastNodeTimeMs();
    report();
  }, VALUES_EVERY_MS);

  repeat(async () => {
    /** @type {{markets: import("./api.js").Market[]} | null} */
    const reply = await get("v1/markets", {}, TIMEOUT_MS).catch(() => null);
    if (!reply) return;
    markets = reply.markets.toSorted((a, b) => Number(a.asset === "composite") - Number(b.asset === "composite"));
    report();
  }, MARKETS_EVERY_MS);
}
