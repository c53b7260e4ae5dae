import assert from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { stringify } from "yaml";
import { fileLayer } from "../../agent/base/config/load.ts";
import { splitCommand } from "../../agent/base/config/split-command.ts";
import { parseFlags } from "../../agent/cli/compat/direct-play-nice/flags.ts";
import { readToml } from "../../agent/cli/compat/direct-play-nice/toml.ts";
import { findArrs } from "../../agent/cli/compat/striptracks/arr-address.ts";
import { parseOptions } from "../../agent/cli/compat/striptracks/options.ts";
import { readEntry } from "../../agent/engine/trash/record.ts";
import { ChunkedFile } from "../../shared/base/bytes/chunked-file.ts";
import { parseTrackRules } from "../../shared/base/languages/track-rules.ts";
import { parsePathMap, toOurPath, toTheirPath } from "../../shared/base/paths/path-map.ts";
import { readChapterFile } from "../../shared/convert/mux/chapter-files.ts";
import { commandWords, withFlag } from "../../shared/convert/mux/flags.ts";
import { parseAspect, parseSplit, parseUid } from "../../shared/convert/mux/notation.ts";
import { emptyMuxSettings, parseMuxSettings } from "../../shared/convert/mux/settings.ts";
import { readLabel } from "../../shared/convert/tidy/label.ts";
import { bareEpisode, isExtra, isSample, readName } from "../../shared/convert/tidy/names.ts";
import { matroskaPatches, mp4Patches } from "../../shared/media/containers/finish.ts";
import { inspect } from "../../shared/media/containers/inspect.ts";
import { attachedFiles } from "../../shared/media/containers/matroska-attachments.ts";
import { indexFirst } from "../../shared/media/containers/mp4-index-first.ts";
import { openInput } from "../../shared/media/containers/remux/input.ts";
import { readClusters } from "../../shared/media/containers/remux/read-clusters.ts";
import { remuxMatroska } from "../../shared/media/containers/remux/remux.ts";
import { linkedUids, movedChapters, readSegment, tagsBySubject } from "../../shared/media/containers/segment.ts";
import { UnusualFile, unlessUnusual } from "../../shared/media/containers/unusual.ts";
import { readHeaders } from "../../shared/media/headers/read-headers.ts";
import { Unsure } from "../../shared/media/headers/unsure.ts";
import { mediaFromProbe } from "../../shared/media/info/from-probe.ts";
import { LONGEST_SIDE } from "../../shared/media/subtitles/bitmap/limits.ts";
import { decodePixels } from "../../shared/media/subtitles/bitmap/pixels.ts";
import { openBitmapTracks } from "../../shared/media/subtitles/bitmap/tracks.ts";
import { markupFromMp4Sample, mp4TextSample, textInMp4Sample } from "../../shared/media/subtitles/mp4-text.ts";
import { readSubtitles } from "../../shared/media/subtitles/read.ts";
import { writeSubtitles } from "../../shared/media/subtitles/write.ts";
import { deviceFromJellyfinProfile } from "../../shared/plan/devices/jellyfin-profile.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { resolveSettings, settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { masked } from "../../shared/plan/settings/secrets.ts";
import { bitrate, byteSize, webAddress } from "../../shared/plan/settings/values.ts";
import { parseWindow } from "../../shared/plan/settings/window.ts";
import { parseEvent } from "../../shared/stack/arr/events.ts";
import { redacted } from "../../shared/stack/arr/redact.ts";
import { eventFromVariables } from "../../shared/stack/arr/script-variables.ts";
import { analyseCompose } from "../../shared/stack/path-doctor/compose/analyse.ts";
import { readEnv } from "../../shared/stack/path-doctor/compose/variables.ts";
import { complaintsIn } from "../../shared/stack/path-doctor/messages.ts";
import { readRulesFile } from "../../shared/stack/rules/read.ts";
import { parseDocument } from "../../shared/stack/sync/documents/parse.ts";
import { ProblemLog } from "../../shared/stack/sync/documents/problem-log.ts";
import { Guide } from "../../shared/stack/sync/guides/guide.ts";
import { parseResources } from "../../shared/stack/sync/guides/json.ts";
import { readSyncFile } from "../../shared/stack/sync/readers/read.ts";
import { regexProblem } from "../../shared/stack/sync/regex.ts";
import { finds } from "../../shared/stack/workflows/patterns.ts";
import { readReleaseName } from "../../shared/stack/workflows/release-name.ts";
import { edited } from "../headers/edits.ts";
import { inflate, memorySource } from "../support/bitmaps.ts";
import * as seeds from "./seeds.ts";

