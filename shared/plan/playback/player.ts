import * as z from "zod";
import { MEDIA_SERVER_KINDS } from "../settings/services.ts";
import { playerNamesSchema } from "./play.ts";

export const playerSchema = playerNamesSchema.extend({
  server: z.string(),
  serverKind: z.enum(MEDIA_SERVER_KINDS),
  lastSeen: z.iso.datetime().nullable(),
  device: z.string().nullable().describe("The catalogue's model and app, such as roku_ultra@plex."),
  matchedBy: z
    .enum(["user", "model", "guess"])
    .nullable()
    .describe("With `guess` its names tell only the family, and the weakest model of that stands for it."),
});

export type Player = z.output<typeof playerSchema> & {
  /** The Jellyfin device profile that the client gave its server. */
  profile?: unknown;
};

/** What real playback has shown of one limit of one player. */
export const learnedLimitSchema = z
  .object({
    id: z.string(),
    player: z.string(),
    effect: z.enum(["lift", "limit"]).describe("It plays more than playfit thought, or less."),
    state: z.enum(["applied", "proposed", "undone"]).describe("What is undone stays so, whatever is played later."),
    message: z.string().describe("Such as: Plays 10-bit HEVC."),
    evidence: z.array(z.object({ play: z.string(), at: z.iso.datetime(), path: z.string(), message: z.string() })),
  })
  .meta({ id: "LearnedLimit" });

export type LearnedLimitJson = z.output<typeof learnedLimitSchema>;
