import * as z from "zod";
import type { StepCode } from "./message.ts";

/** Later versions add codes, so the document does not list them. */
export const openCode = <Code extends string>(): z.ZodType<Code> => z.string() as z.ZodType as z.ZodType<Code>;

const stepSchema = z
  .object({ code: openCode<StepCode>(), setting: z.string().optional(), value: z.string().optional() })
  .meta({ id: "Step" });

export const partsSchema = z
  .array(z.union([z.string(), stepSchema]))
  .optional()
  .describe("The same words in pieces, with each next step as data. Absent if they hold no step.");

export const messageSchema = z.object({ message: z.string(), parts: partsSchema });
