import { PlayfitError } from "../../base/errors.ts";
import { yesOrNo } from "../../plan/settings/values.ts";
import { chapterTime, parseChapter } from "./chapters.ts";
import { parseDelay, parseTrackId, wrong } from "./notation.ts";
import { type MuxSettings, type NewAttachment, type TrackOptions, withTrack } from "./settings.ts";

// Mux settings as a command line, in both directions.

type Effect = (settings: MuxSettings, value: string) => MuxSettings;

const idsIn = (list: string): string[] => list.split(",").map(parseTrackId);

function ofTrack(example: string, read: (value: string) => TrackOptions, implied?: string): Effect {
  return (settings, typed) => {
    const [, id = "", value = implied] = /^([^=]*)(?:=(.*))?$/s.exec(typed) ?? [];
    if (value === undefined) wrong(typed, "a track and a value", `0:1=${example}`);
    return withTrack(settings, parseTrackId(id), read(value));
  };
}

function ofLastAttachment(read: (value: string) => Partial<NewAttachment>): Effect {
  return (settings, value) => {
    const last = settings.attachments.at(-1);
    if (!last) throw new PlayfitError("usage", "It describes an attachment; put it after an --attach.");
    return { ...settings, attachments: settings.attachments.with(-1, { ...last, ...read(value) }) };
  };
}

const isYes = (value: string): boolean => yesOrNo.safeParse(value).data ?? wrong(value, "yes or no", "0:1=no");

const EFFECTS = {
  output: (settings, output) => ({ ...settings, output }),
  drop: (settings, list) => idsIn(list).reduce((changed, id) => withTrack(changed, id, { enabled: false }), settings),
  order: (settings, list) => ({ ...settings, order: idsIn(list) }),
  language: ofTrack("de", (language) => ({ language })),
  name: ofTrack("Commentary", (name) => ({ name })),
  default: ofTrack("no", (value) => ({ default: isYes(value) }), "yes"),
  forced: ofTrack("no", (value) => ({ forced: isYes(value) }), "yes"),
  delay: ofTrack("250", (value) => ({ delay: parseDelay(value) })),
  aspect: ofTrack("16:9", (aspect) => ({ aspect })),
  charset: ofTrack("windows-1251", (charset) => ({ charset })),
  title: (settings, title) => ({ ...settings, title }),
  chapter: (settings, typed) => ({ ...settings, chapters: [...(settings.chapters ?? []), parseChapter(typed)] }),
  "no-chapters": (settings) => ({ ...settings, chapters: [] }),
  attach: (settings, path) => ({ ...settings, attachments: [...settings.attachments, { path }] }),
  "mime-type": ofLastAttachment((mimeType) => ({ mimeType })),
  description: ofLastAttachment((description) => ({ description })),
  "first-part-only": ofLastAttachment(() => ({ firstOnly: true })),
  split: (settings, split) => ({ ...settings, split }),
  link: (settings) => ({ ...settings, link: true }),
  "no-link": (settings) => ({ ...settings, link: false }),
  "previous-uid": (settings, previousUid) => ({ ...settings, previousUid }),
  "next-uid": (settings, nextUid) => ({ ...settings, nextUid }),
} satisfies Record<string, Effect>;

export type MuxFlag = keyof typeof EFFECTS;

export function withFlag(settings: MuxSettings, name: MuxFlag, value = ""): MuxSettings {
  try {
    return EFFECTS[name](settings, value);
  } catch (error) {
    throw error instanceof PlayfitError ? new PlayfitError("usage", `--${name}: ${error.message}`) : error;
  }
}

export function commandWords(settings: MuxSettings): string[] {
  const flag = (name: MuxFlag, value: string | boolean | undefined): string[] =>
    typeof value === "string" ? [`--${name}`, value] : value ? [`--${name}`] : [];
  const ofTracks = Object.entries(settings.tracks).flatMap(([id, { enabled, ...options }]) => {
    if (enabled === false) return flag("drop", id);
    return (Object.entries(options) as [keyof typeof options, string | number | boolean | undefined][])
      .filter(([, value]) => value !== undefined)
      .flatMap(([name, value]) => flag(name, value === true ? id : `${id}=${value === false ? "no" : value}`));
  });
  return [
    // A name that starts with a dash would be taken for a flag.
    ["playfit", "mux", ...settings.inputs.map((path) => path.replace(/^-/, "./-")), "-o", settings.output],
    ...ofTracks,
    ...flag("order", settings.order.join() || undefined),
    ...flag("title", settings.title),
    ...flag("no-chapters", settings.chapters?.length === 0),
    ...(settings.chapters ?? []).flatMap(({ start, title }) => flag("chapter", `${chapterTime(start)}=${title}`)),
    ...settings.attachments.flatMap(({ path, mimeType, description, firstOnly }) => [
      ...flag("attach", path),
      ...flag("mime-type", mimeType),
      ...flag("description", description),
      ...flag("first-part-only", firstOnly),
    ]),
    [...flag("split", settings.split), ...flag("link", settings.link)],
    [...flag("previous-uid", settings.previousUid), ...flag("next-uid", settings.nextUid)],
  ].flat();
}
