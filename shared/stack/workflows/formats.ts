import type { Scalar, SyncedApp } from "../sync/model.ts";
import type { StoredCondition } from "../sync/state.ts";
import { letters } from "../sync/wanted/draft.ts";
import { finds } from "./patterns.ts";
import type { ReleaseName } from "./release-name.ts";

/** Nothing where a name cannot tell, as of a size or a language. */
type Truth = boolean | undefined;

// Each list is in the order of the Arr's numbers. A sync file may give the name in place of the number.
const SOURCES: Record<SyncedApp, string[]> = {
  sonarr: ["unknown", "television", "televisionraw", "web", "webrip", "dvd", "bluray", "blurayraw"],
  radarr: ["unknown", "cam", "telesync", "telecine", "workprint", "dvd", "tv", "webdl", "webrip", "bluray"],
};
const MODIFIERS = ["none", "regional", "screener", "rawhd", "brdisk", "remux"];
const RELEASE_TYPES = ["unknown", "singleepisode", "multiepisode", "seasonpack"];

const chosen = (names: string[], value: Scalar): string => names[Number(value)] ?? letters(String(value));

function sourceOf({ source, isRemux }: ReleaseName, app: SyncedApp): string {
  if (!source) return "unknown";
  if (app === "radarr") return source;
  if (source === "bluray" && isRemux) return "blurayraw";
  return source === "tv" ? "television" : source === "webdl" ? "web" : source;
}

function holds({ implementation, fields }: StoredCondition, name: ReleaseName, app: SyncedApp): Truth {
  const { value = "", min, max } = fields;
  const found = (text?: string): Truth => text !== undefined && finds(String(value), text);
  switch (letters(implementation).replace(/specification$/, "")) {
    case "releasetitle":
      // Radarr hides the film's own name from the patterns.
      return found(app === "radarr" && name.year ? `A.Movie.${name.tail}` : name.title);
    case "releasegroup":
      return found(name.group);
    case "edition":
      return found(name.edition);
    case "source":
      return chosen(SOURCES[app], value) === sourceOf(name, app);
    case "resolution":
      return name.resolution ? Number(String(value).replace(/\D/g, "")) === name.resolution : undefined;
    case "qualitymodifier":
      return chosen(MODIFIERS, value) === (name.isRemux ? "remux" : "none");
    case "releasetype":
      return name.episodes && chosen(RELEASE_TYPES, value).startsWith(name.episodes);
    case "year":
      return name.year ? name.year >= Number(min) && name.year <= Number(max) : undefined;
    default:
      return undefined;
  }
}

const all = (truths: Truth[]): Truth =>
  truths.includes(false) ? false : truths.includes(undefined) ? undefined : true;
const any = (truths: Truth[]): Truth => (truths.includes(true) ? true : truths.includes(undefined) ? undefined : false);

/** Of each kind of condition, one must pass and none that is required may fail. */
export function matchesFormat(conditions: readonly StoredCondition[], name: ReleaseName, app: SyncedApp): Truth {
  const tried = conditions.map((condition) => {
    const truth = holds(condition, name, app);
    return { ...condition, passes: truth === undefined ? undefined : truth !== condition.negate };
  });
  const kinds = [...new Set(conditions.map(({ implementation }) => implementation))];
  const ofKind = (kind: string): Truth[] =>
    tried.filter((each) => each.implementation === kind).map((each) => each.passes);
  return all([
    kinds.length > 0,
    ...kinds.map((kind) => any(ofKind(kind))),
    ...tried.filter(({ required }) => required).map(({ passes }) => passes),
  ]);
}
