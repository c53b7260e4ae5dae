import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ACCOUNTED } from "./mediainfo-accounts.ts";

// MediaInfo shares no code with ffmpeg or playfit, so it sees what both would lose without a word.

const KINDS = { video: "Video", audio: "Audio", subtitle: "Text" };
const CHAPTER = /^_(\d\d)_(\d\d)_(\d\d)_(\d{3})$/;

async function tracksOf(path) {
  const { stdout } = await promisify(execFile)("mediainfo", ["--Output=JSON", path], { maxBuffer: 1e8 });
  return JSON.parse(stdout).media.track.map(({ extra, ...fields }) => ({ ...fields, ...extra }));
}

/** MediaInfo joins what a file says in two places with a slash, and names a unit for some containers only. */
const plain = (value) => [...new Set(`${value}`.replace(/ cd\/m2$/, "").split(" / "))].join(" / ");
const isSame = (was, is) => plain(was) === plain(is) || Math.abs(was / is - 1) < 0.005;

/** A Blu-ray's TrueHD and its AC-3 core are two streams to ffmpeg, and one track to MediaInfo. */
function pairsOf(type, before, after, streams) {
  const [had, has] = [before, after].map((tracks) => tracks.filter((track) => track["@type"] === KINDS[type]));
  const sources = had.flatMap((track) =>
    /^MLP/.test(track.Format) && /AC-3/.test(track.Format_AdditionalFeatures) ? [track, undefined] : [track],
  );
  const planned = streams.filter((stream) => stream.type === type);
  const indexes = [...new Set(planned.map(({ index }) => index))].sort((a, b) => a - b);
  return planned
    .filter(({ action, sidecar }) => ["copy", "convert", "ocr"].includes(action) && !sidecar)
    .map((stream, at) => ({ stream, was: sources[indexes.indexOf(stream.index)], is: has[at] ?? {} }))
    .filter(({ was }) => was);
}

const chaptersIn = (tracks) =>
  tracks
    .filter((track) => track["@type"] === "Menu")
    .flatMap(Object.entries)
    .flatMap(([key, title]) => {
      const [, hours, minutes, seconds, thousandths] = CHAPTER.exec(key) ?? [];
      return hours ? [{ start: hours * 3600 + minutes * 60 + Number(seconds) + thousandths / 1000, title }] : [];
    });

/** Only Matroska puts a language before a chapter's title. */
function lostChapters(before, after, warned) {
  const titles = ({ title }) => title.split(/ - (?=[\w-]*:)/).map((each) => each.replace(/^[a-z]{0,3}(-\w+)?:/, ""));
  const isKept = (was) =>
    chaptersIn(after).some((is) => Math.abs(is.start - was.start) < 0.1 && titles(was).includes(titles(is)[0]));
  return chaptersIn(before)
    .filter((was) => !isKept(was) && !warned(/edition|nested chapters/))
    .map(({ start, title }) => `Chapter "${title}" at ${start}`);
}

/** Each field of the source that the result lacks or has changed, and that no row of the table accounts for. */
export async function unaccountedDifferences(input, output, { streams, warnings }) {
  const [before, after] = await Promise.all([tracksOf(input), tracksOf(output)]);
  const warned = (pattern) => warnings.some(({ code, message }) => pattern.test(`${code} ${message}`));
  const pairs = [
    { was: before[0], is: after[0] },
    ...Object.keys(KINDS).flatMap((type) => pairsOf(type, before, after, streams)),
  ];
  const differences = pairs.flatMap(({ stream, was, is }) =>
    Object.keys(was)
      .filter((field) => !isSame(was[field], is[field]))
      .filter((field) => {
        const facts = {
          field,
          was,
          is,
          stream,
          streams,
          warned,
          from: before[0].Format,
          to: after[0].Format,
          isQuickTime: output.endsWith(".mov"),
        };
        return !ACCOUNTED.some(
          ([, fields, when]) => fields.test(`${was["@type"]}.${field}`) && (when?.(facts) ?? true),
        );
      })
      .map((field) => `${was["@type"]}.${field}: ${was[field]} became ${is[field]}`),
  );
  return [...differences, ...lostChapters(before, after, warned)];
}
