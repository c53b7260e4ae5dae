import { DAY_MS } from "../../base/text/units.ts";
import type { Value } from "../sync/documents/value.ts";

const MINUTE_MS = 60_000;
const YEAR_MS = 365.25 * DAY_MS;

const UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, MINUTE_MS],
  [/^(h|hrs?|hours?)$/, 60 * MINUTE_MS],
  [/^(d|days?)$/, DAY_MS],
  [/^(w|wks?|weeks?)$/, 7 * DAY_MS],
  [/^(mo|months?)$/, YEAR_MS / 12],
  [/^(y|yrs?|years?)$/, YEAR_MS],
];

const PART = /(\d+(?:\.\d+)?) *([a-z]+) */gy;

/** In ms. */
export function readDuration(value: Value): number | undefined {
  const text = value.text()?.trim();
  if (text === undefined) return undefined;
  const parts = [...text.matchAll(PART)];
  const total = parts.reduce(
    (sum, [, count, unit = ""]) => sum + Number(count) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN),
    0,
  );
  if (total > 0 && parts.map(([whole]) => whole).join("") === text) return total;
  return value.problem(`${value.shown} is not a length of time. Write it like 45min, 30d, 2w, 6mo or 1y.`);
}

/** Roombarr takes "6m" for six minutes, which makes nearly every film old enough to delete. */
export function readAge(value: Value): number | undefined {
  const count = /(?<![\d.])([\d.]+) *m(?![a-z])/i.exec(value.text() ?? "")?.[1];
  if (!count) return readDuration(value);
  return value.problem(
    `${value.shown} could mean minutes or months. Write "${count}mo" for months, or "${count}min" for minutes.`,
  );
}
