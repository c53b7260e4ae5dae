import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { serveStatic } from "@hono/node-server/serve-static";
import type { Context } from "hono";
import { compress } from "hono/compress";
import { CONTENT_POLICY } from "../../../shared/api/content-policy.ts";
import type { HttpApp } from "./app.ts";

const FOLDER = fileURLToPath(new URL(/* @vite-ignore */ "../web", import.meta.url));

const HEADERS = {
  // A worker takes its policy from its own response.
  "content-security-policy": `${CONTENT_POLICY}; frame-ancestors 'none'`,
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-cache",
};

/** These have a hash of their content in their names. */
const FOR_GOOD = { "cache-control": "public, max-age=31536000, immutable" };

/** Serves the built page. It holds no data of its own, so it needs no key. */
export function servePage(app: HttpApp, urlBase: string): void {
  // The engines are too large to pack for each request.
  app.get("*", compress({ contentTypeFilter: /^(text|image\/svg)/ }));
  app.on("get", ["/", "/index.html"], async (exchange) => {
    // By these the page knows that an agent is there, and where.
    const marks = `<head><base href="${urlBase}/"><meta name="playfit-agent">`;
    return exchange.html((await readFile(join(FOLDER, "index.html"), "utf8")).replace("<head>", marks), 200, HEADERS);
  });
  const onFound = (_: string, exchange: Context): void => {
    const headers = { ...HEADERS, ...(exchange.req.path.startsWith("/assets/") && FOR_GOOD) };
    for (const [name, value] of Object.entries(headers)) exchange.header(name, value);
  };
  app.get("*", serveStatic({ root: FOLDER, onFound }));
}