/** The lengths that mutations grow to. At a file's, work that grows with the square of the length passes the deadline. */
const [LINE, FILE] = [4096, 100_000];

/** `read` may return, or throw a `PlayfitError` or what `refuses` accepts. `runs` is the number in a quick run. */
const bytes = (name, seeds, read, more = {}) => ({ name, seeds, read, runs: 25, longest: FILE, ...more });
const file = (name, seeds, read, more = {}) => bytes(name, seeds, (input) => read(input.toString()), more);
const line = (name, seeds, read, more = {}) => file(name, seeds, read, { longest: LINE, ...more });
const json = (name, seeds, read, more = {}) =>
  file(name, seeds, (text) => read(JSON.parse(text)), {
    refuses: (error) => /SyntaxError.*JSON/s.test(error),
    ...more,
  });

async function readPictures(input, idx?) {
  const source = memorySource(input);
  try {
    for (const track of await openBitmapTracks({ source, idx, inflate })) {
      for await (const { start, end, pictures } of track.read()) {
        if (pictures) assert(start >= 0 && end > start && Number.isFinite(end), "A picture has no sound times.");
        for (const picture of pictures ?? []) {
          assert(Math.max(picture.width, picture.height) <= LONGEST_SIDE, "A picture is too large.");
          assert.equal(decodePixels(picture).length, picture.width * picture.height);
        }
      }
    }
  } finally {
    assert(source.bytesRead <= input.length * 50, "The file is read over and over.");
  }
}

async function readStructure(input) {
  const source = memorySource(input);
  const tracks = Array(2).fill({ switchedOff: true, withoutDolbyVision: true });
  for (const read of [inspect, attachedFiles, matroskaPatches, mp4Patches, indexFirst]) await read(source, tracks);
  const segment = await readSegment(source);
  linkedUids(segment);
  await unlessUnusual(async () => [movedChapters(segment.chapters, 1), tagsBySubject(segment.tags)]);
}

/** Whatever the editor takes on, the proof must accept. */
async function editHeaders(input) {
  const track = { title: "A name", language: "pt-BR", flags: { default: true, forced: true } };
  for (const asked of [{ title: "" }, { title: "A", comment: "Long ".repeat(99), tracks: { 0: track } }]) {
    await edited(input, asked);
  }
}

async function blocksIn(bytes, index) {
  const file = await openInput(memorySource(bytes));
  const blocks = [];
  for await (const { items } of readClusters(file)) {
    for (const { block } of items.filter(({ block }) => block?.track === file.tracks[index].number)) {
      blocks.push([block.time, block.isKey, crc32(block.piece.bytes.subarray(block.timeAt + 2, block.bounds.at(-1)))]);
    }
  }
  return blocks;
}

/** What the writer makes of any input, it must read as sound, and the kept track's blocks must stay. */
async function remuxTwice(input) {
  const remuxed = async (bytes, tracks) => {
    const file = new ChunkedFile();
    const sink = { write: async (offset, parts) => file.write(Buffer.concat(parts), offset) };
    await remuxMatroska({ main: memorySource(bytes), tracks, changes: { title: "A", tracks: new Map() } }, sink);
    return Buffer.concat(file.chunks());
  };
  const woven = { file: { content: memorySource(input), delay: 40 }, index: 0, changes: { language: "de" } };
  const once = await remuxed(input, input.length % 2 ? [{ index: 0 }] : [woven, { index: 0 }]);
  assert(once.length < 4 * input.length + 20_000, "The result is far larger than its source.");
  const kept = input.length % 2 ? [{ index: 0 }] : [{ index: 0 }, { index: 1 }];
  const twice = await remuxed(once, kept).catch((error) => assert.fail(`Its own result is refused: ${error}`));
  assert.deepEqual(await blocksIn(twice, kept.length - 1), await blocksIn(input, 0));
}

function readCues(input) {
  const { cues } = readSubtitles(input);
  assert(
    cues.every(({ start, end, text }) => start >= 0 && end > start && end < Infinity && text !== ""),
    "A cue is not sound.",
  );
  if (cues.length > 0) assert.equal(readSubtitles(Buffer.from(writeSubtitles(cues, "vtt"))).cues.length, cues.length);
}

const SETTINGS = settingsFrom({});
const mediaOf = (probe) =>
  mediaFromProbe({ probe, firstFrame: {}, laterFrames: {}, structure: { truncated: false }, size: 8e9, deep: false });

