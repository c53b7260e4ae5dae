import * as z from "zod";
import { messageSchema } from "../base/text/message-schema.ts";
import { pathSchema } from "./jobs.ts";
import { warningSchema } from "./plan.ts";
import { listOf, paging, type Route } from "./route.ts";

const originalSchema = z
  .object({
    id: z.string(),
    path: z.string().describe("Where an undo brings it back."),
    result: z.string().describe("The film that took its place."),
    keptAt: z.string().describe("Where it lies now."),
    bytes: z.number().describe("The room that it takes up."),
    edit: z.boolean().describe("The film was edited where it lies, and only the old bytes of its header are kept."),
    swappedAt: z.iso.datetime(),
    expiresAt: z.iso.datetime().nullable().describe("Null for one that has changed, which never expires."),
    changed: z.boolean().describe("Something wrote to it after it went to the trash."),
    undoable: z.boolean(),
    undoProblem: messageSchema.nullable().describe("Why an undo would fail now."),
    leaves: z.array(z.string()).describe("The files that an undo would leave beside it, such as an upgrade."),
  })
  .meta({ id: "Original" });

const trashSchema = listOf(originalSchema).extend({
  bytes: z.number().describe("Of every page together."),
  changed: z.number().describe("How many of them have changed."),
  unreachable: z.array(z.string()).describe("The folders whose trash cannot be read now, and is not counted."),
});

const trashQuerySchema = paging.extend({
  path: pathSchema.optional().describe("Only those of this folder, or of this film by its old or its new path."),
});

const emptyingSchema = z.strictObject({
  paths: z.array(pathSchema).optional().describe("Only the originals of these films and folders."),
  ids: z.array(z.string()).optional().describe("Only these originals."),
  includeChanged: z.boolean().default(false).describe("Also delete those that have changed in the trash."),
  apply: z.boolean().default(false).describe("Without it, nothing is deleted, and the reply says what would be."),
});

const emptiedItemSchema = originalSchema
  .pick({ id: true, path: true, bytes: true, expiresAt: true, changed: true })
  .extend({
    status: z.enum(["planned", "deleted", "kept"]),
    reason: messageSchema.nullable().describe("Why it is kept."),
  });

const emptiedSchema = listOf(emptiedItemSchema).extend({ bytes: z.number().describe("Of those that are not kept.") });

const undoneSchema = z.object({ restored: z.string(), warnings: z.array(warningSchema) });

export type OriginalJson = z.output<typeof originalSchema>;
export type TrashJson = z.output<typeof trashSchema>;
export type TrashQuery = z.output<typeof trashQuerySchema>;
export type Emptying = z.output<typeof emptyingSchema>;
export type Emptied = z.output<typeof emptiedSchema>;

export const TRASH_ROUTES = {
  trash: {
    method: "get",
    path: "/api/v1/trash",
    summary: "List Originals",
    description: "Those in the libraries, the newest first.",
    query: trashQuerySchema,
    reply: trashSchema,
  },
  emptyTrash: {
    method: "post",
    path: "/api/v1/trash/empty",
    summary: "Empty Trash",
    description: "It deletes originals for good. Without paths or ids, it takes all of those in the libraries.",
    body: emptyingSchema,
    reply: emptiedSchema,
    isLarge: true,
  },
  undoOriginal: {
    method: "post",
    path: "/api/v1/trash/{id}/undo",
    summary: "Bring Original Back",
    description: "Its job, if the agent did it, becomes undone, and the services that heard of it are told.",
    reply: undoneSchema,
    errors: [404, 409],
  },
} as const satisfies Record<string, Route>;
