/** Light and dark: the system's choice until the reader makes one. */

const STORED_AS = "volgrid-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
/** @type {Map<string, string>} */
const resolved = new Map();

/** Sends `change` when canvases must be drawn again. */
export const theme = new EventTarget();

/**
 * A colour of base.css in the present theme, in a form that a canvas understands.
 * @param {string} name
 * @param {number} [opacity]
 */
export function colour(name, opacity = 1) {
  let rgb = resolved.get(name);
  if (!rgb) {
    const probe = document.body.appendChild(document.createElement("span"));
    probe.style.color = `var(--${name}, var(--accent))`;
    rgb = getComputedStyle(probe).color;
    probe.remove();
    resolved.set(name, rgb);
  }
  return opacity === 1 ? rgb : rgb.replace("rgb(", "rgba(").replace(")", `, ${opacity})`);
}

function changed() {
  resolved.clear();
  theme.dispatchEvent(new Event("change"));
}

/** @param {string} [choice] stored if given @returns {string | null} */
function remembered(choice) {
  try {
    if (choice) localStorage.setItem(STORED_AS, choice);
    return localStorage.getItem(STORED_AS);
  } catch {
    // Storage is switched off: the choice lasts as long as the page.
    return choice ?? null;
  }
}

/** @param {HTMLElement} toggle */
export function startTheme(toggle) {
  const root = document.documentElement.dataset;
  root.theme = remembered() ?? "";
  systemIsDark.addEventListener("change", changed);
  toggle.addEventListener("click", () => {
    const isDark = root.theme ? root.theme === "dark" : systemIsDark.matches;
    root.theme = remembered(isDark ? "light" : "dark") ?? "";
    changed();
  });
}
