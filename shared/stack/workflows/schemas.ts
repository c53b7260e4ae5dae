import * as z from "zod";
import { ARR_KINDS, MEDIA_SERVER_KINDS } from "../../plan/settings/services.ts";
import { JANITOR_ACTIONS, LONGEST_PAUSE, MOST_PER_RUN, TROUBLES } from "../../plan/settings/workflows.ts";

const words = z.string().trim().min(1).max(500);
const id = z.number().int().positive();
const instance = words.optional().describe("Only this instance, or those of this app.");
const apply = z.boolean().optional().describe("Do it. Otherwise nothing is changed.");
const only = z.array(z.string()).optional().describe("Keys from a preview. Nothing else is touched.");
const limit = z.number().int().min(1).max(MOST_PER_RUN).optional();
const failures = z
  .array(z.object({ instance: z.string(), error: z.string() }))
  .describe("The instances that could not be read, or that stopped answering.");
const outcome = {
  summary: z.string(),
  ok: z.boolean().describe("False if anything failed."),
  notes: z.array(z.string()),
  failures,
};

export const janitorRequestSchema = z.strictObject({
  instance,
  policy: words
    .optional()
    .describe("conservative, default, aggressive, ratio-preserving, or the user's own. The default is janitor_policy."),
  protectedTrackers: z.array(words).optional().describe("Protected as well as those in the settings."),
  limit: limit.describe("A lower cap than janitor_limit."),
  apply,
  only,
});

const findingSchema = z.object({
  key: z.string().describe("Stands for this action on this download."),
  instance: z.string(),
  title: z.string(),
  indexer: z.string().optional(),
  items: z.number().describe("How many rows of the queue it has: one for each episode of a pack."),
  bytes: z.number(),
  trouble: z.enum(TROUBLES),
  reason: z.string(),
  action: z.enum(JANITOR_ACTIONS).describe("Only remove deletes the download and its data from the client."),
  blocklist: z.boolean(),
  search: z.boolean().describe("The Arr may look for another release."),
  spared: z.string().optional().describe("Why less is done than the rule says."),
  status: z.enum(["planned", "reported", "waiting", "over-limit", "done", "gone", "failed", "skipped"]),
  error: z.string().optional(),
});

export const janitorReportSchema = z
  .object({
    policy: z.string(),
    policies: z.array(z.string()).describe("All that there are."),
    downloads: z.number().describe("How many were looked at."),
    findings: z.array(findingSchema),
    ...outcome,
  })
  .meta({ id: "JanitorReport" });

export const backfillRequestSchema = z.strictObject({
  instance,
  upgrades: z.boolean().optional().describe("Search for items below their cutoff, not for missing ones."),
  limit: limit.describe("A lower cap than backfill_limit."),
  pause: z.number().min(0).max(LONGEST_PAUSE).optional().describe("More seconds between searches than backfill_pause."),
  apply,
  only,
});

const searchSchema = z.object({
  key: z.string(),
  instance: z.string(),
  name: z.string(),
  items: z.number().describe("Several episodes of one season take one search."),
  lastSearched: z.string().optional(),
  status: z.enum(["planned", "done", "failed", "skipped"]),
  error: z.string().optional(),
});

export const backfillReportSchema = z
  .object({
    state: z.enum(["estimate", "running", "finished", "stopped"]),
    time: z.string().describe("When it last moved on."),
    estimate: z.object({
      wanted: z.number().describe("Films and episodes that are monitored, and missing or below their cutoff."),
      downloading: z.number(),
      unreleased: z.number(),
      resting: z.number().describe("Those that were searched for lately."),
      later: z.number().describe("Those that are left for later runs."),
      queries: z.number().describe("The least that the indexers will be asked."),
      pause: z.number(),
      seconds: z.number().describe("The least that the run takes."),
    }),
    searches: z.array(searchSchema),
    ...outcome,
  })
  .meta({ id: "BackfillReport" });

export const explainRequestSchema = z.strictObject({
  title: words.optional().describe("A release's name. Give one of title, item, movieId, episodeId and grab."),
  item: words.optional().describe('Ask the indexers for candidates of this: "Film (2020)" or "Series S01E02".'),
  movieId: id.optional().describe("The same, by Radarr's id."),
  episodeId: id.optional().describe("The same, by Sonarr's id."),
  grab: words.optional().describe('A past grab: its history id, its download id, part of its name, or "latest".'),
  instance,
  profile: words.optional().describe("With title: the quality profile. The default is the item's own, or else each."),
  offline: z.boolean().optional().describe("With title: score it against the sync file, and ask no service."),
  limit: limit.describe("The most candidates to explain, the best first. The default is 20."),
});

