import { readdir, readFile } from "node:fs/promises";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { CONTENT_POLICY } from "../../../shared/api/content-policy.ts";
import type { App } from "./app.ts";
import { fileResponse } from "./file-response.ts";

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
export function servePage(app: App, urlBase: string): void {
  let listing: Promise<string[]> | undefined;
  app.get("*", async (exchange, next) => {
    const name = exchange.req.path.slice(1) || "index.html";
    listing ??= readdir(FOLDER, { recursive: true }).then(
      (names) => names.map((each) => each.replaceAll(sep, "/")),
      () => [],
    );
    if (!name.includes(".") || !(await listing).includes(name)) return next();
    if (name !== "index.html") {
      return fileResponse(join(FOLDER, name), (header) => exchange.req.header(header), {
        ...HEADERS,
        ...(name.startsWith("assets/") && FOR_GOOD),
      });
    }
    // By these the page knows that an agent is there, and where.
    const marks = `<head><base href="${urlBase}/"><meta name="playfit-agent">`;
    return exchange.html((await readFile(join(FOLDER, name), "utf8")).replace("<head>", marks), 200, HEADERS);
  });
}
