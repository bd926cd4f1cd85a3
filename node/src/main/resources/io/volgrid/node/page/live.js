/**
 * Keeps the latest values and markets. It polls rather than opening event streams: a browser allows six connections
 * to a host across all its tabs, and the overview alone shows more indices than that.
 */
import { get } from "./api.js";

/**
 * @typedef {{values: Map<string, import("./api.js").Value>, markets: import("./api.js").Market[]}} Snapshot
 */

const VALUES_EVERY_MS = 1000;
const MARKETS_EVERY_MS = 3000;
const PATIENCE_MS = 5000;

/**
 * Repeats the step while the tab is visible, never two at once, until the result is called.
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
  const report = () => values && markets && onSnapshot({ values, markets });

  repeat(async () => {
    /** @type {{indices: import("./api.js").Value[]} | null} */
    const reply = await get("v1/indices", {}, PATIENCE_MS).catch(() => null);
    onConnection(reply !== null);
    if (!reply) return;
    values = new Map(reply.indices.map((value) => [value.index, value]));
    report();
  }, VALUES_EVERY_MS);

  repeat(async () => {
    /** @type {{markets: import("./api.js").Market[]} | null} */
    const reply = await get("v1/markets", {}, PATIENCE_MS).catch(() => null);
    if (!reply) return;
    markets = reply.markets;
    report();
  }, MARKETS_EVERY_MS);
}
