import type { Stats } from "node:fs";
import type { JobJson } from "../../shared/api/jobs.ts";
import type { MuxPlanJson } from "../../shared/convert/mux/plan-json.ts";
import type { MuxSettings } from "../../shared/convert/mux/settings.ts";
import type { PlanAction } from "../../shared/plan/planner/plan.ts";
import type { ImportFacts } from "../../shared/stack/arr/records.ts";
import type { Discarded } from "./kinds/larger-result.ts";
import type { PlacedFilm } from "./work.ts";

/** `plan` only looks at a file. `copy` keeps the picture as it is, and so never waits behind `encode`. */
export const LANES = ["plan", "copy", "encode"] as const;
export type Lane = (typeof LANES)[number];
export type WorkLane = Exclude<Lane, "plan">;

export const laneOf = (action: PlanAction): WorkLane => (action === "transcode" ? "encode" : "copy");

/** The event that a job came from. */
export type Import = {
  /** The path as it was received, before any mapping. */
  reported: string;
  instance?: string;
  /** What the sender calls itself. Every Radarr is "Radarr" until someone renames it, so this is only tried first. */
  instanceName?: string;
  facts?: ImportFacts;
};

/** A commit or an undo that is about to happen. After a crash, the file itself tells whether it did. */
export type PendingCommit = { path: string; fingerprint: string; becomes: Partial<Job> };

/** A job of the queue, as it is stored. */
export type Job = Omit<JobJson, "progress" | "services" | "undoable" | "undoProblem"> & {
  lane: Lane;
  /** When it last joined the queue, in ms. */
  queuedAt: number;
  immediately?: boolean;
  /** It was queued as lowering no quality, and so may not, whatever its library allows by then. */
  sparesQuality?: boolean;
  /** An encode that it made and threw away, and the file and the settings that it was made from. */
  discarded?: Discarded & { identity?: string; settingsKey?: string };
  /** Nobody has said that its file is finished, or the file has grown since they did. */
  mayStillGrow?: boolean;
  import?: Import;
  importKey?: string;
  /** The sender's name for an uploaded file. */
  uploadName?: string;
  /** The files that it reads, beside `path`. */
  inputs?: string[];
  mux?: { settings: MuxSettings; overwrite: boolean; plan: MuxPlanJson };
  settingsKey?: string;
  /** Of the film that is to be replaced, and of the result. */
  identity?: string;
  resultIdentity?: string;
  /** What it put in place. */
  films: PlacedFilm[];
  /** Of the corrected text that its result holds. */
  textChecksum?: string;
  pending?: PendingCommit;
  /** How often the agent or a worker died, or the disk filled, under it. */
  setbacks: number;
  /** How often it has waited for an Arr that did not answer. */
  failedLookUps?: number;
};

/** Ends a job's turn, since its film is about to change or has moved. The job stays in the queue. */
export class PlanAgain extends Error {}

/** Ends a job as skipped before it has a plan. */
export class NotNeeded extends Error {}

/** Changes when a file's content may have. It holds across a rename and a new mount. */
export const identityOf = ({ size, mtimeMs }: Stats): string => identityFrom({ size, modified: Math.trunc(mtimeMs) });
export const identityFrom = ({ size, modified }: { size: number; modified: number }): string => `${size}-${modified}`;

export const isActive = ({ status }: Job): boolean => status === "queued" || status === "running";

/** The films whose originals the job put in the trash. */
export const replacedBy = ({ films }: Job): PlacedFilm[] => films.filter(({ hasReplaced }) => hasReplaced);

/** The state of a job that has yet to be looked at. */
export function unstarted(): Omit<Job, "id" | "path" | "kind" | "destination" | "origin" | "priority" | "createdAt"> {
  return {
    status: "queued",
    lane: "plan",
    queuedAt: Date.now(),
    setbacks: 0,
    films: [],
    sidecars: [],
    warnings: [],
    reviews: [],
    plan: null,
    output: null,
    error: null,
    errorParts: undefined,
    errorCode: null,
    worker: null,
    waiting: null,
    sizeBefore: null,
    sizeAfter: null,
    startedAt: null,
    finishedAt: null,
    identity: undefined,
    resultIdentity: undefined,
    failedLookUps: undefined,
    discarded: undefined,
    mayStillGrow: undefined,
    madeBy: undefined,
    fallback: undefined,
    tidied: undefined,
    nextPlay: undefined,
  };
}
