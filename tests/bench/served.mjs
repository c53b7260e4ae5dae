import { execFileSync, spawn } from "node:child_process";
import { on, once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync } from "node:fs";
import { extname, join } from "node:path";
import { WebSocket } from "ws";
import { program } from "../../agent/launch/prepare.mjs";
import { ffmpeg, folder } from "./measure.mjs";

const KEY = "benchmark-key";

export const newFolder = () => mkdtempSync(join(folder, "agent-"));

/** Starts the built agent on loopback. */
export async function serve(library, home = newFolder(), flags = [], device = "roku_ultra") {
  const args = [
    program,
    "serve",
    "--json",
    "--host",
    "127.0.0.1",
    "--port",
    "0",
    "--library",
    library,
    "--device",
    device,
    ...flags,
  ];
  const env = { ...process.env, PLAYFIT_HOME: home, PLAYFIT_API_KEY: KEY, PLAYFIT_LOG_CONSOLE: "off" };
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "inherit"] });
  const stop = () => child.kill();
  process.on("exit", stop);
  child.on("close", () => process.off("exit", stop));
  const { url, port } = JSON.parse(await once(child.stdout, "data"));
  const headers = { "x-api-key": KEY };
  const api = async (path, body) =>
    (
      await fetch(`${url}/api/v1/${path}`, {
        method: body ? "POST" : "GET",
        headers,
        body: body && JSON.stringify(body),
      })
    ).json();
  return {
    port,
    headers,
    api,
    pid: child.pid,
    /** Gives the seconds until no scan is running. It listens, since asking again and again would slow the scan. */
    async scanned() {
      const started = performance.now();
      const socket = new WebSocket(`${url}/api/v1/events`, { headers });
      for await (const [data] of on(socket, "message")) if (JSON.parse(data).library?.scanning === false) break;
      socket.close();
      return (performance.now() - started) / 1000;
    },
    memory: () => Number(execFileSync("ps", ["-o", "rss=", "-p", child.pid])) / 1000,
    stop: () => child.kill() && once(child, "close"),
  };
}

/** A library of `count` real copies, ten to a folder, of each source in turn. */
export function libraryOf(count, ...sources) {
  const library = newFolder();
  for (let at = 0; at < count; at++) {
    const title = join(library, `Series ${Math.floor(at / 10)}`);
    mkdirSync(title, { recursive: true });
    const source = sources[at % sources.length];
    copyFileSync(source, join(title, `S01E0${at % 10}${extname(source)}`));
  }
  return library;
}

/** A second of H.264 with AC-3. */
export function clip(size) {
  const inputs = `-f lavfi -i testsrc2=s=${size}:r=24:d=1 -f lavfi -i sine=d=1`;
  ffmpeg(`${inputs} -c:v libx264 -preset veryfast -c:a ac3 clip-${size}.mkv`);
  return join(folder, `clip-${size}.mkv`);
}
