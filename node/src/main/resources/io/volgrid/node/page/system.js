/** For operators: each market's feed, and the cluster's nodes with their shards. */
import { messageOf, get } from "./api.js";
import { el, facts, fill, setPill, setText, simulatedBadge, table } from "./dom.js";
import * as format from "./format.js";
import { repeat } from "./live.js";

const MEMBERS_EVERY_MS = 3000;
const ENTITY_TYPES = ["market", "instrument", "expiry", "index"];

/** @param {string | null | undefined} earlier @param {string | null} later */
function lag(earlier, later) {
  if (!earlier || !later) return "–";
  const ms = Date.parse(later) - Date.parse(earlier);
  return ms > 0 ? format.span(ms) : "0s";
}

/** @param {string | undefined} address */
function hostAndPort(address) {
  return address?.replace(/^.*@/, "") ?? "–";
}

/** @param {import("./api.js").ClusterMember} member */
function memberPanel(member) {
  const roles = [member.self && "serves this page", member.oldest && "oldest"].filter(Boolean).join(" · ");
  return el(
    "article",
    { class: "member" },
    el(
      "header",
      {},
      el("h3", {}, hostAndPort(member.address)),
      setPill(el("span"), member.reachable ? member.status : "unreachable"),
      el("span", { class: "muted" }, roles),
    ),
    facts(
      ENTITY_TYPES.map((type) => [
        `${type.replace(/^./, (letter) => letter.toUpperCase())} shards`,
        `${member.shards[type] ?? 0}, holding ${format.fixed(member.entities[type] ?? 0, 0)}`,
      ]),
    ),
  );
}

/** @returns {import("./main.js").View} */
export function systemView() {
  const headings = ["Market", "Feed", "Clock", "Published through", ">Unpublished", ">Silent for", ">Instruments"];
  const feeds = table("Feeds", [...headings, ">Ticks stored", "Node"]);
  const members = el("div", { class: "members" });
  const error = el("span", { class: "error", role: "status" });
  const element = el(
    "div",
    { class: "stack" },
    el("h1", {}, "System"),
    el("section", { class: "panel" }, el("header", {}, el("h2", {}, "Feeds")), feeds.element),
    el("section", { class: "panel" }, el("header", {}, el("h2", {}, "Nodes"), error), members),
  );
  const close = repeat(async () => {
    try {
      /** @type {{members: import("./api.js").ClusterMember[]}} */
      const cluster = await get("v1/cluster");
      fill(members, ...cluster.members.map(memberPanel));
      setText(error, "");
    } catch (failure) {
      setText(error, `Not current: ${messageOf(failure)}.`);
    }
  }, MEMBERS_EVERY_MS);

  /** @param {import("./api.js").Market} market */
  const feedRow = (market) =>
    feeds.row([
      el("span", { class: "inline" }, el("strong", {}, market.market), market.simulated && simulatedBadge()),
      setPill(el("span"), market.feed, market.error ?? market.feed),
      market.clock ?? "–",
      format.instant(market.published_through),
      lag(market.published_through, market.closed_through),
      lag(market.last_data, market.closed_through),
      format.fixed(market.instruments, 0),
      format.fixed(market.ticks, 0),
      hostAndPort(market.node),
    ]);
  return { element, update: ({ markets }) => fill(feeds.body, ...markets.map(feedRow)), close };
}
