import type { Tags } from "../info/ffprobe-json.ts";

/** Tags as ffmpeg keeps them: one value for a name in any case. Their order shows in a plan's warnings. */
export class TagList {
  private readonly entries: { key: string; name: string; value: string }[] = [];

  /** Without a value, the name is removed. */
  set(name: string, value: string | undefined): void {
    const key = name.toLowerCase();
    const at = this.entries.findIndex((entry) => entry.key === key);
    const last = at < 0 ? undefined : this.entries.pop();
    if (last && at < this.entries.length) this.entries[at] = last;
    if (value !== undefined) this.entries.push({ key, name, value });
  }

  get size(): number {
    return this.entries.length;
  }

  get tags(): Tags {
    return Object.fromEntries(this.entries.map(({ name, value }) => [name, value]));
  }
}

export const MOST_TAGS = 500;

/** ffmpeg's texts end at the first zero, and keep a byte order mark. */
export const textOf = (bytes: Uint8Array): string => UTF8.decode(bytes).split("\0")[0] ?? "";

const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });
