import * as z from "zod";
import { learnedLimitSchema, playerSchema } from "../plan/playback/player.ts";
import { pathSchema } from "./jobs.ts";
import { listOf, paging, type Route } from "./route.ts";

const playerViewSchema = playerSchema
  .extend({
    deviceName: z.string().nullable(),
    choice: z
      .string()
      .nullable()
      .describe("What stands for it in a list of devices. Null while nothing is known of it."),
    limits: z.string().nullable().describe("Only the page of the same version reads this text."),
    hasProfile: z.boolean().describe("Its limits are those that the client told its server."),
    plays: z.number(),
  })
  .meta({ id: "Player" });

export type PlayerJson = z.output<typeof playerViewSchema>;

export const PLAYER_ROUTES = {
  players: {
    method: "get",
    path: "/api/v1/players",
    summary: "List Players",
    description: "Those that the media servers have seen, the latest first.",
    query: paging,
    reply: listOf(playerViewSchema),
  },
  findPlayers: {
    method: "post",
    path: "/api/v1/players/refresh",
    summary: "Ask For Players",
    description: "Asks the media servers now. One that does not answer is passed over.",
    reply: listOf(playerViewSchema),
  },
  changePlayer: {
    method: "patch",
    path: "/api/v1/players/{id}",
    summary: "Change A Player's Model",
    body: z.object({ device: z.string().max(200).nullable().describe("Null goes back to playfit's own match.") }),
    reply: playerViewSchema,
    errors: [404],
  },
} as const satisfies Record<string, Route>;

const onLimit = { method: "post", reply: learnedLimitSchema, errors: [404] } as const;

export const LEARNED_LIMIT_ROUTES = {
  learnedLimits: {
    method: "get",
    path: "/api/v1/learned-limits",
    summary: "List Learned Limits",
    query: paging.extend({ player: z.string().max(200).optional() }),
    reply: listOf(learnedLimitSchema),
  },
  applyLearnedLimit: { ...onLimit, path: "/api/v1/learned-limits/{id}/apply", summary: "Apply Learned Limit" },
  undoLearnedLimit: { ...onLimit, path: "/api/v1/learned-limits/{id}/undo", summary: "Undo Learned Limit" },
} as const satisfies Record<string, Route>;

const testClipsSchema = z.object({
  folder: z.string(),
  clips: z.array(z.object({ path: z.string(), tests: z.string().describe("The limit, in words.") })),
  untested: z.array(z.object({ tests: z.string(), reason: z.string() })).describe("What no clip could be made for."),
});

export type TestClips = z.output<typeof testClipsSchema>;

export const TEST_CLIP_ROUTES = {
  writeTestClips: {
    method: "post",
    path: "/api/v1/test-clips",
    summary: "Write Test Clips",
    description: "One for each limit of the device that is in doubt, in a new folder of a library.",
    body: z.object({
      device: z.string().max(200).describe("One model, or a player's `choice`."),
      library: pathSchema.optional().describe("A library's folder; by default the first."),
    }),
    reply: testClipsSchema,
  },
} as const satisfies Record<string, Route>;
