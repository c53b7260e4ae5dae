import { createEffect } from "solid-js";
import { preference } from "./preference.ts";

export const THEMES = ["system", "light", "dark"] as const;

export const [theme, setTheme] = preference<(typeof THEMES)[number]>("theme", "system", (name) =>
  THEMES.includes(name),
);

export function followTheme(): void {
  createEffect(() => {
    document.documentElement.dataset.theme = theme();
  });
}
