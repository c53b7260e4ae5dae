import { once } from "node:events";
import { expect, onTestFinished, vi } from "vitest";
import { WebSocketServer } from "ws";
import { OcrTabs } from "../../agent/engine/ocr/tabs.ts";
import { ocrRequestSchema } from "../../shared/api/lending.ts";
import { agentBox, until } from "../support/agent.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { textsIn } from "../support/drawn-text.ts";
import { LINES, lendingTab, putPictureFilm, readingAs } from "./pictures.ts";

thorough("a tab reads a job's lines, and once it closes in mid-job the agent reads them itself", async () => {
  const box = agentBox();
  const agent = await box.serve("--device chromecast --no-ocr-glyph-cache");
  const convert = async (name) => {
    await agent.finished((await agent.add(await putPictureFilm(box.path(`${name}.mkv`)))).id);
    return textsIn(box.path(`${name}.en.srt`));
  };
  const withGpu = await lendingTab(agent.url, readingAs("Borrowed", 0.9), { gpu: true, models: [] });
  expect(await convert("a")).toEqual(["Borrowed", "Borrowed"]);
  const { spec, images } = ocrRequestSchema.parse(withGpu.requests[0]);
  expect([spec.name, atob(images[0].data).length]).toEqual(["pp-ocr-v4", images[0].width * images[0].height]);
  withGpu.socket.close();
  await once(withGpu.socket, "close");

  const leaving = await lendingTab(agent.url, (_, socket) => socket.terminate());
  expect([await convert("b"), leaving.requests[0].spec]).toEqual([LINES, { name: "tesseract", model: "eng" }]);
});

const OWN = [[{ text: "own", confidence: 1 }]];

/** The agent's side alone, with one worker whose readings can be told from a tab's. */
async function lentWorker(answer, offer?) {
  const ocrTabs = new OcrTabs({ info() {} });
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 }).on("connection", (socket) => ocrTabs.add(socket));
  onTestFinished(() => server.close());
  await once(server, "listening");
  const tab = await lendingTab(`http://127.0.0.1:${server.address().port}`, answer, offer);
  const [worker] = ocrTabs.offload({ routes: {}, workers: [{ recognise: async () => OWN }] }).workers;
  const image = { width: 1, height: 1, size: 1, data: Uint8Array.of(255) };
  return { ...tab, read: () => worker.recognise({ name: "tesseract", model: "eng" }, [image]) };
}

oneIn(3).each([
  ["sends no JSON", (_, socket) => socket.send("<html>"), 1],
  ["sends other data", () => [[{ text: 7 }]], 1],
  ["answers for too few lines", () => [], 1],
  ["reports an error", () => "Out of memory", 1],
  ["reads nothing in a line", () => [[]], 2],
  ["lacks the language", readingAs("lent", 1), 0, { gpu: false, models: ["deu"] }],
])("the agent reads for itself where a tab %s", async (_, answer, asked, offer) => {
  const { read, requests } = await lentWorker(answer, offer);
  expect([await read(), await read(), requests.length]).toEqual([OWN, OWN, asked]);
});

thorough("a tab that hangs is dropped, and its line is read all the same", async () => {
  const { read, requests, socket } = await lentWorker(() => undefined);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const reading = read();
  await once(socket, "message");
  vi.advanceTimersByTime(60_000);
  vi.useRealTimers();
  expect([await reading, await read(), requests.length]).toEqual([OWN, OWN, 1]);
  await until(() => socket.readyState === socket.CLOSED);
});
