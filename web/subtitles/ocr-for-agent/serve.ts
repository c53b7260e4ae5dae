import { fromBase64 } from "@exodus/bytes/base64.js";
import { createSignal } from "solid-js";
import type { OcrRequest, OcrTabMessage } from "../../../shared/api/lending.ts";
import { ROUTES } from "../../../shared/api/routes.ts";
import { keepOpen } from "../../base/connection/socket.ts";
import { explainOnPage } from "../../base/explain.ts";
import { onPage } from "../../base/wording.ts";
import { TESSERACT_MODELS } from "../../engines/ocr/models.ts";
import { crashOf, type Pool, startPool } from "../../engines/ocr/pool.ts";
import { setServingOcr } from "./state.ts";

/** The engines' memory is given back after this long without work. */
const IDLE_MS = 60_000;

export const [isOffered, setOffered] = createSignal(false);
export const [linesRead, setLinesRead] = createSignal(0);
export const [servingError, setServingError] = createSignal<string>();

let stop: AbortController | undefined;

export function stopServingOcr(): void {
  stop?.abort();
  setServingOcr(false);
  setOffered(false);
}

export function startServingOcr(gpu: boolean): void {
  stopServingOcr();
  stop = new AbortController();
  const { signal } = stop;
  let pool: (Pool & { died: Promise<never> }) | undefined;
  let idle = 0;
  let working = 0;
  const rest = (): void => {
    for (const thread of pool?.threads ?? []) thread.terminate();
    pool = undefined;
  };
  const answer = async ({ id, spec, images }: OcrRequest): Promise<OcrTabMessage> => {
    clearTimeout(idle);
    working++;
    const started = pool ?? startPool(gpu ? "auto" : "cpu");
    pool ??= { ...started, died: crashOf(started.threads) };
    const lines = images.map((image) => ({ ...image, data: fromBase64(image.data) }));
    const reading = pool.workers[id % pool.workers.length]?.recognise(spec, lines) ?? { message: "" };
    const words = await Promise.race([reading, pool.died]).then(
      (read) => ("message" in read ? onPage(read) : read),
      explainOnPage,
    );
    if (typeof words !== "string") setLinesRead((count) => count + words.length);
    setServingError(typeof words === "string" ? words : undefined);
    if (--working === 0) idle = setTimeout(rest, typeof words === "string" ? 0 : IDLE_MS);
    return { id, answer: words };
  };
  const close = keepOpen<OcrRequest>(ROUTES.lend.path, {
    onOpen(socket) {
      socket.send(JSON.stringify({ offer: { gpu, models: [...TESSERACT_MODELS.keys()] } } satisfies OcrTabMessage));
      setOffered(true);
    },
    onMessage: async (request, socket) => socket.send(JSON.stringify(await answer(request))),
    onClose: () => setOffered(false),
  });
  const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve)).then(close).then(rest);
  // A browser does not put a tab to sleep while it holds a lock.
  void navigator.locks?.request("playfit-lending", { mode: "shared" }, () => stopped);
  setServingOcr(true);
}
