/** The light and dark themes. The system's preference applies until the user chooses. */

const STORAGE_KEY = "volgrid-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
/** @type {Map<string, string>} */
const resolved = new Map();

/** Dispatches `change` when canvases must be redrawn. */
export const theme = new EventTarget();

/**
 * A colour of base.css in the current theme, in a form that a canvas understands.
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
function storedChoice(choice) {
  try {
    if (choice) localStorage.setItem(STORAGE_KEY, choice);
    return localStorage.getItem(STORAGE_KEY);
  } catch {
    // Storage is disabled, so the choice lasts until the page is closed.
    return choice ?? null;
  }
}

/** @param {HTMLElement} toggle */
export function startTheme(toggle) {
  const root = document.documentElement.dataset;
  root.theme = storedChoice() ?? "";
  systemIsDark.addEventListener("change", changed);
  toggle.addEventListener("click", () => {
    const isDark = root.theme ? root.theme === "dark" : systemIsDark.matches;
    root.theme = storedChoice(isDark ? "light" : "dark") ?? "";
    changed();
  });
}
