import { mapKeys, omitBy } from "es-toolkit";
import { expect } from "vitest";
import { identify, probe } from "../support/films.ts";
import { expectSoundMatroska } from "../support/matroska-judges.ts";

// What ffprobe and MKVToolNix make of a file, and what they should make of it after some changes.

/** For each tag: Matroska's code and MP4's. */
export const LANGUAGES = {
  "": ["und", "und"],
  de: ["ger", "deu"],
  en: ["eng", "eng"],
  "pt-BR": ["por", "por"],
  "zh-Hant-TW": ["chi", "zho"],
};

/** ffprobe's and mkvmerge's names for each flag. */
export const FLAGS = {
  default: ["default", "default_track"],
  forced: ["forced", "forced_track"],
  hearingImpaired: ["hearing_impaired", "flag_hearing_impaired"],
  visualImpaired: ["visual_impaired", "flag_visual_impaired"],
  commentary: ["comment", "flag_commentary"],
  original: ["original", "flag_original"],
  dub: ["dub"],
};

export async function seen(path) {
  const { format, streams, chapters, packets } = await probe(path, "-show_packets -show_data_hash crc32");
  const named = (tags = {}) => mapKeys(tags, (_, key) => key.toLowerCase());
  return {
    tags: named(format.tags),
    duration: format.duration,
    chapters,
    // A cover is part of the header, and may move.
    packets: packets.map((packet) =>
      streams[packet.stream_index].disposition.attached_pic ? packet.data_hash : packet,
    ),
    streams: streams.map(({ tags, disposition, ...stream }) => ({
      ...stream,
      // A text track's own header holds its forced flag.
      ...(stream.codec_name === "mov_text" && { extradata_hash: undefined }),
      tags: omitBy(named(tags), (text, name) => name === "name" || /^und$|Handler$/.test(text)),
      flags: Object.fromEntries(Object.entries(FLAGS).map(([flag, [name]]) => [flag, disposition[name] === 1])),
    })),
  };
}

/** Changes what ffprobe has seen into what it should see. */
export function apply(view, { tracks = {}, ...texts }, isMatroska) {
  const set = (tags, name, text) =>
    text && text !== "und" ? Object.assign(tags, { [name]: text }) : delete tags[name];
  for (const [name, text] of Object.entries(texts)) set(view.tags, name, text);
  for (const [index, { title, language, flags }] of Object.entries(tracks)) {
    const stream = view.streams[index];
    if (language !== undefined) set(stream.tags, "language", LANGUAGES[language][isMatroska ? 0 : 1]);
    if (title !== undefined) set(stream.tags, isMatroska ? "title" : "handler_name", title);
    Object.assign(stream.flags, flags);
  }
}

/** ffprobe sees `view`, and MKVToolNix reads the whole file without a warning and agrees. `tags` has the languages that were set. */
export async function expectSeen(path, view, isMatroska, tags = {}) {
  const [now, found] = await Promise.all([seen(path), identify(path), isMatroska && expectSoundMatroska(path)]);
  expect(now).toEqual(view);
  expect([...found.warnings, ...found.errors]).toEqual([]);
  if (!isMatroska) return;
  for (const { id, properties } of found.tracks) {
    const stream = view.streams[id];
    expect([properties.track_name, properties.language]).toEqual([stream.tags.title, stream.tags.language ?? "und"]);
    if (tags[id]?.includes("-") || (id in tags && properties.language_ietf))
      expect(properties.language_ietf).toBe(tags[id] || "und");
    for (const [flag, [, name]] of Object.entries(FLAGS))
      if (name) expect(properties[name] ?? false, name).toBe(stream.flags[flag]);
  }
}
