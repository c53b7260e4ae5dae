import * as z from "zod";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { type Message, msg } from "../../../shared/base/text/message.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import type { TitleChoice } from "../../../shared/plan/settings/versions.ts";
import { type Chosen, chooseTitles, type Entry, isSelective } from "../../../shared/stack/versions/choose.ts";
import { titleFacts, titleKey } from "../../../shared/stack/versions/title-facts.ts";
import { exists } from "../../base/files/durable.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import type { Database } from "../../base/storage/database.ts";
import { BACKGROUND } from "../services/request.ts";
import { type Gathered, gather, type Household } from "./gather.ts";

export type Candidate = {
  path: string;
  /** In ms. It stands for the date added where no service knows the film. */
  modified: number;
  /** 0 where the original plays. */
  predictedBytes: number;
  /** Of the version's file that is on disk now. 0 for a link. */
  madeBytes?: number;
  /** Someone asked for it by name, or a play did. */
  isAsked?: boolean;
};

/** With `unknown`, nothing may be removed. */
export type Choice = ({ status: "known" } & Chosen) | ({ status: "unknown" } & Message);

/** What would be forgotten when a version's file is removed, and then have it made again. */
const memorySchema = z.object({
  /** The size that a version came to, beside the one that was predicted. */
  sizes: z.array(z.object({ path: z.string(), predicted: z.number(), made: z.number() })),
  /** A media server drops a file's watched state with the file. */
  watches: z.array(
    z.object({
      viewer: z.string(),
      path: z.string(),
      file: z.string(),
      isFinished: z.boolean(),
      isEpisode: z.boolean(),
      at: z.number().optional(),
    }),
  ),
});

type Memory = z.output<typeof memorySchema>;

/** Answers are kept for this many times as long as they took, so that a large server is left in peace. */
const KEPT_TIMES = 20;
const LONGEST_KEPT_MS = 15 * 60_000;
/** The services need this long to learn a film's new name, and until then say nothing of it. */
const RENAMED_KEPT_MS = 3_600_000;

/** Decides which titles a version is for, from what Sonarr, Radarr and the media servers know. */
export class TitleChooser {
  private readonly answers = new WeakMap<Household, Map<string, { until: number; gathered: Gathered }>>();
  /** For each version, the films of the last choice, with the time until which each is kept whatever is said. */
  private readonly lastFilms = new Map<string, Map<string, number>>();

  constructor(private readonly db: Database) {}

  /** `candidates` are the films of all the version's libraries, since its budget is for them together. */
  async choose(
    household: Household,
    { name, choice }: { name: string; choice: TitleChoice },
    candidates: readonly Candidate[],
    signal?: AbortSignal,
  ): Promise<Choice> {
    const key = `version-choice:${name}`;
    const stored = this.db.meta(key);
    const memory = memorySchema.safeParse(JSON.parse(stored ?? "{}")).data ?? { sizes: [], watches: [] };
    const entries = entriesOf(this.withRenamedKept(name, candidates), memory);
    let chosen = isSelective(choice) ? undefined : chooseTitles(entries, choice, Date.now());
    // While all fit, no service has a say.
    if (!chosen || chosen.leftOut.size > 0) {
      const gathered = await this.ask(household, choice, signal).catch((error: unknown) => {
        if (error instanceof PlayfitError && !signal?.aborted) return error;
        throw error;
      });
      if (gathered instanceof PlayfitError)
        return { status: "unknown", ...msg`Its titles cannot be chosen. ${gathered}` };
      memory.watches = await watchesOfVersions(gathered, memory, candidates);
      const evidence = { ...gathered, watches: [...gathered.watches, ...memory.watches] };
      const facts = titleFacts(
        candidates,
        evidence,
        { ...choice, viewers: choice.viewers.map(foldedName) },
        Date.now(),
      );
      const known = entries.map((entry, at) => ({ ...entry, ...facts[at] }));
      chosen = chooseTitles(known, choice, Date.now());
    }
    memory.sizes = sizesToKeep(candidates, memory, chosen);
    const text = memory.sizes.length + memory.watches.length > 0 ? JSON.stringify(memory) : undefined;
    if (text !== stored) this.db.setMeta(key, text);
    return { status: "known", ...chosen };
  }

  /** A film that was not there last time and has its version already has been renamed. */
  private withRenamedKept(name: string, candidates: readonly Candidate[]): Candidate[] {
    const [last, now] = [this.lastFilms.get(name), Date.now()];
    const keptUntil = ({ path, madeBytes }: Candidate): number =>
      last?.get(path) ?? (last && madeBytes !== undefined ? now + RENAMED_KEPT_MS : 0);
    this.lastFilms.set(name, new Map(candidates.map((each) => [each.path, keptUntil(each)])));
    return candidates.map((each) => (keptUntil(each) > now ? { ...each, isAsked: true } : each));
  }

  private async ask(household: Household, choice: TitleChoice, signal?: AbortSignal): Promise<Gathered> {
    const mustHaveWatches = choice.unwatched || choice.nextEpisodes !== undefined;
    const hasBudget = choice.maxSize !== undefined;
    const questions = {
      tags: choice.tags.map(foldedName),
      viewers: choice.viewers.map(foldedName),
      needsDates: hasBudget || choice.addedDays !== undefined,
      needsWatches: hasBudget || mustHaveWatches,
      mustHaveWatches,
    };
    const answers = remembered(this.answers, household, () => new Map());
    const [key, asked] = [JSON.stringify(questions), Date.now()];
    const old = answers.get(key);
    if (old && old.until > asked) return old.gathered;
    const gathered = await gather(household, questions, { ...BACKGROUND, signal });
    answers.set(key, { gathered, until: asked + Math.min((Date.now() - asked) * KEPT_TIMES, LONGEST_KEPT_MS) });
    return gathered;
  }
}

function entriesOf(candidates: readonly Candidate[], { sizes }: Memory): Entry[] {
  const earlier = new Map(sizes.map((size) => [size.path, size]));
  return candidates.map(({ path, modified, predictedBytes, madeBytes, isAsked }) => {
    const size = earlier.get(path);
    const expected = size?.predicted === predictedBytes ? size.made : predictedBytes;
    const bytes = predictedBytes === 0 ? 0 : madeBytes || expected;
    return { path, addedAt: modified, bytes, isMade: madeBytes !== undefined, isAsked };
  });
}

function sizesToKeep(candidates: readonly Candidate[], { sizes }: Memory, { leftOut }: Chosen): Memory["sizes"] {
  const earlier = new Map(sizes.map((size) => [size.path, size]));
  return candidates.flatMap(({ path, predictedBytes: predicted, madeBytes: made }) => {
    if (!made) return earlier.get(path) ?? [];
    return leftOut.has(path) ? { path, predicted, made } : [];
  });
}

/** While a version's file is there the server has the last word on it, so that marking it as unwatched counts. */
async function watchesOfVersions(
  { watches }: Gathered,
  memory: Memory,
  candidates: readonly Candidate[],
): Promise<Memory["watches"]> {
  const kept = watches.flatMap(({ file, ...watch }) => (file ? { ...watch, file } : []));
  const listed = new Set(kept.map(({ viewer, file }) => `${viewer}\0${file}`));
  for (const watch of memory.watches) {
    const isGone = !listed.has(`${watch.viewer}\0${watch.file}`) && !(await exists(watch.file).catch(() => false));
    if (isGone) kept.push(watch);
  }
  const titles = new Set(kept.length > 0 ? candidates.map(({ path }) => titleKey(path)) : []);
  return kept.filter(({ path }) => titles.has(titleKey(path)));
}
