import { randomUUID } from "node:crypto";
import { mkdir, readdir, rm, stat, writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import type { NewUpload, UploadJson } from "../../../shared/api/uploads.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { pacer } from "../../../shared/convert/pipeline/pace.ts";
import { planJson } from "../../../shared/plan/planner/plan-json.ts";
import { playfitHome } from "../../base/config/home.ts";
import type { Config } from "../../base/config/load.ts";
import { disk } from "../../base/files/disk.ts";
import { explain } from "../../base/files/explain.ts";
import { shortHash } from "../../base/files/owner.ts";
import { assertFreeSpace } from "../../base/files/space.ts";
import { planFile, type Run } from "../../engine/convert/plan-file.ts";
import { convertToOutput } from "../../engine/convert/to-output.ts";
import type { Workshop } from "../run-job.ts";
import { uploadConfig } from "./settings.ts";

type Upload = {
  state: UploadJson;
  request: NewUpload;
  config: Config;
  folder: string;
  /** Where each of the state's files is. */
  paths: string[];
  stop: AbortController;
  work: Promise<unknown>;
  touchedAt: number;
};

const KEPT_MS = 6 * 3_600_000;
const MOST_AT_ONCE = 20;
const OWN_FOLDER = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** Files that a page sends to be converted and takes back. They are copies, so none outlives the agent. */
export class Uploads {
  private readonly workshop: Workshop;
  private readonly root: string;
  private readonly all = new Map<string, Upload>();
  private line: Promise<unknown> = Promise.resolve();

  constructor(workshop: Workshop) {
    const { workDir } = workshop.context.config.settings;
    this.workshop = workshop;
    // Several agents may share one work folder.
    this.root = workDir
      ? join(workDir, `.playfit-uploads-${shortHash(playfitHome())}`)
      : join(playfitHome(), "uploads");
  }

  async add(request: NewUpload): Promise<UploadJson> {
    if (this.all.size >= MOST_AT_ONCE) {
      throw new PlayfitError(
        "conflict",
        `The agent holds ${MOST_AT_ONCE} uploads already; remove some, or wait until they expire.`,
      );
    }
    const config = await uploadConfig(this.workshop.context.config.settings, request.settings);
    const id = randomUUID();
    const folder = join(this.root, id);
    await mkdir(this.root, { recursive: true });
    const promised = [...this.all.values()].reduce((sum, { state }) => sum + state.size - state.received, 0);
    await assertFreeSpace(this.root, promised + request.size * 2);
    await mkdir(folder);
    await writeFile(join(folder, "source"), "");
    const state: UploadJson = {
      id,
      name: request.name,
      size: request.size,
      received: 0,
      status: "receiving",
      progress: null,
      plan: null,
      warnings: [],
      error: null,
      files: [],
    };
    const idle = { paths: [], stop: new AbortController(), work: Promise.resolve(), touchedAt: Date.now() };
    this.all.set(id, { state, request, config, folder, ...idle });
    return state;
  }

  state(id: string): UploadJson {
    return this.get(id).state;
  }

  /** A part may be sent again. The last one starts the conversion. */
  async receive(id: string, offset: number, bytes: Uint8Array): Promise<UploadJson> {
    const upload = this.get(id);
    const { state, folder } = upload;
    const end = offset + bytes.length;
    if (offset > state.received || end > state.size) {
      throw new PlayfitError(
        "bad-request",
        `offset: ${state.received} of ${state.size} bytes have arrived; go on from there.`,
      );
    }
    if (end <= state.received) return state;
    await disk.patch(join(folder, "source"), [{ offset, bytes }]);
    state.received = Math.max(state.received, end);
    if (state.received === state.size && state.status === "receiving") {
      state.status = "queued";
      this.line = this.line.then(() => {
        upload.work = this.convert(upload);
        return upload.work;
      });
    }
    return state;
  }

  file(id: string, number: string): { path: string; name: string } {
    const { state, paths } = this.get(id);
    const path = paths[Number(number)];
    const file = state.files[Number(number)];
    if (path && file) return { path, name: file.name };
    throw new PlayfitError("not-found", `The upload has no file ${number}; its "files" are numbered from 0.`);
  }

  async remove(id: string): Promise<UploadJson> {
    const { state, stop, work, folder } = this.get(id);
    this.all.delete(id);
    stop.abort(new PlayfitError("cancelled", "Cancelled."));
    await work;
    await rm(folder, { recursive: true, force: true });
    return state;
  }

  async expire(): Promise<void> {
    for (const [id, { touchedAt, state }] of this.all) {
      if (touchedAt + KEPT_MS < Date.now() && state.status !== "running" && state.status !== "queued")
        await this.remove(id);
    }
  }

  async stop(): Promise<void> {
    await Promise.all([...this.all.keys()].map((id) => this.remove(id)));
  }

  /** Removes what a crash left. The home may be a folder in which the user has "uploads" of their own. */
  async clear(): Promise<void> {
    for (const name of await readdir(this.root).catch(() => [])) {
      if (OWN_FOLDER.test(name)) await rm(join(this.root, name), { recursive: true, force: true });
    }
  }

  private get(id: string): Upload {
    const upload = this.all.get(id);
    if (!upload)
      throw new PlayfitError("not-found", "The agent no longer has that file, perhaps after a restart; send it again.");
    upload.touchedAt = Date.now();
    return upload;
  }

  private async convert(upload: Upload): Promise<void> {
    const { state, folder, request } = upload;
    const source = join(folder, "source");
    // The sender's name for the file never becomes part of a path.
    const stem = parse(request.name.replace(/^.*[/\\]/s, "")).name;
    try {
      upload.stop.signal.throwIfAborted();
      state.status = "running";
      const run = this.runOf(upload);
      const job = { name: stem, tracks: request.tracks, alwaysWrite: true };
      const { container } = (await planFile(run, source, job, join(folder, "result"))).plan.result;
      const outcome = await convertToOutput(run, source, join(folder, `result.${container}`), false, job);
      upload.paths = [outcome.output, ...outcome.sidecars];
      const described = upload.paths.map(async (path) => ({
        name: parse(path).base.replace("result", () => stem),
        size: (await stat(path)).size,
      }));
      Object.assign(state, {
        files: await Promise.all(described),
        plan: planJson(request.name, outcome.plan),
        warnings: outcome.warnings,
        status: "done",
      });
    } catch (error) {
      Object.assign(state, { status: "failed", error: explain(error).message.replaceAll(source, () => request.name) });
    }
    state.progress = null;
    upload.touchedAt = Date.now();
    await rm(source, { force: true }).catch(() => {});
  }

  private runOf({ state, config, request, stop: { signal } }: Upload): Run {
    const { context, gpus } = this.workshop;
    const paced = pacer();
    const texts = Object.entries(request.texts ?? {}).map(
      ([index, { language, cues }]) =>
        [
          Number(index),
          { language, cues: cues.map((cue) => ({ ...cue, confidence: 1 })), warnings: [] as [] },
        ] as const,
    );
    return {
      ...context.tools,
      ...config,
      signal,
      knownTexts: new Map(texts),
      onProgress: (progress) => {
        state.progress = paced(progress, Date.now());
      },
      withGpu: (choices, work) => gpus.use(choices, config.settings.jobsPerGpu, signal, work),
      withLenders: (options) => context.lenders.lend(options),
    };
  }
}
