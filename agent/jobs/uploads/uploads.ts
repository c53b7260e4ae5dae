import { randomUUID } from "node:crypto";
import { mkdir, readdir, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import type { NewUpload, UploadJson } from "../../../shared/api/uploads.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { playfitHome } from "../../base/config/home.ts";
import { disk } from "../../base/files/disk.ts";
import { flushFile, statOf } from "../../base/files/durable.ts";
import { shortHash } from "../../base/files/owner.ts";
import { assertFreeSpace, spaceOf } from "../../base/files/space.ts";
import { isActive, type Job } from "../job.ts";
import type { JobControls } from "../queue/controls.ts";
import { reserveOn } from "../queue/disk-guard.ts";
import type { Intake } from "../queue/intake.ts";
import type { JobStore } from "../queue/job-store.ts";
import { createUpload, readUpload, sourceIn, uploadConfig, uploadIsGone, uploadStem } from "./upload-folder.ts";

type Upload = Pick<UploadJson, "name" | "size" | "received"> & { folder: string; touchedAt: number };
type Needs = { config: LiveConfig; jobs: JobStore; intake: Intake; controls: JobControls };

const KEPT_MS = 6 * 3_600_000;
const MOST_AT_ONCE = 20;
const OWN_FOLDER = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** Files that a page sends to be converted and takes back. Once one has arrived whole, it is the job of its id. */
export class Uploads {
  private readonly root: string;
  private readonly all = new Map<string, Upload>();

  constructor(private readonly needs: Needs) {
    const { workDir } = needs.config.current.settings;
    // Several agents may share one work folder.
    this.root = workDir
      ? join(workDir, `.playfit-uploads-${shortHash(playfitHome())}`)
      : join(playfitHome(), "uploads");
  }

  /** Takes up those of the last run. The home may be a folder in which the user has "uploads" of their own. */
  async recover(): Promise<void> {
    for (const id of (await readdir(this.root).catch(() => [])).filter((name) => OWN_FOLDER.test(name))) {
      const folder = join(this.root, id);
      const request = await readUpload(folder).catch(() => undefined);
      if (!request) {
        await rm(folder, { recursive: true, force: true });
        continue;
      }
      const { name, size } = request;
      const source = await statOf(sourceIn(folder));
      const received = this.needs.jobs.find(id) ? size : (source?.size ?? 0);
      const upload = { name, size, received, folder, touchedAt: source?.mtimeMs ?? 0 };
      this.all.set(id, upload);
      await this.queueIfWhole(id, upload);
    }
  }

  async add(request: NewUpload): Promise<UploadJson> {
    const { name, size, settings } = request;
    if (this.all.size >= MOST_AT_ONCE) {
      throw new PlayfitError(
        "conflict",
        `The agent holds ${MOST_AT_ONCE} uploads already; remove some, or wait until they expire.`,
      );
    }
    const agents = this.needs.config.current.settings;
    await uploadConfig(agents, settings);
    const id = randomUUID();
    const folder = join(this.root, id);
    await mkdir(this.root, { recursive: true });
    const promised = [...this.all.values()].reduce((sum, upload) => sum + upload.size - upload.received, 0);
    const reserve = reserveOn((await spaceOf(this.root)).total, agents);
    await assertFreeSpace(this.root, promised + size * 2 + reserve);
    await createUpload(folder, request);
    this.all.set(id, { name, size, received: 0, folder, touchedAt: Date.now() });
    return this.state(id);
  }

  async state(id: string): Promise<UploadJson> {
    const { name, size, received } = this.get(id);
    const job = this.needs.jobs.find(id);
    const shown = job && this.needs.controls.view(job);
    const status = statusOf(job);
    return {
      id,
      name,
      size,
      received,
      status,
      progress: shown?.progress ?? null,
      ...(job ? this.needs.controls.holdUp(job) : { waiting: null }),
      plan: shown?.plan ?? null,
      warnings: shown?.warnings ?? [],
      error: status === "failed" ? (shown?.error ?? "It was cancelled in the agent's queue.") : null,
      errorParts: shown?.errorParts,
      files: await Promise.all(
        this.files(id).map(async ({ path, name }) => ({ name, size: (await statOf(path))?.size ?? 0 })),
      ),
    };
  }

  /** A part may be sent again. The last one queues the conversion. */
  async receive(id: string, offset: number, bytes: Uint8Array): Promise<UploadJson> {
    const upload = this.get(id);
    const end = offset + bytes.length;
    if (offset > upload.received || end > upload.size) {
      throw new PlayfitError(
        "bad-request",
        `offset: ${upload.received} of ${upload.size} bytes have arrived; go on from there.`,
      );
    }
    if (end > upload.received) {
      await disk.patch(sourceIn(upload.folder), [{ offset, bytes }]);
      upload.received = Math.max(upload.received, end);
    }
    await this.queueIfWhole(id, upload);
    return this.state(id);
  }

  file(id: string, number: string): { path: string; name: string } {
    const file = this.files(id)[Number(number)];
    if (file) return file;
    throw new PlayfitError("not-found", `The upload has no file ${number}; its "files" are numbered from 0.`);
  }

  async remove(id: string): Promise<UploadJson> {
    const { folder } = this.get(id);
    const state = await this.state(id);
    this.all.delete(id);
    if (this.needs.jobs.find(id)) await this.needs.controls.cancelIfActive(id);
    await rm(folder, { recursive: true, force: true });
    return state;
  }

  async expire(): Promise<void> {
    for (const [id, { touchedAt }] of this.all) {
      const job = this.needs.jobs.find(id);
      const lastUse = Math.max(touchedAt, Date.parse(job?.finishedAt ?? "") || 0);
      if (lastUse + KEPT_MS < Date.now() && !(job && isActive(job))) await this.remove(id);
    }
  }

  private get(id: string): Upload {
    const upload = this.all.get(id);
    if (!upload) throw uploadIsGone();
    upload.touchedAt = Date.now();
    return upload;
  }

  private files(id: string): { path: string; name: string }[] {
    const stem = uploadStem(this.get(id).name);
    const job = this.needs.jobs.find(id);
    const paths = job?.output ? [job.output, ...job.sidecars] : [];
    return paths.map((path) => ({ path, name: basename(path).replace("result", () => stem) }));
  }

  private async queueIfWhole(id: string, { name: uploadName, size, received, folder }: Upload): Promise<void> {
    const { jobs, intake } = this.needs;
    if (received < size || jobs.find(id)) return;
    const path = sourceIn(folder);
    await flushFile(path);
    // The last part may have come twice at once.
    if (!jobs.find(id)) await intake.fromPerson({ id, destination: "download", path, uploadName, sizeBefore: size });
  }
}

function statusOf(job?: Job): UploadJson["status"] {
  if (!job) return "receiving";
  return job.status === "queued" || job.status === "running" || job.status === "done" ? job.status : "failed";
}
