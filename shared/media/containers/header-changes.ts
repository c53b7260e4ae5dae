import type { TrackFlags } from "../info/media-info.ts";

// What is asked of a header, in words that suit any container. What is absent stays as it is, and "" clears a text.

/** `language` is a tag such as `de` or `pt-BR`. */
export type TrackChanges = { language?: string; title?: string; flags?: Partial<TrackFlags> };

export type HeaderChanges = {
  title?: string;
  comment?: string;
  keywords?: string;
  /** By the source's stream index. */
  tracks: ReadonlyMap<number, TrackChanges>;
};

export const FILE_TEXTS = ["title", "comment", "keywords"] as const;
