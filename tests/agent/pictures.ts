import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { KEY } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { cuesIn, writeSup } from "../support/drawn-text.ts";
import { cuesOf, film, mkvmerge } from "../support/films.ts";

export const LINES = ["I never thought that we would get this far.", "It is late, and the last train has gone."];

const made = new Map();

/** A film whose stream 2 is German text, and whose stream 3 has these English lines as pictures. */
export async function putPictureFilm(path, lines = LINES) {
  if (!made.has(lines)) {
    const [base, sup, whole] = ["base.mkv", "in.sup", "whole.mkv"].map((name) => join(tempFolder(), name));
    const tracks = { audio: [{ codec: "aac" }], subtitles: [{ language: "ger" }] };
    await Promise.all([film(base, { seconds: 2 * lines.length + 1, size: "64x48", ...tracks }), writeSup(sup, lines)]);
    await mkvmerge("-o", [whole, base, "--language", "0:en", sup]);
    made.set(lines, readFileSync(whole));
  }
  writeFileSync(path, made.get(lines));
  return path;
}

export const textsInside = async (path, specifier) => cuesIn(await cuesOf(path, specifier)).map(({ text }) => text);

/** The answer of a tab that reads every line as this one word. */
export const readingAs = (text, confidence) => (request) => request.images.map(() => [{ text, confidence }]);

/** A tab that lends itself. Where `answer` gives nothing, nothing is sent. */
export async function lendingTab(url, answer, offer = { gpu: false, models: ["eng"] }) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/api/v1/lend`, { headers: { "x-api-key": KEY } });
  onTestFinished(() => socket.terminate());
  const requests = [];
  socket.on("message", (text) => {
    const request = JSON.parse(text);
    // One without images only has the engine loaded.
    if (request.images.length > 0) requests.push(request);
    const words = request.images.length > 0 ? answer(request, socket) : [];
    if (words) socket.send(JSON.stringify({ id: request.id, answer: words }));
  });
  await once(socket, "open");
  socket.send(JSON.stringify({ offer }));
  // The pong shows that the offer has been read.
  socket.ping();
  await once(socket, "pong");
  return { socket, requests };
}
