import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const BUILT = fileURLToPath(new URL("../../dist/web", import.meta.url));
const FOLDER = "/some/folder/";

const TYPES = {
  ".txt": "text/plain",
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".wasm": "application/wasm",
};

/** The built page on a plain static host. `change` may replace a file's content, or give nothing for a 404. */
export async function staticHost(change = (_name, bytes) => bytes) {
  const sent = [];
  const server = createServer(async (request, response) => {
    const name = new URL(request.url, "http://127.0.0.1").pathname.slice(FOLDER.length) || "index.html";
    const body = await readFile(join(BUILT, name)).then(
      (bytes) => change(name, bytes),
      () => undefined,
    );
    if (body) sent.push(name);
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type, "cache-control": "no-store" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}${FOLDER}`, sent, close };
}
