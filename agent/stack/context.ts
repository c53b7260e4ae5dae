import { PlayfitError } from "../../shared/base/errors.ts";
import { msg, step } from "../../shared/base/text/message.ts";
import { unknownName } from "../../shared/base/text/nearest.ts";
import { type ArrInstance, type ArrKind, SERVICE_NAMES } from "../../shared/plan/settings/services.ts";
import type { AgentConfig } from "../base/config/agent-config.ts";
import type { Database } from "../base/storage/database.ts";
import type { JobStore } from "../jobs/queue/job-store.ts";

type NewJob = Parameters<JobStore["add"]>[0];

/** What a tool of the stack works with, whether the CLI, the API, a schedule or an MCP client asked for it. */
export type StackContext = {
  /** For a token that is tied to instances, `arrs` holds only those. */
  config: AgentConfig;
  db: Database;
  isTied?: boolean;
  /** Who asked, for the audit log. */
  actor: string;
  signal?: AbortSignal;
  // A command runs without an agent, and so without these.
  /** Ends only with the agent, for work that outlives its request. */
  stopping?: AbortSignal;
  addJob?(fields: NewJob): void;
  /** For each library, why it is out of reach, if it is. */
  libraryProblems?(): (string | null)[];
};

export type Connected<Kind extends ArrKind> = ArrInstance & { kind: Kind; url: string; apiKey: string };

export const connectedOf = <Kind extends ArrKind>(stack: StackContext, kinds: readonly Kind[]): Connected<Kind>[] =>
  stack.config.arrs.filter((arr): arr is Connected<Kind> => kinds.includes(arr.kind as Kind) && Boolean(arr.url));

type Nameable = { name?: string; kind?: string; app?: string };

/** Those of that name, or failing that, those of the app of that name. With no name, all. */
export function byNameOrApp<Each extends Nameable>(all: readonly Each[], typed?: string): Each[] {
  const wanted = typed?.toLowerCase();
  const named = all.filter(({ name }) => wanted === undefined || name?.toLowerCase() === wanted);
  return named.length > 0 ? named : all.filter((each) => (each.kind ?? each.app) === wanted);
}

/** The same, but a name that fits none is an error, which calls them `what`. */
export function called<Each extends Nameable>(all: readonly Each[], typed?: string, what = "instance"): Each[] {
  const found = byNameOrApp(all, typed);
  if (typed === undefined || found.length > 0) return found;
  const names = all.flatMap(({ name, app }) => name ?? app ?? []);
  throw new PlayfitError("usage", unknownName(what, typed, names));
}

/** The instance of that name, else those of the app of that name; with no name, all. Never an empty list. */
export function instancesOf<Kind extends ArrKind>(
  stack: StackContext,
  kinds: readonly Kind[],
  wanted?: string,
): Connected<Kind>[] {
  const all = connectedOf(stack, kinds);
  const apps = kinds.map((kind) => SERVICE_NAMES[kind]).join(" or ");
  if (all.length === 0) {
    throw new PlayfitError("usage", msg`No ${apps} is connected; ${step("connect-arr", kinds[0])}.`);
  }
  const found = byNameOrApp(all, wanted || undefined);
  if (found.length > 0) return found;
  throw new PlayfitError("usage", `There is no ${apps} named "${wanted}"; choose from ${namesOf(all)}.`);
}

export function soleInstance<Kind extends ArrKind>(
  stack: StackContext,
  kinds: readonly Kind[],
  wanted?: string,
): Connected<Kind> {
  const [first, ...others] = instancesOf(stack, kinds, wanted);
  if (first && others.length === 0) return first;
  throw new PlayfitError("usage", `Name the instance: ${namesOf([first, ...others])}.`);
}

const namesOf = (instances: (ArrInstance | undefined)[]): string => instances.map((each) => each?.name).join(", ");
