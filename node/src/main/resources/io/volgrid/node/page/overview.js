/** Every market, with a card for each of its indices. */
import { el, fill, setPill, setText, simulatedBadge } from "./dom.js";
import * as format from "./format.js";
import { indexLink } from "./place.js";
import { Track } from "./track.js";
import { showCodes } from "./warnings.js";

const SVG = "http://www.w3.org/2000/svg";
const SPARK_POINTS = 120;
const SPARK_EVERY_MS = 15 * format.SECOND_MS;

function sparkline() {
  const element = document.createElementNS(SVG, "svg");
  element.setAttribute("viewBox", "0 0 100 100");
  element.setAttribute("preserveAspectRatio", "none");
  element.setAttribute("aria-hidden", "true");
  const area = element.appendChild(document.createElementNS(SVG, "path"));
  const line = element.appendChild(document.createElementNS(SVG, "path"));
  area.classList.add("area");
  line.classList.add("line");

  /** @param {import("./track.js").Point[]} points */
  function draw(points) {
    const raws = points.flatMap((point) => point.raw ?? []);
    const [low, high] = [Math.min(...raws), Math.max(...raws)];
    const fromMs = points[0]?.timeMs ?? 0;
    const spanMs = (points.at(-1)?.timeMs ?? 0) - fromMs || 1;
    /** @type {[number, number][][]} */
    const runs = [[]];
    for (const { timeMs, raw } of points) {
      if (raw === null) runs.push([]);
      else runs.at(-1)?.push([(100 * (timeMs - fromMs)) / spanMs, high > low ? 85 - (77 * (raw - low)) / (high - low) : 50]);
    }
    const drawn = runs.filter((run) => run.length > 1);
    line.setAttribute("d", drawn.map((run) => `M${run.join("L")}`).join(""));
    area.setAttribute("d", drawn.map((run) => `M${run.join("L")}V100H${run[0]?.[0]}Z`).join(""));
  }
  return { element, draw };
}

/** @param {import("./api.js").Definition} definition */
function card(definition) {
  const number = el("span", { class: "number-large" });
  const change = el("span", { class: "change" });
  const status = el("span");
  const warned = showCodes(el("span"), []);
  const spark = sparkline();
  const element = el(
    "a",
    { class: "card", href: indexLink(definition.index), "data-index": definition.index },
    el("span", { class: "card-name" }, el("strong", {}, format.indexName(definition)), el("code", {}, definition.index)),
    el("span", { class: "card-figures" }, number, change),
    status,
    warned,
    spark.element,
  );
  element.style.setProperty("--series", `var(--${definition.method}, var(--accent))`);
  const track = new Track(definition, SPARK_POINTS);
  let nextLoadMs = 0;

  /** @param {import("./api.js").Value} latest */
  async function loadDay(latest) {
    const toMs = Date.parse(latest.time);
    await track.cover(Math.max(await track.startMs(), toMs - format.DAY_MS), toMs, latest);
  }

  /** @param {import("./api.js").Value} latest */
  function showDay(latest) {
    const timeMs = Date.parse(latest.time);
    const points = [...track.points.filter((point) => point.timeMs < timeMs), { ...latest, timeMs }];
    format.showChange(change, points);
    spark.draw(points);
  }

  /** @param {import("./api.js").Value} latest @param {number | undefined} staleMs */
  function update(latest, staleMs) {
    setText(number, format.fixed(latest.value));
    format.showStatus(status, latest, staleMs);
    showCodes(warned, latest.warnings);
    const { top, bottom } = element.getBoundingClientRect();
    if (bottom < 0 || top > 2 * innerHeight) return;
    showDay(latest);
    if (performance.now() < nextLoadMs) return;
    nextLoadMs = Infinity;
    loadDay(latest)
      // On failure the sparkline waits for the next load. The header reports a lost connection.
      .then(() => showDay(latest), () => {})
      .finally(() => (nextLoadMs = performance.now() + SPARK_EVERY_MS));
  }
  return { index: definition.index, element, update };
}

/** @param {import("./api.js").Market} first */
function marketSection(first) {
  const feed = el("span");
  const summary = el("span", { class: "muted market-summary" });
  const cards = format.inDisplayOrder(first.indices).map(card);
  const element = el(
    "section",
    { class: "market" },
    el(
      "header",
      {},
      el("h2", {}, format.assetName(first), " ", el("span", { class: "muted" }, first.market)),
      first.simulated && simulatedBadge(),
      feed,
      summary,
    ),
    cards.length > 0
      ? el("div", { class: "cards" }, ...cards.map((each) => each.element))
      : el("p", { class: "panel muted" }, "Waiting for the first cut."),
  );

  /** @param {import("./api.js").Market} market @param {import("./live.js").Snapshot} snapshot */
  function update(market, { values, staleMs }) {
    setPill(feed, market.feed, `feed ${market.feed}`);
    let time = "";
    for (const each of cards) {
      const latest = values.get(each.index);
      if (!latest) continue;
      each.update(latest, staleMs.get(each.index));
      if (!time || Date.parse(latest.time) > Date.parse(time)) time = latest.time;
    }
    const parts = [market.spot && `Spot $${format.price(market.spot)}`, time && format.instant(time)];
    setText(summary, parts.filter(Boolean).join(" · "));
  }
  return { element, update };
}

function welcome() {
  return el(
    "section",
    { class: "panel welcome" },
    el("h2", {}, "No market yet"),
    el("p", {}, "The first tick for a market creates it, and it appears here by itself. To send a file of quotes:"),
    el("pre", {}, `volgrid push FILE --to ${location.origin}`),
    el("p", { class: "muted" }, "For a live venue, start the node with ", el("code", {}, "--feed deribit"), "."),
  );
}

/** @returns {import("./main.js").View} */
export function overview() {
  const element = el("div");
  /** @type {ReturnType<typeof marketSection>[]} */
  let sections = [];
  let layout = "";
  return {
    element,
    update(snapshot) {
      const { markets } = snapshot;
      const wanted = JSON.stringify(markets.map((market) => [market.market, market.indices]));
      if (wanted !== layout) {
        layout = wanted;
        sections = markets.map(marketSection);
        const title = el("h1", { class: "visually-hidden" }, "Volatility indices");
        fill(element, title, ...sections.map((section) => section.element), markets.length === 0 && welcome());
      }
      markets.forEach((market, position) => sections[position]?.update(market, snapshot));
    },
    close() {},
  };
}