const scoredFormat = z.object({ name: z.string(), score: z.number() });

const explanationSchema = z.object({
  title: z.string(),
  instance: z.string().optional(),
  profile: z.string().optional(),
  quality: z.string().optional(),
  indexer: z.string().optional(),
  bytes: z.number().optional(),
  grade: z
    .enum(["ideal", "acceptable", "held", "rejected", "ungraded"])
    .describe("An ideal release reaches the profile's cutoffs. A held one is turned away only for now."),
  score: z.number(),
  scoredBy: z.enum(["arr", "playfit"]),
  formats: z.array(scoredFormat),
  undecided: z.array(scoredFormat).describe("Formats that a name alone cannot settle. They are not in the score."),
  reasons: z.array(z.string()),
  advice: z.array(z.string()),
  playback: z.object({
    verdict: z.enum(["direct", "new-sound", "new-picture", "unknown"]).describe("As far as the name tells."),
    reasons: z.array(z.string()),
  }),
});

export const explainReportSchema = z
  .object({ devices: z.array(z.string()), releases: z.array(explanationSchema), ...outcome })
  .meta({ id: "ExplainReport" });

export const healthRequestSchema = z.object({ instance: words.optional().describe("Only this service, or this app.") });

export const HEALTH_LEVELS = ["ok", "warning", "error", "down"] as const;

const serviceHealthSchema = z.object({
  name: z.string(),
  kind: z.enum([...ARR_KINDS, ...MEDIA_SERVER_KINDS, "playfit"]),
  label: z.string(),
  status: z.enum(HEALTH_LEVELS),
  version: z.string().optional(),
  facts: z.array(z.string()),
  problems: z.array(z.object({ level: z.enum(HEALTH_LEVELS), message: z.string() })),
});

export const healthReportSchema = z
  .object({ status: z.enum(HEALTH_LEVELS).describe("The worst of all."), services: z.array(serviceHealthSchema) })
  .meta({ id: "StackHealth" });

const SERIES_MONITORS = ["all", "future", "firstSeason", "latestSeason", "pilot", "none"] as const;
const SERIES_TYPES = ["standard", "daily", "anime"] as const;

export const addRequestSchema = z.strictObject({
  kind: z.enum(["film", "series"]),
  term: words.describe('A title, with or without its year, or an id: "tmdb:603", "tvdb:81189", "tt0133093".'),
  instance: words.optional().describe("Needed where there are several."),
  profile: words.optional().describe("The default is the quality profile that most titles have."),
  rootFolder: words.optional().describe("The default is the one that most titles are in."),
  monitor: z.enum(SERIES_MONITORS).optional().describe("The default is all. A film takes all or none."),
  seriesType: z.enum(SERIES_TYPES).optional().describe("The default is standard."),
  search: z.boolean().optional().describe("Search for it at once. The default is true."),
  apply,
});

const matchSchema = z.object({
  term: z.string().describe("Names exactly this one."),
  name: z.string(),
  overview: z.string().optional(),
  inLibrary: z.boolean(),
});

export const addReportSchema = z
  .object({
    status: z
      .enum(["planned", "added", "exists", "ambiguous", "needs-choice", "not-found"])
      .describe("With needs-choice, name a profile or a root folder."),
    summary: z.string(),
    instance: z.string(),
    matches: z.array(matchSchema).describe("The one that is meant, or those to choose from."),
    id: z.number().optional().describe("Its id in the Arr."),
    profile: z.string().optional(),
    rootFolder: z.string().optional(),
    profiles: z.array(z.string()),
    rootFolders: z.array(z.string()),
  })
  .meta({ id: "AddReport" });

export type InstanceFailure = z.output<typeof failures>[number];
export type JanitorRequest = z.output<typeof janitorRequestSchema>;
export type JanitorFinding = z.output<typeof findingSchema>;
export type JanitorReport = z.output<typeof janitorReportSchema>;
export type BackfillRequest = z.output<typeof backfillRequestSchema>;
export type BackfillSearch = z.output<typeof searchSchema>;
export type BackfillReport = z.output<typeof backfillReportSchema>;
export type ExplainRequest = z.output<typeof explainRequestSchema>;
export type Explanation = z.output<typeof explanationSchema>;
export type ExplainReport = z.output<typeof explainReportSchema>;
export type HealthRequest = z.output<typeof healthRequestSchema>;
export type ServiceHealth = z.output<typeof serviceHealthSchema>;
export type HealthReport = z.output<typeof healthReportSchema>;
export type AddRequest = z.output<typeof addRequestSchema>;
export type AddReport = z.output<typeof addReportSchema>;
