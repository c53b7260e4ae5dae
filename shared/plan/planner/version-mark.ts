import type { MediaInfo } from "../../media/info/media-info.ts";
import { leftAlone } from "./left-alone.ts";
import { isWork, type Plan, type PlanRequest } from "./plan.ts";

// A version has a keyword, by which it is still known once someone has moved it away from its record.

const MARK = "playfit-version";

export const hasVersionMark = ({ keywords }: MediaInfo): boolean => keywords?.includes(MARK) === true;

export const leftAsVersion = (planned: Plan): Plan =>
  leftAlone(planned, { code: "version", message: "It is a version that playfit made of another film" });

/** Marks a version, and keeps one from being replaced as if it were an original. */
export function withVersionMark(planned: Plan, { lean, inPlace }: PlanRequest): Plan {
  const { action, source, result } = planned;
  if (!isWork(action)) return planned;
  if (hasVersionMark(source)) return inPlace ? leftAsVersion(planned) : planned;
  const keywords = [result.keywords, MARK].filter(Boolean).join(", ");
  return lean ? { ...planned, result: { ...result, keywords } } : planned;
}