/** Everything that a sync file refers to is in memory, so no mutation reaches the disk or git. */
function readSync(text, guide) {
  const findings = new ProblemLog();
  const resources = async (app, kind) =>
    Object.entries(guide)
      .filter(([path]) => path.startsWith(`${app}/${kind}/`))
      .flatMap(([path, data]) => parseResources(kind, JSON.stringify(data), path));
  return readSyncFile("sync", {
    findings,
    text: async () => text,
    variable: (name) => (name === "KEY" ? "abc" : undefined),
    beside: (_, path) => path,
    includePath: (path) => path,
    templatePath: async () => undefined,
    document: (path) => findings.attempt(async () => parseDocument(text, path)),
    guide: (app) => new Guide(app, async () => [{ resources }]),
  });
}

const planByHeader = async (input) =>
  plan(mediaFromProbe(await readHeaders(memorySource(input))), resolveTarget(["iphone"]), SETTINGS, {});

const andAsYaml = (all) => [...all, ...all.map((data) => stringify(data))];
const pairsIn = (text) => text.split("\n").map((each) => each.split(/=(.*)/s, 2));
const legacy = (hex) => Buffer.concat([Buffer.from("1\n00:00:01,000 --> 00:00:02,000\n"), Buffer.from(hex, "hex")]);

