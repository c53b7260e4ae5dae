import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { build } from "vite";
import { ROOT } from "../support/cli.ts";

const TYPES = { ".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm" };

/** Builds `entry` as /page.js, with its workers and assets. */
export async function buildSite(entry, outDir) {
  await build({
    root: ROOT,
    configFile: false,
    publicDir: false,
    logLevel: "error",
    // Only a module worker can load each engine on demand.
    worker: { format: "es" },
    build: {
      outDir,
      reportCompressedSize: false,
      rolldownOptions: { input: entry, preserveEntrySignatures: "strict", output: { entryFileNames: "page.js" } },
    },
  });
}

/** Serves a folder under a blank page. `change` may replace a file's content, or give nothing for a 404. */
export async function serve(folder, change) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    if (pathname === "/") return response.setHeader("content-type", "text/html").end("<!doctype html>");
    const body = await readFile(join(folder, pathname)).then(
      (bytes) => change(pathname, bytes),
      () => undefined,
    );
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(pathname)] ?? "application/octet-stream" });
    return response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
