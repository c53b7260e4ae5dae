import type { ErrorJson } from "../../../shared/base/errors.ts";
import type { Message } from "../../../shared/base/text/message.ts";
import type { PlannedRequest } from "../../../shared/convert/pipeline/feasible.ts";
import type { ConvertResult } from "../../../shared/convert/pipeline/make.ts";
import type { Recognised } from "../../../shared/convert/pipeline/recognised.ts";
import type { ConvertProgress } from "../../../shared/convert/pipeline/task.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import type { Review } from "../../../shared/media/ocr/review.ts";
import type { Target } from "../../../shared/plan/devices/target.ts";
import { policyShape } from "../../../shared/plan/settings/policy.ts";
import { ocrShape, runShape, type Settings } from "../../../shared/plan/settings/schema.ts";
import type { Machine } from "./machine.ts";

// The agent plans a job, holds its lock and makes its swap. A worker only fills a work folder that the agent made for
// one attempt, and that the agent removes when it gives up on that attempt. So no worker can change a film, however
// late it wakes.

/** A hash with each worker's latest `Heartbeat`. */
export const REGISTRY_KEY = "playfit:workers";
export const BEAT_MS = 1000;
/** A long transcode is not thrown away for a short outage of Redis, or of a worker's mount. */
export const LONGEST_OUTAGE_MS = 600_000;

export const ordersOf = (worker: string): string => `orders-${worker}`;

export type Heartbeat = Machine & {
  id: string;
  /** By Redis's clock, since the machines' own may differ. */
  time: number;
  isLeaving?: boolean;
  /** By the id of each order that it has in hand. */
  works: Record<string, ConvertProgress | null>;
};

/** Paths are as the agent sees them. */
export type WorkOrder = PlannedRequest & {
  id: string;
  replyTo: string;
  input: string;
  size: number;
  /** Where the result is to go: beside the input, or in a version's mirror. */
  folder: string;
  /** The name of the work folder, in the hidden folder there. */
  workspace: string;
  settings: Partial<Settings>;
  target: Target;
  knownTexts?: Recognised;
};

/** `declined` is no fault of the film's, so another worker may try. */
export type WorkReport = { id: string } & (
  | { made: ConvertResult; fingerprints: [name: string, fingerprint: string][]; reviews: [Stream, Review][] }
  | { failed: ErrorJson }
  | { declined: Message & { what: "folder" | "job" } }
);

/** These name a machine's own programs and files. Taking them from Redis would let it run commands there. */
const LOCAL_ONLY = ["ffmpeg", "workDir", "ocrExternalCommand", "ocrModel", "ocrDictionary"];
const SHARED = Object.keys({ ...policyShape, ...runShape, ...ocrShape }).filter((key) => !LOCAL_ONLY.includes(key));

/** All that bears on a result, and no key or address. */
export const sharedSettings = (settings: Partial<Settings>): Partial<Settings> =>
  Object.fromEntries(SHARED.map((key) => [key, settings[key as keyof Settings]]));

/** The same result with each of its files at another path. */
export function relocated({ plan, product }: ConvertResult, move: (path: string) => string): ConvertResult {
  const sidecars = product?.sidecars.map((sidecar) => ({ ...sidecar, path: move(sidecar.path) })) ?? [];
  return { plan, product: product && { ...product, output: move(product.output), sidecars } };
}
