import { isEmptyObject } from "es-toolkit";
import { languageTag, parseLanguage } from "../../base/languages/language.ts";
import { FILE_TEXTS, type HeaderChanges, type TrackChanges } from "../../media/containers/header-changes.ts";
import { FLAG_NAMES, type Stream } from "../../media/info/media-info.ts";
import { embedded, type Plan } from "../../plan/planner/plan.ts";

/** What the source's header must say differently, of the file and of each track that is copied. */
export function headerChangesOf({
  source,
  result,
  streams,
}: Pick<Plan, "source" | "result" | "streams">): HeaderChanges {
  const texts = FILE_TEXTS.filter((key) => result[key] !== source[key]).map((key) => [key, result[key] ?? ""]);
  const tracks = embedded(streams)
    .filter(({ action }) => action === "copy")
    .map(({ source, output }) => [source.index, trackChanges(source, output)] as const)
    .filter(([, changes]) => !isEmptyObject(changes));
  return { ...Object.fromEntries(texts), tracks: new Map(tracks) };
}

/** How the language, the name and the flags of `to` differ from those of `from`. */
export function trackChanges(from: Stream, to: Stream): TrackChanges {
  const [was, language] = [tagOf(from), tagOf(to)];
  const isRenamed = to.title !== from.title;
  // The old name may be all that told the region.
  const needsLanguage = language !== was || (isRenamed && language.includes("-"));
  const flags = FLAG_NAMES.filter((flag) => to.flags[flag] !== from.flags[flag]).map((flag) => [flag, to.flags[flag]]);
  return {
    ...(needsLanguage && { language }),
    ...(isRenamed && { title: to.title ?? "" }),
    ...(flags.length > 0 && { flags: Object.fromEntries(flags) }),
  };
}

function tagOf({ language }: Stream): string {
  const parsed = parseLanguage(language);
  return parsed ? languageTag(parsed) : "";
}
