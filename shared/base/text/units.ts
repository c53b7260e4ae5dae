export const DAY_MS = 86_400_000;

const trimmed = (value: number, digits: number): string => String(Number(value.toFixed(digits)));

export function formatBitrate(bitsPerSecond: number): string {
  if (bitsPerSecond >= 1e6) return `${trimmed(bitsPerSecond / 1e6, 1)} Mb/s`;
  return `${Math.round(bitsPerSecond / 1e3)} kb/s`;
}

export function formatBytes(bytes: number): string {
  if (bytes >= 1e9) return `${trimmed(bytes / 1e9, 1)} GB`;
  if (bytes >= 1e6) return `${trimmed(bytes / 1e6, 1)} MB`;
  return `${Math.ceil(bytes / 1e3)} kB`;
}

export function formatFrameRate(framesPerSecond: number): string {
  return `${trimmed(framesPerSecond, 2)} fps`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 59.5) return `${trimmed(seconds, seconds < 10 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** A place in a film, as a player shows it. */
export function formatPosition(seconds: number): string {
  const whole = Math.max(Math.floor(seconds), 0);
  const two = (value: number): string => String(Math.floor(value) % 60).padStart(2, "0");
  const minutes = whole < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${two(whole / 60)}`;
  return `${minutes}:${two(whole)}`;
}

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
