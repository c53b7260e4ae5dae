import { fromBase64, toBase64 } from "@exodus/bytes/base64.js";
import { mapValues } from "es-toolkit";
import * as z from "zod";
import type { Review } from "../media/ocr/review.ts";
import type { Picture } from "../media/subtitles/bitmap/picture.ts";
import type { Route } from "./route.ts";

const tokenSchema = z.object({
  text: z.string(),
  glyph: z.number().optional().describe("Tokens with the same number have the same shape."),
  startsWord: z.boolean(),
  italic: z.boolean(),
  confidence: z.number(),
});

const readingSchema = z.object({
  cues: z.array(
    z.object({
      start: z.number(),
      end: z.number(),
      forced: z.boolean(),
      top: z.boolean(),
      lines: z.array(z.array(tokenSchema)),
    }),
  ),
  language: z.string(),
  languageDetected: z.boolean(),
  readAs: z.string().optional(),
  engine: z.string(),
  unread: z.array(z.object({ start: z.number().optional(), why: z.string() })),
  glyphs: z.number(),
  recognisedGlyphs: z.number(),
});

const box = { width: z.number(), height: z.number() };

const pictureSchema = z.object({
  ...box,
  x: z.number(),
  y: z.number(),
  forced: z.boolean(),
  palette: z.base64(),
  pixels: z.object({
    ...box,
    cropX: z.number(),
    cropY: z.number(),
    format: z.enum(["pgs", "dvd", "indexed"]),
    data: z.base64(),
    fieldStarts: z.tuple([z.number(), z.number()]).optional(),
  }),
});

const number = z.string().regex(/^\d{1,7}$/);

const correctionsSchema = z.object({
  glyphs: z.record(number, z.string().max(20)).describe("By glyph number: its text in the whole track."),
  texts: z.record(number, z.string().max(2000)).describe("By cue number, from 0: its whole text."),
  accepted: z.array(z.number().int()).describe("The cues that were found right."),
});

const reviewSchema = z.object({
  reading: readingSchema,
  pictures: z.record(z.string(), z.array(pictureSchema)).describe("By cue number, for the doubtful cues."),
  corrections: correctionsSchema,
});

export const reviewSummarySchema = z.object({
  stream: z.number(),
  description: z.string(),
  cues: z.number(),
  doubtful: z.number().describe("How many have yet to be corrected or accepted."),
});

const rewriteSchema = z.object({
  rewritten: z.array(z.string()).describe("The subtitle files that have the new text."),
  job: z.string().nullable().describe("The job that rewrites the text inside the film."),
});

export type ReviewJson = z.output<typeof reviewSchema>;
export type ReviewSummary = z.output<typeof reviewSummarySchema>;
export type Rewrite = z.output<typeof rewriteSchema>;

type PicturesWith<Bytes> = Record<
  string,
  (Omit<Picture, "palette" | "pixels"> & {
    palette: Bytes;
    pixels: Omit<Picture["pixels"], "data"> & { data: Bytes };
  })[]
>;

function recoded<From, To>(pictures: PicturesWith<From>, recode: (bytes: From) => To): PicturesWith<To> {
  return mapValues(pictures, (shown) =>
    shown.map((each) => ({
      ...each,
      palette: recode(each.palette),
      pixels: { ...each.pixels, data: recode(each.pixels.data) },
    })),
  );
}

export const picturesJson = (pictures: Review["pictures"]): ReviewJson["pictures"] => recoded(pictures, toBase64);
export const picturesFromJson = (pictures: ReviewJson["pictures"]): Review["pictures"] => recoded(pictures, fromBase64);

const onReview = { path: "/api/v1/jobs/{id}/reviews/{stream}", errors: [404, 409] } as const;

export const REVIEW_ROUTES = {
  review: { ...onReview, method: "get", summary: "Get Reading", reply: reviewSchema, isLarge: true },
  correct: {
    ...onReview,
    method: "put",
    summary: "Correct Subtitles",
    description:
      "These replace any earlier corrections. A sidecar is rewritten at once, and text inside the film by a job.",
    body: correctionsSchema,
    reply: rewriteSchema,
  },
} as const satisfies Record<string, Route>;
