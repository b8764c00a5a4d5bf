// Light or dark: the system's choice, until the user makes one.
const KEY = "sunlit.theme.2";
/** Release 0.1 stored whether the theme was the opposite of the system's. */
const RELEASED_KEY = "sunlit.theme";

function show(theme: string | null): void {
  if (theme) document.documentElement.dataset.theme = theme;
}

export function switchTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (document.documentElement.dataset.theme ?? system) === "dark" ? "light" : "dark";
  show(next);
  try {
    localStorage.setItem(KEY, next);
  } catch {
    // Full storage costs only the choice's lasting.
  }
}

export function restoreTheme(): void {
  const wasReversed = localStorage.getItem(RELEASED_KEY) === "true";
  localStorage.removeItem(RELEASED_KEY);
  if (wasReversed) switchTheme();
  else show(localStorage.getItem(KEY));
}