export function targets({ folder, videos, matroska, headers, scanned, sup, sub, texts, guide }) {
  function saved(name, content) {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  }
  const guideFiles = (kind) => Object.keys(guide).flatMap((path) => (path.includes(`/${kind}/`) ? guide[path] : []));
  return [
    bytes("containers", videos, readStructure, { runs: 80 }),
    bytes("header edits", headers, editHeaders, { runs: 60 }),
    bytes("Matroska writer", matroska, remuxTwice, { runs: 60, refuses: (error) => error instanceof UnusualFile }),
    bytes("scanned headers", scanned, planByHeader, { runs: 300, refuses: (error) => error instanceof Unsure }),
    bytes("MP4 text", [Buffer.from(mp4TextSample("A <i>few</i> <b>styled</b> words"))], (sample) =>
      markupFromMp4Sample(sample, Buffer.from(textInMp4Sample(sample)).toString(), true),
    ),
    file("ASS effects", [seeds.ASS_EFFECTS], (text) => readCues(Buffer.from(text))),
    bytes("pictures in containers", videos, readPictures, { runs: 200 }),
    bytes(".sup and .sub", [sup, sub], (input) => readPictures(input, input[0] === 0 ? seeds.IDX : undefined)),
    file(".idx", [seeds.IDX], (idx) => readPictures(sub, idx)),
    bytes("text subtitles", Object.values(texts), readCues, { runs: 60 }),
    bytes(
      "code pages",
      [
        ...["cff0e8e2e5f22c20ece8f0", "82b182f182c982bf82cd", "bec8b3e7c7cfbcbcbfe48c63"].map(legacy),
        Buffer.from(`\ufeff${texts.srt}`, "utf16le"),
        ...Object.values(texts).map((text) => Buffer.from(text, "latin1")),
      ],
      readCues,
    ),
    bytes("chapters", seeds.CHAPTERS, (input) => readChapterFile(input, "chapters")),
    // ffprobe settles the types, and the file what the texts and numbers are.
    json("ffprobe", [seeds.PROBE], (probe) => plan(mediaOf(probe), resolveTarget(["iphone"]), SETTINGS, {}), {
      keepsTypes: true,
    }),
    json("Jellyfin profile", [seeds.JELLYFIN_PROFILE], (profile) =>
      plan(mediaOf(seeds.PROBE), [deviceFromJellyfinProfile("tv", profile)], SETTINGS, {}),
    ),
    json("webhook", seeds.WEBHOOKS, parseEvent),
    line("script variables", [seeds.SCRIPT_VARIABLES], (text) => eventFromVariables(Object.fromEntries(pairsIn(text)))),
    json("redaction", [seeds.ARR_REPLY], (reply) => redacted(reply)),
    file("Arr messages", seeds.ARR_MESSAGES, complaintsIn),
    file("compose", [seeds.COMPOSE], (text) =>
      analyseCompose({ files: [{ name: "compose.yml", text, env: seeds.ENV }] }),
    ),
    file(".env", [seeds.ENV], readEnv),
    file("config", [seeds.CONFIG], async (text) => {
      const settings = resolveSettings([await fileLayer(saved("config.toml", text))]);
      resolveTarget(settings.device, { custom: settings.customDevices });
      masked(settings);
    }),
    line("track rules", ["eng,de,pt-BR,es-419", ":org:eng+f-d1:any+2=commentary"], parseTrackRules),
    line("path map", ["/tv=/mnt/tv,D:\\Films=/films,\\\\nas\\a=/a"], (text) => {
      const map = parsePathMap(text) ?? {};
      toTheirPath(map, toOurPath(map, "/tv/a.mkv"));
    }),
    line("window", ["01:00 - 06:00"], parseWindow, { refuses: (error) => error.constructor === Error }),
    line("sizes and rates", ["1.5 GiB", "12.5mbps", "https://nas.example/a/"], (text) => {
      for (const schema of [byteSize, bitrate]) assert(Number.isFinite(schema.safeParse(text).data ?? 0), "Endless.");
      webAddress.safeParse(text);
    }),
    line("command", [`ocr --a 'b c' "d \\" e" f\\ g`], (text) => splitCommand(text, "command")),
    line("striptracks flags", ["-a :eng:und --subs=:any+f -d 2 -p low -f a.mkv", ":eng :fre --reorder"], (text) =>
      parseOptions(text.split(" ")),
    ),
    file(
      "config.xml",
      ["<Config><!-- a --><Port a='b'>8989</Port><ApiKey><![CDATA[k]]></ApiKey><UrlBase>/a&amp;</UrlBase></Config>"],
      (text) => findArrs({ kind: "sonarr", read() {} }, saved("config.xml", text), SETTINGS),
    ),
    line(
      "direct-play-nice flags",
      ["-d=roku,chromecast --max-video-bitrate 8M --delete-source --output json a.mkv b.mp4"],
      (text) => parseFlags(text.split(" ")),
      { refuses: (error) => error.code?.startsWith("commander.") },
    ),
    file(
      "direct-play-nice config",
      ['streaming_devices = ["roku"]\nmax_video_bitrate = "8M"\n[plex]\nrefresh = true\ntoken = "a"\n'],
      (text) => readToml(saved("nice.toml", text), { warn() {} }),
    ),
    file("mux settings", [seeds.MUX_SETTINGS], (text) => commandWords(parseMuxSettings(text, "mux.json"))),
    line("mux split", ["size:700 MiB", "01:20:00.5", "1800s"], (text) =>
      assert(Object.values(parseSplit(text))[1] < Infinity, "Endless."),
    ),
    line("mux aspect", ["16:9", "2.39"], parseAspect),
    line("mux UID", ["0x41 ".repeat(16)], parseUid),
    line("mux delay", ["0:1=-1.5s"], (text) => withFlag(emptyMuxSettings(), "delay", text)),
    file("sync files", [...andAsYaml(seeds.SYNC_FILES), ...seeds.SYNC_TEXTS], (text) => readSync(text, guide), {
      runs: 40,
    }),
    ...["custom_formats", "quality_profiles", "custom_format_groups", "qualities", "naming", "release_profiles"].map(
      (kind) => file(`guide ${kind}`, guideFiles(kind), (text) => parseResources(kind, text, "a.json"), { runs: 10 }),
    ),
    line(
      ".NET patterns",
      [String.raw`(?i)(?<=^|[ .])(?<a>[a-z-[aeiou]]\p{L}{1,2})\k<a>(?#b)\b[^]\x41]\1$`],
      regexProblem,
    ),
    // Only the translation is tried. On a real title, a pattern backtracks as much as its author made it.
    line(".NET translation", [String.raw`(?i)\b(?:[xh][ .]?26[45]|\w+-GRP)(?!\d)`], (text) => finds(text, "")),
    line("release names", seeds.NAMES, readReleaseName),
    line("file names", seeds.NAMES, (stem) => {
      readLabel(stem, readName("Show S01E01"));
      for (const read of [bareEpisode, isSample, isExtra]) read(stem);
    }),
    file("library rules", andAsYaml(seeds.RULES_FILES), (text) =>
      readRulesFile(text, "rules.yml", { variable() {}, checkDevice: (name) => resolveTarget([name]) }),
    ),
    file("trash record", [seeds.TRASH_RECORD], (text) => readEntry(folder, join(saved("record.json", text), ".."))),
  ];
}

/** Faults that the harness must find. */
export const PLANTED = [
  line("throw", ["one"], (text) => ({ one: "1" })[text].trim()),
  line("hang", ["aaaa"], (text) => /^(a+)+$/.test(text)),
  line("blow-up", ["1"], (text) => Array.from({ length: Math.min(text.length ** 4, 1e4) }, () => Array(1e5).fill(0.5))),
];
