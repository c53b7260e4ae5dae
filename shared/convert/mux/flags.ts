import { PlayfitError } from "../../base/errors.ts";
import { flag as yesOrNo } from "../../plan/settings/values.ts";
import { chapterTime, parseChapter } from "./chapters.ts";
import { parseDelay, parseTrackId, wrong } from "./notation.ts";
import { type NewAttachment, type Recipe, type TrackOptions, withTrack } from "./recipe.ts";

// A recipe as a command line, in both directions.

type Effect = (recipe: Recipe, value: string) => Recipe;

const idsIn = (list: string): string[] => list.split(",").map(parseTrackId);

function ofTrack(example: string, read: (value: string) => TrackOptions, implied?: string): Effect {
  return (recipe, typed) => {
    const [, id = "", value = implied] = /^([^=]*)(?:=(.*))?$/s.exec(typed) ?? [];
    if (value === undefined) wrong(typed, "a track and a value", `0:1=${example}`);
    return withTrack(recipe, parseTrackId(id), read(value));
  };
}

function ofLastAttachment(read: (value: string) => Partial<NewAttachment>): Effect {
  return (recipe, value) => {
    const last = recipe.attachments.at(-1);
    if (!last) throw new PlayfitError("usage", "It describes an attachment; put it after an --attach.");
    return { ...recipe, attachments: recipe.attachments.with(-1, { ...last, ...read(value) }) };
  };
}

const isYes = (value: string): boolean => yesOrNo.safeParse(value).data ?? wrong(value, "yes or no", "0:1=no");

const EFFECTS = {
  output: (recipe, output) => ({ ...recipe, output }),
  drop: (recipe, list) => idsIn(list).reduce((changed, id) => withTrack(changed, id, { enabled: false }), recipe),
  order: (recipe, list) => ({ ...recipe, order: idsIn(list) }),
  language: ofTrack("de", (language) => ({ language })),
  name: ofTrack("Commentary", (name) => ({ name })),
  default: ofTrack("no", (value) => ({ default: isYes(value) }), "yes"),
  forced: ofTrack("no", (value) => ({ forced: isYes(value) }), "yes"),
  delay: ofTrack("250", (value) => ({ delay: parseDelay(value) })),
  aspect: ofTrack("16:9", (aspect) => ({ aspect })),
  charset: ofTrack("windows-1251", (charset) => ({ charset })),
  title: (recipe, title) => ({ ...recipe, title }),
  chapter: (recipe, typed) => ({ ...recipe, chapters: [...(recipe.chapters ?? []), parseChapter(typed)] }),
  "no-chapters": (recipe) => ({ ...recipe, chapters: [] }),
  attach: (recipe, path) => ({ ...recipe, attachments: [...recipe.attachments, { path }] }),
  "mime-type": ofLastAttachment((mimeType) => ({ mimeType })),
  description: ofLastAttachment((description) => ({ description })),
  "first-part-only": ofLastAttachment(() => ({ firstOnly: true })),
  split: (recipe, split) => ({ ...recipe, split }),
  link: (recipe) => ({ ...recipe, link: true }),
  "no-link": (recipe) => ({ ...recipe, link: false }),
  "previous-uid": (recipe, previousUid) => ({ ...recipe, previousUid }),
  "next-uid": (recipe, nextUid) => ({ ...recipe, nextUid }),
} satisfies Record<string, Effect>;

export type MuxFlag = keyof typeof EFFECTS;

export function withFlag(recipe: Recipe, name: MuxFlag, value = ""): Recipe {
  try {
    return EFFECTS[name](recipe, value);
  } catch (error) {
    throw error instanceof PlayfitError ? new PlayfitError("usage", `--${name}: ${error.message}`) : error;
  }
}

export function commandWords(recipe: Recipe): string[] {
  const flag = (name: MuxFlag, value: string | boolean | undefined): string[] =>
    typeof value === "string" ? [`--${name}`, value] : value ? [`--${name}`] : [];
  const ofTracks = Object.entries(recipe.tracks).flatMap(([id, { enabled, ...options }]) => {
    if (enabled === false) return flag("drop", id);
    return (Object.entries(options) as [keyof typeof options, string | number | boolean | undefined][])
      .filter(([, value]) => value !== undefined)
      .flatMap(([name, value]) => flag(name, value === true ? id : `${id}=${value === false ? "no" : value}`));
  });
  return [
    // A name that starts with a dash would be taken for a flag.
    ["playfit", "mux", ...recipe.inputs.map((path) => path.replace(/^-/, "./-")), "-o", recipe.output],
    ...ofTracks,
    ...flag("order", recipe.order.join() || undefined),
    ...flag("title", recipe.title),
    ...flag("no-chapters", recipe.chapters?.length === 0),
    ...(recipe.chapters ?? []).flatMap(({ start, title }) => flag("chapter", `${chapterTime(start)}=${title}`)),
    ...recipe.attachments.flatMap(({ path, mimeType, description, firstOnly }) => [
      ...flag("attach", path),
      ...flag("mime-type", mimeType),
      ...flag("description", description),
      ...flag("first-part-only", firstOnly),
    ]),
    [...flag("split", recipe.split), ...flag("link", recipe.link)],
    [...flag("previous-uid", recipe.previousUid), ...flag("next-uid", recipe.nextUid)],
  ].flat();
}
