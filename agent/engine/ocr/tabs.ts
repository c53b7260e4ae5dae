import { toBase64 } from "@exodus/bytes/base64.js";
import { attempt } from "es-toolkit";
import type { WebSocket } from "ws";
import { type LendingOffer, type OcrRequest, ocrTabMessageSchema } from "../../../shared/api/lending.ts";
import type { EngineSpec, TextImage, Word } from "../../../shared/media/ocr/engines/engine.ts";
import { GPU_ROUTES } from "../../../shared/media/ocr/engines/routes.ts";
import type { OcrOptions } from "../../../shared/media/ocr/read-track.ts";
import type { OcrWorker } from "../../../shared/media/ocr/worker.ts";
import type { Log } from "../../base/log/logger.ts";
import { addedModels } from "./models.ts";

/** The first answer waits for an engine to download. A tab that takes longer has been frozen. */
const LONGEST_WAIT_MS = 60_000;

/** One open tab. */
class OcrTab {
  offer?: LendingOffer;
  private readonly waiting = new Map<number, (answer?: Word[][] | string) => void>();
  private asked = 0;

  constructor(private readonly socket: WebSocket) {
    socket.on("message", (data) => {
      const [, message] = attempt(() => ocrTabMessageSchema.parse(JSON.parse(String(data))));
      if (!message) socket.terminate();
      else if ("offer" in message) this.offer = message.offer;
      else this.waiting.get(message.id)?.(message.answer);
    });
    socket.on("close", () => {
      this.offer = undefined;
      for (const answer of this.waiting.values()) answer();
    });
  }

  get load(): number {
    return this.waiting.size;
  }

  /** Gives nothing where the tab has gone, or cannot do it. */
  async recognise(spec: EngineSpec, images: TextImage[]): Promise<Word[][] | undefined> {
    const id = this.asked++;
    const request: OcrRequest = { id, spec, images: images.map((image) => ({ ...image, data: toBase64(image.data) })) };
    const deadline = setTimeout(() => this.socket.terminate(), LONGEST_WAIT_MS).unref();
    const answer = await new Promise<Word[][] | string | undefined>((resolve) => {
      this.waiting.set(id, resolve);
      this.socket.send(JSON.stringify(request), (error) => error && resolve(undefined));
    });
    clearTimeout(deadline);
    this.waiting.delete(id);
    return Array.isArray(answer) && answer.length === images.length ? answer : undefined;
  }
}

/** The tabs that have offered to do the agent's OCR. */
export class OcrTabs {
  private readonly all = new Set<OcrTab>();

  constructor(private readonly log: Log) {}

  add(socket: WebSocket): void {
    const tab = new OcrTab(socket);
    this.all.add(tab);
    socket.on("close", () => this.all.delete(tab));
  }

  /** The same work, with each line going to a tab where there is one, and to the agent's own workers otherwise. */
  offload(options: OcrOptions): OcrOptions {
    const failed = new Set<OcrTab>();
    // A tab has only the models that come with playfit.
    const added = addedModels();
    const canDo = ({ name, model }: EngineSpec, { offer }: OcrTab): boolean =>
      name === "tesseract"
        ? offer?.models.includes(model) === true && !added.includes(model)
        : name === "pp-ocr-v4" && !!offer && !options.ownModel;
    const shared = (worker: OcrWorker): OcrWorker => ({
      segment: (track, pictures) => worker.segment(track, pictures),
      recognise: async (spec, images) => {
        const [tab] = [...this.all]
          .filter((each) => !failed.has(each) && canDo(spec, each))
          .sort((a, b) => a.load - b.load);
        const answer = await tab?.recognise(spec, images);
        // A faulty GPU reads every line as blank, which would silently lose the cues.
        if (answer) return answer.some((words) => words.length === 0) ? worker.recognise(spec, images) : answer;
        if (tab && !failed.has(tab)) this.log.info("A tab stopped reading subtitles, so the agent goes on by itself");
        if (tab) failed.add(tab);
        return worker.recognise(spec, images);
      },
    });
    const hasGpu = !options.ownModel && [...this.all].some(({ offer }) => offer?.gpu);
    const routes = hasGpu && Object.keys(options.routes).length === 0 ? GPU_ROUTES : options.routes;
    return { ...options, routes, workers: options.workers.map(shared) };
  }
}
