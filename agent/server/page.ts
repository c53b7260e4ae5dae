import { createHash } from "node:crypto";
import type { App } from "./app.ts";
import page from "./status-page.html?raw";

const inline = (tag: string): string => {
  const text = new RegExp(`<${tag}[^>]*>(.*?)</${tag}>`, "s").exec(page)?.[1] ?? "";
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
};

/** The page holds no data of its own: it signs in and reads the API. */
export function servePage(app: App, urlBase: string): void {
  const policy = `default-src 'none'; script-src ${inline("script")}; style-src ${inline("style")}; connect-src 'self'; frame-ancestors 'none'`;
  const html = page.replace('data-base=""', `data-base="${urlBase}"`);
  app.get("/", (exchange) =>
    exchange.html(html, 200, { "content-security-policy": policy, "referrer-policy": "same-origin" }),
  );
}
