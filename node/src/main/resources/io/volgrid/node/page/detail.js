/** The view of one index: its latest value, history and explanation, and its market's analytics. */
import { AnalyticsPanels } from "./analytics.js";
import { el, fill, setText, simulatedBadge } from "./dom.js";
import * as format from "./format.js";
import { HistoryPanel } from "./history-panel.js";
import { indexLink } from "./place.js";
import { StrikesPanel } from "./strikes.js";
import { showCodes } from "./warnings.js";

/**
 * @param {import("./api.js").Market} market
 * @param {import("./api.js").Definition} definition
 * @returns {import("./main.js").View}
 */
function indexView(market, definition) {
  const number = el("span", { class: "number-huge", id: "latest" });
  const change = el("span", { class: "change" });
  const status = el("span");
  const warned = showCodes(el("span", { id: "latest-warnings" }), []);
  const time = el("span", { class: "muted" });
  const siblings = format.inDisplayOrder(market.indices);
  const tabs = siblings.map((sibling) => {
    const figure = el("strong");
    const mark = showCodes(el("span", { role: "img", "aria-label": "has warnings" }), []);
    const link = el("a", { class: "key" }, format.indexName(sibling), figure, mark);
    link.style.setProperty("--series", `var(--${sibling.method}, var(--accent))`);
    link.ariaCurrent = sibling === definition ? "page" : null;
    return { index: sibling.index, link, figure, mark };
  });
  const history = new HistoryPanel(definition, (points) => format.showChange(change, points));
  const strikes = new StrikesPanel(definition.index);
  const analytics = market.asset === "composite" ? undefined : new AnalyticsPanels(market.market);
  const name = `${format.assetName(market)} ${format.indexName(definition)}`;
  const about = format.method(definition.method).about;
  const element = el(
    "div",
    { class: "stack" },
    el(
      "header",
      { class: "headline" },
      el(
        "div",
        {},
        el("div", { class: "inline" }, el("h1", {}, name), market.simulated && simulatedBadge()),
        el("p", { class: "muted" }, el("code", {}, definition.index), about && ` · ${about}`),
      ),
      el(
        "div",
        { class: "quote" },
        el("div", { class: "inline" }, change, number),
        el("div", { class: "inline" }, warned, status, time),
      ),
    ),
    tabs.length > 1 && el("nav", { class: "tabs", "aria-label": `Indices of ${market.market}` }, ...tabs.map((tab) => tab.link)),
    history.element,
    strikes.element,
    analytics?.element,
  );
  return {
    element,
    update({ values, staleMs }, focus) {
      const latest = values.get(definition.index);
      if (!latest) return;
      setText(number, format.fixed(latest.value));
      setText(time, format.instant(latest.time));
      format.showStatus(status, latest, staleMs.get(definition.index));
      showCodes(warned, latest.warnings);
      document.title = `${format.fixed(latest.value)} ${name}${market.simulated ? " (simulated)" : ""} · volgrid`;
      for (const tab of tabs) {
        tab.link.href = indexLink(tab.index, focus);
        setText(tab.figure, format.fixed(values.get(tab.index)?.value));
        showCodes(tab.mark, values.get(tab.index)?.warnings, "");
      }
      void history.update({ siblings, values, focus });
      strikes.update(focus.atMs);
      analytics?.update(focus, latest.time);
    },
    close() {
      history.close();
      strikes.close();
      analytics?.close();
    },
  };
}

/**
 * Waits for the index if the node does not have it yet, as after a restart.
 * @param {string} index
 * @returns {import("./main.js").View}
 */
export function detailView(index) {
  const missing = el(
    "section",
    { class: "panel welcome" },
    el("h1", {}, "No such index"),
    el("p", {}, "This node does not publish ", el("code", {}, index), " now. ", el("a", { href: "#/" }, "See those it does.")),
  );
  const element = el("div", {}, missing);
  /** @type {import("./main.js").View | undefined} */
  let found;
  return {
    element,
    update(snapshot, focus) {
      for (const market of found ? [] : snapshot.markets) {
        const definition = market.indices.find((each) => each.index === index);
        if (!definition) continue;
        found = indexView(market, definition);
        fill(element, found.element);
        break;
      }
      found?.update(snapshot, focus);
    },
    close: () => found?.close(),
  };
}
