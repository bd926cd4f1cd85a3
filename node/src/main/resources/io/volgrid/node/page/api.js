/** The node's HTTP API. openapi.json describes every shape in full. */

/**
 * @typedef {"calculated" | "republished" | "unavailable"} Status
 * @typedef {{index: string, raw: number, market_cap_usd: number, weight: number}} Member
 * @typedef {{code: string, message: string, instrument?: string, expiry?: string, strike?: number, points?: number,
 *   time?: string}} Warning
 * @typedef {{index: string, time: string, status: Status, value: number | null, raw: number | null,
 *   reason?: string, calculated_at?: string, members?: Member[], warnings?: Warning[]}} Value
 * @typedef {{index: string, method: string, tenor_days: number, interval_ms: number}} Definition
 * @typedef {{market: string, venue: string, asset: string, simulated: boolean, feed: string,
 *   closed_through: string | null, published_through: string | null, last_data?: string | null, clock?: string,
 *   node?: string, spot?: number | null, instruments?: number, ticks?: number, error?: string,
 *   indices: Definition[]}} Market
 * @typedef {{strike: number, side: string, price: number, delta_k: number, contribution: number,
 *   left_out?: string}} Strike
 * @typedef {{expiry: string, used: boolean, years?: number, forward?: number, atm?: number | null, variance?: number,
 *   skewness?: number, reason?: string, adjustment: number, strikes: Strike[]}} Expiry
 * @typedef {Value & {expiries: Expiry[]}} Explanation
 * @typedef {{address: string, status: string, reachable: boolean, self: boolean, oldest: boolean,
 *   shards: Record<string, number>, entities: Record<string, number>}} ClusterMember
 * @typedef {Record<string, string | number | undefined>} Query
 */

const DEFAULT_TIMEOUT_MS = 30_000;

let nodeTimeMs = NaN;

/** The node's clock at its last reply, to the second. The browser's clock may be wrong. */
export function lastNodeTimeMs() {
  return nodeTimeMs;
}

/**
 * Rejects with an error whose message can be shown to the user.
 * @param {string} path
 * @param {Query} query
 * @param {number} [timeoutMs]
 */
async function request(path, query, timeoutMs = DEFAULT_TIMEOUT_MS) {
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  const reply = await fetch(url, { signal: AbortSignal.timeout(timeoutMs) }).catch(() => {
    throw new Error("the node does not answer");
  });
  nodeTimeMs = Date.parse(reply.headers.get("Date") ?? "");
  if (!reply.ok) {
    const problem = await reply.json().catch(() => ({}));
    throw new Error(problem.detail ?? `the node answered ${reply.status}`);
  }
  return reply;
}

/**
 * @template T
 * @param {string} path
 * @param {Query} [query]
 * @param {number} [timeoutMs]
 * @returns {Promise<T>}
 */
export async function get(path, query = {}, timeoutMs) {
  return (await request(path, query, timeoutMs)).json();
}

/** @param {string} index @param {string} part */
export function indexPath(index, part) {
  return `v1/indices/${encodeURIComponent(index)}/${part}`;
}

/** @param {number | undefined} timeMs */
export function iso(timeMs) {
  return timeMs === undefined ? undefined : new Date(timeMs).toISOString();
}

/**
 * @param {string} index
 * @param {Query} query
 * @returns {Promise<Value[]>}
 */
export async function history(index, query) {
  /** @type {{values: Value[]}} */
  const page = await get(indexPath(index, "history"), query);
  return page.values;
}

/**
 * Every cut of the span as one CSV file, however many pages it takes.
 * @param {string} index
 * @param {number} fromMs
 * @param {number} toMs
 * @param {(pages: number) => boolean} onProgress is called before each page, and cancels by returning false
 */
export async function historyCsv(index, fromMs, toMs, onProgress) {
  const parts = [];
  /** @type {string | undefined} */
  let cursor;
  do {
    if (!onProgress(parts.length)) return null;
    const query = { from: iso(fromMs), to: iso(toMs), limit: 10_000, format: "csv", cursor };
    const reply = await request(indexPath(index, "history"), query);
    const text = await reply.text();
    parts.push(cursor ? text.slice(text.indexOf("\n") + 1) : text);
    cursor = reply.headers.get("Link")?.match(/cursor=([\w-]+)/)?.[1];
  } while (cursor);
  return new Blob(parts, { type: "text/csv" });
}

/** @param {unknown} failure */
export function messageOf(failure) {
  return failure instanceof Error ? failure.message : String(failure);
}
