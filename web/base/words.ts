import { formatBytes, formatDuration } from "../../shared/base/text/units.ts";
export const formatNumber = (count: number): string => count.toLocaleString("en");

export const counted = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const sentence = (text: string): string => capitalised(text).replace(/\.?$/, ".");

export const formatTime = (time: string | number): string =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** Facts in a row, without those that are absent. */
export const dotted = (...facts: unknown[]): string => facts.filter(Boolean).join(" · ");

export const sizeAndLength = (bytes: number, seconds?: number): string =>
  dotted(formatBytes(bytes), seconds && formatDuration(seconds));
