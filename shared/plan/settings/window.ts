/** Minutes after local midnight. Without an end, the window is one release a day of all that has gathered. */
export type DailyWindow = { start: number; end?: number };

export function parseWindow(text: string): DailyWindow {
  const times = text.split(/\s*[-–]\s*/).map((time) => /^([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)$/.exec(time));
  const [start, end] = times.map((time) => (Number(time?.[1]) * 60 + Number(time?.[2])) % 1440);
  if (start !== undefined && start !== end && times.length <= 2 && !times.includes(null)) return { start, end };
  throw new Error(`"${text}" is not a daily window. Write it like 01:00-06:00, or 02:00 for one batch a day.`);
}

/** The next time after `moment` that the local clock shows `minutes`. */
function nextAt(minutes: number, moment: number): number {
  const day = new Date(moment);
  const on = (days: number): number => +new Date(day.getFullYear(), day.getMonth(), day.getDate() + days, 0, minutes);
  return on(0) > moment ? on(0) : on(1);
}

/** When a job may start. That is `now` or earlier if it may start now. */
export function opensAt({ start, end }: DailyWindow, queuedAt: number, now: number): number {
  if (end === undefined) return nextAt(start, queuedAt);
  return nextAt(end, now) < nextAt(start, now) ? now : nextAt(start, now);
}
