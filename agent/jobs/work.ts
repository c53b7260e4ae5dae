import type { Stats } from "node:fs";
import type { FileEdit } from "../../shared/base/bytes/file-edit.ts";
import type { ConvertResult } from "../../shared/convert/pipeline/make.ts";
import type { Making } from "../../shared/convert/pipeline/making.ts";
import type { Sidecar } from "../../shared/convert/pipeline/task.ts";
import type { Unverified } from "../../shared/convert/pipeline/unverified.ts";
import type { Plan, Warning } from "../../shared/plan/planner/plan.ts";
import type { Losses } from "../../shared/stack/arr/file-fields.ts";
import type { Version } from "../base/config/versions.ts";
import type { FileState } from "../base/files/identity.ts";
import type { Workspace } from "../base/files/workspace.ts";
import type { Planned, Run } from "../engine/convert/plan-file.ts";
import type { Scratch } from "../engine/convert/scratch.ts";
import type { SiteChange } from "../engine/versions/write.ts";
import type { WorkLane } from "./job.ts";
import type { Discarded } from "./kinds/larger-result.ts";
import type { Placement } from "./place.ts";
import type { Wait } from "./wait.ts";

/** Where a job's result goes. */
export type Destination =
  | {
      type: "replace";
      /** The result's path, in the film's own folder. By default only its extension may change. */
      rename?(path: string, plan: Plan): string;
      /** An encode that no device needs is kept even if it makes the file larger. */
      mayGrow?: boolean;
      /** What an earlier try at this file threw away. */
      discarded?: Discarded;
    }
  | {
      type: "new-file";
      path: string;
      /** A file of that name is given up for good. */
      overwrite?: boolean;
      /** The result takes the source's owner and mode. */
      keepsOwner?: boolean;
      /** The source goes to the trash afterwards. */
      retire?: RetireOptions;
    }
  /** The film is only read. The run has the version's settings and devices. */
  | { type: "version"; version: Version & { merge?: boolean } }
  | { type: "download"; folder: string };

export const IN_PLACE: Destination = { type: "replace" };

/** `home` is where an undo brings the source back. With `onFailure`, a source that must stay does not fail the job. */
export type RetireOptions = { home?: string; onFailure?(error: unknown): void };

/** What the plan stage gives: all that the other stages must know, whatever the job's kind. */
export type Work = {
  /** Only a conversion has a plan that jobs show and that a worker can carry out. */
  plan?: Plan;
  run: Run;
  /** Absent where the film needs no change. */
  lane?: WorkLane;
  /** The file that is locked, and beside which the work is done. */
  film: string;
  /** The files that it reads. */
  sources: FileState[];
  /** If one of these changes during the work, the result is discarded. */
  inputs: FileState[];
  /** The files whose places the results may take. */
  replaces: string[];
  /** The room that the work needs. */
  bytes: number;
  retire?: RetireOptions & { source: FileState };
  /** The queue asks this once the job counts as running, and plans again if not. */
  isCurrent?(): Promise<boolean>;
  version?: VersionWork;
  /** Only an edit of the header has it, which is this machine's work. It gives the work that writes the film anew. */
  asRewrite?(): Work;
  make(scratch: Scratch, worker?: Delegate): Promise<Unverified<Results> | Wait>;
};

/** How a version's job differs from the others. */
export type VersionWork = {
  /** The version's film or link that is there now, and the one that will be. */
  before?: string;
  after?: string;
  /** Whether `after` is yet to be made or linked. */
  isNew: boolean;
  /** The original, where a media server is to show the two as one title. */
  mergeWith?: string;
  /** Takes the lock, in a folder that may have to be made first. */
  claim?(): Promise<Workspace>;
  place?(placement: Placement, workspace: Workspace): Promise<unknown>;
  /** What is left to do where nothing is to be made: a link, the companions, the record. */
  withoutMaking?(): Promise<SiteChange>;
};

/** Has another machine carry out a conversion, in the workspace at this path. */
export type Delegate = (run: Run, planned: Planned, workspace: string) => Promise<Unverified<ConvertResult> | Wait>;

/** A film among the work files, and where it goes. */
export type ResultFilm = {
  path: string;
  to: string;
  sidecars: Sidecar[];
  /** The original, which goes to the trash. */
  replaces?: FileState;
  /**
   * All that sets it apart from the film that it replaces. `path` is then a clone that has the edit already, or that
   * film itself, which the commit edits where it lies.
   */
  edit?: FileEdit;
  /** A file of its name is there, and is not kept. */
  overwrites?: boolean;
  /** Its sidecars are all written, since they replace those of the version before it. */
  isVersion?: boolean;
  /** The file whose owner, permissions and extended attributes it takes. */
  ownerFrom?: string;
  /** The file whose modification time it takes. */
  dateFrom?: Stats;
  /** What it lacks of the film that it replaces, which that film's Arr is told. */
  losses: Losses;
};

/** There is no film where reading the pictures was the only work, and failed. */
export type Results = Making & {
  /** As it ran. */
  plan?: Plan;
  films: ResultFilm[];
  /** Those that only the work itself could show. */
  warnings: Warning[];
  /** The step of the hardware fallback that encoded the picture. */
  encoder?: string;
};

/** A film that a job has put in place. */
export type PlacedFilm = { path: string; fingerprint: string; hasReplaced: boolean; isUndone?: boolean };

export type Outcome = Omit<Results, "films"> & {
  status: "done" | "skipped";
  /** The first of `films`, or the film that needed no change. */
  output: string;
  films: PlacedFilm[];
  sidecars: string[];
  /** What a version's job did without making a film. */
  versionChange?: SiteChange;
};
