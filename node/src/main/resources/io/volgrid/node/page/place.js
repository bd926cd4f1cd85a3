/** The current view and its options. All are kept in the URL, so that a link reproduces the view. */

/**
 * @typedef {{range?: string, fromMs?: number, toMs?: number, atMs?: number, overlay?: boolean,
 *   tenorDays?: number}} Focus
 * @typedef {{view: "overview" | "system" | "index", index: string, focus: Focus}} Place
 */

const MAX_TENOR_DAYS = 3650;

/** @returns {Place} */
export function currentPlace() {
  const [path = "", search = ""] = location.hash.slice(1).split("?");
  const index = path.match(/^\/index\/([\w.-]+)$/)?.[1];
  if (!index) return { view: path === "/system" ? "system" : "overview", index: "", focus: {} };
  const query = new URLSearchParams(search);
  const time = (/** @type {string} */ name) => Date.parse(query.get(name) ?? "") || undefined;
  const [fromMs, toMs] = [time("from"), time("to")];
  const tenorDays = Number(query.get("tenor"));
  const focus = {
    range: query.get("range") ?? undefined,
    ...(fromMs && toMs && fromMs < toMs ? { fromMs, toMs } : {}),
    atMs: time("at"),
    overlay: query.has("overlay"),
    tenorDays: Number.isInteger(tenorDays) && tenorDays >= 1 && tenorDays <= MAX_TENOR_DAYS ? tenorDays : undefined,
  };
  return { view: "index", index: index.toLowerCase().replace(/^deribit-/, ""), focus };
}

/** @param {string} index @param {Focus} [focus] */
export function indexLink(index, focus = {}) {
  const time = (/** @type {number | undefined} */ ms) => ms && new Date(ms).toISOString().replace(".000Z", "Z");
  const query = Object.entries({
    range: focus.range && encodeURIComponent(focus.range),
    from: time(focus.fromMs),
    to: time(focus.toMs),
    at: time(focus.atMs),
    overlay: focus.overlay && 1,
    tenor: focus.tenorDays,
  })
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${value}`)
    .join("&");
  return `#/index/${index}${query && "?"}${query}`;
}

/**
 * Changes what the open index shows. The back button undoes it.
 * @param {Focus} change
 */
export function refocus(change) {
  const { index, focus } = currentPlace();
  location.hash = indexLink(index, { ...focus, ...change });
}
