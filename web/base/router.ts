import { createSignal } from "solid-js";

// Screens are named after the #, so that a static host needs no rewriting rule.

const read = (): string[] => location.hash.replace(/^#\/?/, "").split("/");

/** The token of a one-time link. It leaves the address bar at once. */
export const [setupToken, setSetupToken] = createSignal<string>();

function arrive(): string[] {
  const token = /^#setup=(.+)/.exec(location.hash)?.[1];
  if (token) setSetupToken(token);
  // Under a URL base the page may have been opened without its last slash, and each link would then load it again.
  history.replaceState(null, "", document.baseURI.replace(/[?#].*/, "") + (token ? "#/guide" : location.hash));
  return read();
}

/** The parts of the present address. The first names the screen. */
export const [route, setRoute] = createSignal(arrive());
addEventListener("hashchange", () => setRoute(arrive()));

export const linkTo = (...parts: (string | number)[]): string => `#/${parts.join("/")}`;

export function goTo(...parts: (string | number)[]): void {
  location.hash = linkTo(...parts);
}
