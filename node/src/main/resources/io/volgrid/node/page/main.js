/** Starts the page, and shows the view that the URL names. */
import { detailView } from "./detail.js";
import { byId, setPill } from "./dom.js";
import { follow } from "./live.js";
import { overview } from "./overview.js";
import { currentPlace } from "./place.js";
import { systemView } from "./system.js";
import { startTheme } from "./theme.js";

/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {(snapshot: import("./live.js").Snapshot, focus: import("./place.js").Focus) => void} update
 * @property {() => void} close
 */

/** @type {import("./live.js").Snapshot | undefined} */
let snapshot;
/** @type {{name: string, view: View} | undefined} */
let shown;

function show() {
  if (!snapshot) return;
  const place = currentPlace();
  const name = `${place.view} ${place.index}`;
  if (shown?.name !== name) {
    const isFirst = !shown;
    shown?.view.close();
    const view = place.view === "index" ? detailView(place.index) : place.view === "system" ? systemView() : overview();
    shown = { name, view };
    document.title = "volgrid";
    byId("view").replaceChildren(view.element);
    byId("nav-indices").ariaCurrent = place.view === "system" ? null : "page";
    byId("nav-system").ariaCurrent = place.view === "system" ? "page" : null;
    if (!isFirst) {
      byId("view").focus({ preventScroll: true });
      scrollTo(0, 0);
    }
  }
  shown.view.update(snapshot, place.focus);
}

startTheme(byId("theme"));
addEventListener("hashchange", show);
follow(
  (latest) => {
    snapshot = latest;
    show();
  },
  (connected) => {
    setPill(byId("connection"), connected ? "live" : "down", connected ? "Connected" : "Reconnecting");
    byId("outage").hidden = connected;
    document.body.classList.toggle("offline", !connected);
  },
);
