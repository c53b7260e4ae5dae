import * as z from "zod";
import { ENGINE_NAMES } from "../media/ocr/engines/engine.ts";

/** From the agent: lines to read. A pixel is a byte, from 0 for no ink to 255. */
export const ocrRequestSchema = z.object({
  id: z.number(),
  spec: z.object({ name: z.enum(ENGINE_NAMES), model: z.string() }),
  images: z.array(z.object({ width: z.number(), height: z.number(), size: z.number(), data: z.base64() })),
});

const words = z.array(z.object({ text: z.string().max(1000), confidence: z.number() }));

/** From the tab: first what it offers, then an answer to each request. */
export const ocrTabMessageSchema = z.union([
  z.object({ offer: z.object({ gpu: z.boolean(), models: z.array(z.string()) }) }),
  z.object({ id: z.number(), answer: z.union([z.array(words), z.string()]) }),
]);

export type OcrRequest = z.output<typeof ocrRequestSchema>;
export type OcrTabMessage = z.output<typeof ocrTabMessageSchema>;
export type LendingOffer = Extract<OcrTabMessage, { offer: unknown }>["offer"];
