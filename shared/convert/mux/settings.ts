import * as z from "zod";
import { messageOf, PlayfitError } from "../../base/errors.ts";

// The saved form of a mux. Users keep these files: add fields, and change none.

const text = z.string().regex(/^[^\0]*$/, "It holds a zero byte");
const path = text.min(1);
const trackId = z.string().regex(/^\d+:\d+$/, 'A track is named like "0:1"');

const trackSchema = z
  .strictObject({
    enabled: z.boolean(),
    language: text,
    name: text,
    default: z.boolean(),
    forced: z.boolean(),
    delay: z.number().describe("In milliseconds."),
    aspect: text,
    charset: text,
  })
  .partial();

export const chapterSchema = z.strictObject({ start: z.number().min(0).describe("In seconds."), title: text });

const attachmentSchema = z.strictObject({
  path,
  mimeType: text.optional(),
  description: text.optional(),
  firstOnly: z.boolean().optional().describe("Of a split, only the first part gets it."),
});

export const muxSettingsSchema = z
  .strictObject({
    version: z.literal(1, "They are from a later playfit, or not from playfit"),
    output: text.default(""),
    inputs: z.array(path).default([]),
    tracks: z.record(trackId, trackSchema).default({}).describe('By "input:stream", both counted from 0.'),
    order: z.array(trackId).default([]).describe("These tracks come first."),
    title: text.optional().describe("Left out, the film's own stays."),
    chapters: z.array(chapterSchema).optional().describe("Left out, those of the first input that has any stay."),
    attachments: z.array(attachmentSchema).default([]),
    split: text.optional().describe('A size such as "700M", or a time such as "01:20:00" or "1800s".'),
    link: z.boolean().optional(),
    previousUid: text.optional(),
    nextUid: text.optional(),
  })
  .meta({ id: "MuxSettings" });

export type MuxSettings = z.output<typeof muxSettingsSchema>;
export type TrackOptions = z.output<typeof trackSchema>;
export type Chapter = z.output<typeof chapterSchema>;
export type NewAttachment = z.output<typeof attachmentSchema>;

export const emptyMuxSettings = (): MuxSettings => muxSettingsSchema.parse({ version: 1 });

export const muxSettingsText = (settings: MuxSettings): string => `${JSON.stringify(settings, null, 2)}\n`;

export function parseMuxSettings(json: string, name: string): MuxSettings {
  try {
    return muxSettingsSchema.parse(JSON.parse(json));
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    const cause = issue ? [issue.path.join("."), issue.message].filter(Boolean).join(": ") : messageOf(error);
    throw new PlayfitError("usage", `"${name}" holds no usable mux settings (${cause}); correct it, or save it anew.`);
  }
}

export function withTrack(settings: MuxSettings, id: string, options: TrackOptions): MuxSettings {
  return { ...settings, tracks: { ...settings.tracks, [id]: { ...settings.tracks[id], ...options } } };
}

export function withPaths(settings: MuxSettings, change: (path: string) => string): MuxSettings {
  return {
    ...settings,
    output: settings.output && change(settings.output),
    inputs: settings.inputs.map(change),
    attachments: settings.attachments.map((attachment) => ({ ...attachment, path: change(attachment.path) })),
  };
}

/** The tracks of later inputs keep their options under their new numbers. */
export function withoutInput(settings: MuxSettings, gone: number): MuxSettings {
  const renumbered = (id: string): string[] => {
    const [input = 0, stream] = id.split(":").map(Number);
    return input === gone ? [] : [`${input - Number(input > gone)}:${stream}`];
  };
  const tracks = Object.entries(settings.tracks).flatMap(([id, options]) => renumbered(id).map((to) => [to, options]));
  return {
    ...settings,
    inputs: settings.inputs.toSpliced(gone, 1),
    tracks: Object.fromEntries(tracks),
    order: settings.order.flatMap(renumbered),
  };
}
