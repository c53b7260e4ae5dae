import type { Watch } from "../../../shared/stack/versions/title-facts.ts";

/** What a choice of titles has to know. Tags and viewers are in lower case, and no viewers means all. */
export type Questions = {
  tags: readonly string[];
  needsDates: boolean;
  needsWatches: boolean;
  viewers: readonly string[];
};

/** One service's answers, with its paths as it spells them. */
export type Reading = {
  /** Those of the tags that it knows, each with the files and the titles' folders that have it. */
  tags: Map<string, string[]>;
  added: [path: string, at: number][];
  /** All its users. */
  viewers: string[];
  watches: Watch[];
};

export const emptyReading = (): Reading => ({ tags: new Map(), added: [], viewers: [], watches: [] });

export const PAGE_SIZE = 2000;

export const isAsked = ({ viewers }: Questions, viewer: string): boolean =>
  viewers.length === 0 || viewers.includes(viewer);

export function dated(path?: string | null, date?: string): Reading["added"] {
  const at = Date.parse(date ?? "");
  return path && at > 0 ? [[path, at]] : [];
}
