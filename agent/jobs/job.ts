import type { Stats } from "node:fs";
import type { JobJson } from "../../shared/api/jobs.ts";
import type { ImportFacts } from "../../shared/stack/arr/records.ts";
import type { Lane } from "./queue/queue.ts";

/** The event that a job came from. */
export type Import = {
  /** The path as it was received, before any mapping. */
  reported: string;
  instance?: string;
  /** What the sender calls itself. Every Radarr is "Radarr" until someone renames it, so this is only tried first. */
  instanceName?: string;
  facts?: ImportFacts;
};

/** A swap or an undo that is about to happen. After a crash, the file itself tells whether it did. */
export type Handover = { path: string; fingerprint: string; becomes: Partial<Job> };

export type Job = Omit<JobJson, "progress" | "services"> & {
  lane: Lane;
  /** When it last joined the queue, in ms. */
  queuedAt: number;
  immediately?: boolean;
  /** It was queued as lowering no quality, and so may not, whatever its library allows by then. */
  sparesQuality?: boolean;
  import?: Import;
  importKey?: string;
  settingsKey?: string;
  /** Of the source, and of the result. */
  identity?: string;
  resultIdentity?: string;
  resultFingerprint?: string;
  /** Of the corrected text that its result holds. */
  textChecksum?: string;
  handover?: Handover;
  /** How often the agent or a worker died, or the disk filled, under it. */
  setbacks: number;
  /** How often it has waited for an Arr that did not answer. */
  failedLookUps?: number;
};

/** Changes when a file's content may have. It holds across a rename and a new mount. */
export const identityOf = ({ size, mtimeMs }: Stats): string => identityFrom({ size, modified: Math.trunc(mtimeMs) });
export const identityFrom = ({ size, modified }: { size: number; modified: number }): string => `${size}-${modified}`;

export const isActive = ({ status }: Job): boolean => status === "queued" || status === "running";

/** The state of a job that has yet to be looked at. */
export function unstarted(): Omit<Job, "id" | "path" | "origin" | "priority" | "createdAt"> {
  return {
    status: "queued",
    lane: "plan",
    queuedAt: Date.now(),
    setbacks: 0,
    sidecars: [],
    warnings: [],
    reviews: [],
    plan: null,
    output: null,
    error: null,
    errorCode: null,
    worker: null,
    waiting: null,
    sizeBefore: null,
    sizeAfter: null,
    startedAt: null,
    finishedAt: null,
    identity: undefined,
    resultIdentity: undefined,
    resultFingerprint: undefined,
    failedLookUps: undefined,
    tidied: undefined,
  };
}
