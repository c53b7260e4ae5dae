import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mapValues } from "es-toolkit";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { editFaults } from "../../shared/media/containers/edit/edit-faults.ts";
import { editHeader } from "../../shared/media/containers/edit/edit-header.ts";
import { replaceSections } from "../../shared/media/containers/edit/matroska-layout.ts";
import { readOutline, sectionsOf } from "../../shared/media/containers/edit/matroska-outline.ts";
import { ID } from "../../shared/media/containers/matroska.ts";
import { memorySource } from "../support/bitmaps.ts";
import { ffmpeg, mkvmerge, topBoxes } from "../support/films.ts";
import { asChanges, edited } from "./edits.ts";
import { filmsIn, simpleTag, TITLE } from "./films.ts";
import { apply, expectSeen, FLAGS, LANGUAGES, seen } from "./judges.ts";

const folder = mkdtempSync(join(tmpdir(), "playfit-test-"));
let films = {};
beforeAll(async () => {
  films = await filmsIn(folder);
});
afterAll(() => rmSync(folder, { recursive: true }));

const bytesOf = (name) => readFileSync(films[name]);
const isMatroska = (name) => /\.(mkv|webm)$/.test(name);
const MATROSKA = ["ffmpeg.mkv", "ffmpeg-font.mkv", "cues-first.mkv", "ffmpeg.webm", "mkvmerge.mkv", "mkvpropedit.mkv"];
const ALL = [...MATROSKA, "last.mp4", "first.mp4", "roomy.mp4", "keys.mp4", "last.mov"];

function saved(name, bytes) {
  writeFileSync(join(folder, `edited-${name}`), bytes);
  return join(folder, `edited-${name}`);
}

function anyChanges(name, tracks) {
  const some = (fields) => fc.record(fields, { requiredKeys: [] });
  const text = (longest) => fc.nat(longest).map((length) => "Léon日本".repeat(longest).slice(0, length));
  const anyText = (longest) => fc.oneof(fc.constant(""), text(12), text(longest));
  const flags = some(mapValues(FLAGS, () => fc.boolean()))
    // The original is no dub.
    .map((all) => (all.dub ? { ...all, original: false } : all.original ? { ...all, dub: false } : all))
    .filter((all) => isMatroska(name) || !all.original);
  const track = some({ title: anyText(60), language: fc.constantFrom(...Object.keys(LANGUAGES)), flags });
  const indexes = fc.nat(tracks - 1).map(String);
  return some({
    title: anyText(150),
    comment: anyText(900),
    keywords: anyText(40),
    tracks: fc.dictionary(indexes, track, { maxKeys: 2 }),
  });
}

const CHAINS = Number(process.env.PLAYFIT_PROPERTY_RUNS ?? 2);

test.each(ALL)("after any chain of changes to %s, other programs see them and all else as it was", async (name) => {
  const original = await seen(films[name]);
  const tracks = original.streams.filter(({ codec_type }) => /video|audio|subtitle/.test(codec_type)).length;
  const chain = fc.array(anyChanges(name, tracks), { minLength: 25, maxLength: 25 });
  let made = 0;
  for (const steps of fc.sample(chain, { seed: 20_240_229 + ALL.indexOf(name), numRuns: CHAINS })) {
    const [view, languages] = [structuredClone(original), {}];
    let bytes = bytesOf(name);
    for (const asked of steps) {
      const result = await edited(bytes, asked);
      if (!result) continue;
      made++;
      bytes = result.bytes;
      apply(view, asked, isMatroska(name));
      for (const [index, { language }] of Object.entries(asked.tracks ?? {}))
        if (language !== undefined) languages[index] = language;
    }
    await expectSeen(saved(name, bytes), view, isMatroska(name), languages);
    const order = (path) => topBoxes(path).filter((type) => type !== "free");
    if (!isMatroska(name)) expect(order(saved(name, bytes))).toEqual(order(films[name]));
  }
  const isTight = /^(ffmpeg|cues-first|first)/.test(name);
  expect(made / (CHAINS * 25)).toBeGreaterThan(isTight ? 0.1 : 0.7);
});

test.each(ALL)(
  "a cleared text is gone from the bytes of %s, whose size differs, and a second time nothing is written",
  async (name) => {
    const asked = { title: "", comment: "", tracks: { 2: { title: "" } } };
    const { bytes, written } = await edited(bytesOf(name), asked);
    for (const text of [TITLE, "Seeded", "Dub by GROUP"])
      expect([bytesOf(name).includes(text), bytes.includes(text)]).toEqual([true, false]);
    expect(written).toBeLessThan(2000);
    // Nothing is known to be whole at the end of a file that ends with a cluster.
    expect(bytes.length > bytesOf(name).length).toBe(name !== "cues-first.mkv");
    expect((await edited(bytes, asked)).edit).toEqual({ patches: [], size: bytes.length });
  },
);

describe("Matroska", () => {
  const outlineOf = (bytes) => readOutline(memorySource(bytes));
  const inFront = ({ elements, clustersStart }) =>
    elements.filter(({ id, start }) => start < clustersStart && id !== ID.void).map(({ id }) => id);

  test("a title of any length takes the voids, then the place of the tags and the chapters, and never that of the tracks", async () => {
    const layouts = new Map();
    for (let length = 0; ; length++) {
      const result = await edited(bytesOf("ffmpeg.mkv"), { title: "x".repeat(length) });
      if (!result) break;
      layouts.set(inFront(await outlineOf(result.bytes)).join(), { ...result, title: "x".repeat(length) });
    }
    const fixed = [ID.seekHead, ID.info, ID.tracks];
    expect([...layouts.keys()]).toEqual([[...fixed, ID.chapters, ID.tags], [...fixed, ID.chapters], fixed].map(String));
    const { bytes, title } = layouts.get(String(fixed));
    const view = await seen(films["ffmpeg.mkv"]);
    apply(view, { title }, true);
    await expectSeen(saved("full.mkv", bytes), view, true);
  });

  test("the editor and the proof read only the two ends of a long file", async () => {
    await ffmpeg("-stream_loop 99 -i", [films["plain.mkv"]], "-map 0 -c copy", [join(folder, "long.mkv")]);
    const [source, changes] = [memorySource(readFileSync(join(folder, "long.mkv"))), asChanges({ title: "" })];
    expect(await editFaults(source, await editHeader(source, changes), changes)).toEqual([]);
    expect(source.bytesRead).toBeLessThan(Math.min(250_000, source.size / 40));
  });

  test("tags are added to a file that has none, and a second list of them is edited too", async () => {
    const replaced = async (bytes, lists) => {
      const edit = await replaceSections(memorySource(bytes), new Map([[ID.tags, lists]]));
      const result = Buffer.concat([bytes], edit.size);
      for (const patch of edit.patches) result.set(patch.bytes, patch.offset);
      return result;
    };
    const bare = await replaced(bytesOf("ffmpeg.mkv"), []);
    for (const comment of ["Short", "Long ".repeat(400)]) {
      expect((await seen(saved("bare.mkv", (await edited(bare, { comment })).bytes))).tags).toEqual({
        title: TITLE,
        encoder: expect.any(String),
        comment,
      });
    }
    const [tags] = sectionsOf(await outlineOf(bytesOf("ffmpeg.mkv")), ID.tags);
    const twice = await edited(await replaced(bare, [tags, tags]), { comment: "" });
    expect(sectionsOf(await outlineOf(twice.bytes), ID.tags)).toHaveLength(2);
    expect(twice.bytes.includes("Seeded")).toBe(false);
  });
});

const tagXml = (texts, targets = "") =>
  `<Tag><Targets>${targets}</Targets>${texts.map((text) => simpleTag(...text)).join("")}</Tag>`;

test("a new text in Matroska replaces only the value that was shown, and a cleared one takes all of them", async () => {
  const french = ["TITLE", "Le titre", "<TagLanguage>fre</TagLanguage><DefaultLanguage>0</DefaultLanguage>"];
  const xml = [
    tagXml([["TITLE", "The series"]], "<TargetTypeValue>70</TargetTypeValue>"),
    tagXml([["TITLE", "The season"]], "<TargetTypeValue>60</TargetTypeValue><TargetType>SEASON</TargetType>"),
    tagXml([["Title", "The episode"], french, ["KEYWORDS", "first"], ["KEYWORDS", "second"]]),
  ];
  const path = join(folder, "levels.mkv");
  await mkvmerge("-o", [
    path,
    "--global-tags",
    saved("levels.xml", `<Tags>${xml.join("")}</Tags>`),
    films["plain.mkv"],
  ]);
  const textsIn = (bytes) => bytes.toString().match(/The (series|season|episode)|Le titre|first|second/g);
  const set = await edited(readFileSync(path), { title: "New", keywords: "third" });
  expect((await seen(saved("levels.mkv", set.bytes))).tags).toMatchObject({ title: "New", keywords: "third" });
  expect(textsIn(set.bytes)).toEqual(["The series", "The season", "Le titre", "first"]);
  expect(textsIn((await edited(set.bytes, { title: "", keywords: "" })).bytes)).toEqual(["The season"]);
});

test("an MP4 as Apple's programs leave it grows into the padding of its tags, and gets the marks that they read", async () => {
  await ffmpeg("-i", [films["plain.mkv"]], "-frames:v 1", [join(folder, "cover.png")]);
  const path = join(folder, "apple.mp4");
  const inputs = ["-i", films["plain.mkv"], "-i", join(folder, "cover.png")];
  const padded = `-metadata description=${"x".repeat(200)}`;
  await ffmpeg(inputs, "-map 0 -map 1 -c copy -c:s mov_text -disposition:4 attached_pic -movflags +faststart", padded, [
    path,
  ]);
  // The description is the last item before the cover, so it changes places with that and leaves the list.
  const bytes = readFileSync(path);
  const [list, start] = ["ilst", "desc"].map((type) => bytes.indexOf(type) - 4);
  const [length, end] = [bytes.readUInt32BE(start), list + bytes.readUInt32BE(list)];
  bytes.copyWithin(start, start + length, end).fill(0, end - length, end);
  bytes.writeUInt32BE(end - length - list, list);
  bytes.writeUInt32BE(length, end - length);
  bytes.write("free", end - length + 4);

  const view = await seen(saved("apple.mp4", bytes));
  const asked = { keywords: "Some words", tracks: { 3: { title: "Only the signs", flags: { forced: true } } } };
  const forced = (await edited(bytes, asked)).bytes;
  apply(view, asked, false);
  await expectSeen(saved("apple.mp4", forced), view, false);
  const { media } = JSON.parse(execFileSync("mediainfo", ["--Output=JSON", saved("apple.mp4", forced)]));
  expect(media.track.find((track) => track["@type"] === "Text")).toMatchObject({
    // One from the handler, and one from the user data.
    Title: "Only the signs / Only the signs",
    Forced: "Yes",
  });
  const plain = (await edited(forced, { tracks: { 3: { flags: { forced: false } } } })).bytes;
  expect([forced, plain].map((each) => each[each.indexOf("tx3g") + 12])).toEqual([0xc0, 0]);
});

describe("a long MP4", () => {
  let long = Buffer.alloc(0);
  beforeAll(async () => {
    await ffmpeg(
      "-stream_loop 299 -i",
      [films["plain.mkv"]],
      "-map 0:v -map 0:a -c copy -movflags +faststart -metadata:s:2",
      ["handler_name=Dub by GROUP"],
      [join(folder, "long.mp4")],
    );
    long = readFileSync(join(folder, "long.mp4"));
  });

  test.each([
    { title: "" },
    { title: TITLE.slice(3) },
    { tracks: { 1: { language: "de", flags: { default: false } }, 2: { flags: { default: true } } } },
    { tracks: { 2: { title: "" } } },
    { title: "", tracks: { 2: { title: "Dub" } } },
  ])("has none of its tables written or, by the proof, read for %j", async (asked) => {
    const { edit, written } = await edited(long, asked);
    expect(written).toBeLessThan(600);
    const source = memorySource(long);
    await editFaults(source, edit, asChanges(asked));
    expect(source.bytesRead).toBeLessThan(long.indexOf("mdat"));
  });

  test("has only the later tables moved for a longer name, if a cleared title makes room", async () => {
    const tracks = { 2: { title: "A longer name for it" } };
    expect(await edited(long, { tracks })).toBeUndefined();
    const { edit } = await edited(long, { title: "", tracks });
    expect(edit.patches[1].offset).toBeGreaterThanOrEqual(long.lastIndexOf("trak", long.indexOf("mdat")) - 4);
  });
});

/** The file with other bytes at a distance from the first place that has `mark`. */
function spoiled(name, mark, distance, bytes) {
  const copy = bytesOf(name);
  copy.set(Buffer.from(bytes, "latin1"), copy.indexOf(mark, 0, "latin1") + distance);
  return copy;
}
const CLUSTER = "\x1f\x43\xb6\x75";
const SEGMENT = "\x18\x53\x80\x67";
const SEEK_TO_CUES = "\x1c\x53\xbb\x6b\x53\xac";

test.each([
  ["a cut MKV", () => bytesOf("ffmpeg.mkv").subarray(0, -1)],
  ["a segment of unknown size", () => spoiled("ffmpeg.mkv", SEGMENT, 4, `\x01${"\xff".repeat(7)}`)],
  ["a wrong checksum", () => spoiled("ffmpeg.mkv", "English", 0, "A")],
  ["a seek head that points astray", () => spoiled("cues-first.mkv", SEEK_TO_CUES, 8, "\x01")],
  ["repeated tracks", () => spoiled("cues-first.mkv", "\xec\x01\0\0\0\0\0\0", 0, `\x16\x54\xae\x6b\x80\xec\x10\0`)],
  [
    "growth in an MKV with bytes behind it",
    () => Buffer.concat([bytesOf("ffmpeg.mkv"), Buffer.from("ID3")]),
    { comment: "x".repeat(500) },
  ],
  ["growth in an MKV that ends with a cluster", () => bytesOf("cues-first.mkv"), { comment: "x".repeat(500) }],
  ["an attachment's name", () => bytesOf("ffmpeg-font.mkv"), { tracks: { 4: { title: "A" } } }],
  ["a cut MP4", () => bytesOf("first.mp4").subarray(0, -1)],
  ["fragments", () => spoiled("first.mp4", "udta", 0, "mvex")],
  ["a box that is longer than its parent", () => spoiled("last.mp4", "mdhd", -4, "\x01")],
  ["growth in an index that is first", () => bytesOf("first.mp4"), { comment: "x".repeat(50) }],
  ["an MP4 with no sound switched on", () => bytesOf("last.mp4"), { tracks: { 1: { flags: { default: false } } } }],
  ["the original's flag in MP4", () => bytesOf("last.mp4"), { tracks: { 1: { flags: { original: true } } } }],
  ["no film", () => Buffer.from("Nothing")],
])("%s needs a rewrite", async (_, make, asked = { title: "" }) => {
  expect(await editHeader(memorySource(make()), asChanges(asked))).toBeUndefined();
});

describe("the proof", () => {
  const faultsOf = (name, edit, asked) => editFaults(memorySource(bytesOf(name)), edit, asChanges(asked));

  test.each([
    ["ffmpeg.mkv", CLUSTER, 40, /more than the header/],
    ["mkvmerge.mkv", "A font", 0, /more than the header/],
    ["ffmpeg.mkv", "A_AC3", 0, /checksum/],
    ["mkvmerge.mkv", "A_AC3", 0, /A track differs/],
    ["mkvmerge.mkv", "ACTOR", 0, /A tag differs/],
    ["cues-first.mkv", "The only one", 0, /chapters differ/],
    ["last.mp4", "mdat", 20, /more than the index/],
    ["last.mp4", "stco", 14, /stbl\/stco/],
    ["last.mp4", "Someone", 0, /ilst\/©ART/],
  ])("refuses an edit of %s that also changes a byte at %j", async (name, mark, distance, fault) => {
    const offset = bytesOf(name).indexOf(mark, 0, "latin1") + distance;
    const edit = { patches: [{ offset, bytes: Uint8Array.of(bytesOf(name)[offset] ^ 1) }], size: bytesOf(name).length };
    expect(await faultsOf(name, edit, { title: "" })).toEqual([expect.stringMatching(fault)]);
  });

  test.each(["ffmpeg.mkv", "mkvmerge.mkv", "last.mp4"])(
    "refuses an edit of %s that changes what was not asked",
    async (name) => {
      const fields = [
        { title: "A" },
        { comment: "" },
        { keywords: "A" },
        ...[{ title: "A" }, { language: "de" }, { flags: { default: true } }, { flags: { forced: true } }].map(
          (track) => ({ tracks: { 2: track } }),
        ),
        { tracks: { 1: { title: "A" } } },
      ];
      for (const made of fields) {
        const { edit } = await edited(bytesOf(name), made);
        for (const asked of fields.filter((each) => each !== made))
          expect(await faultsOf(name, edit, asked)).not.toEqual([]);
      }
    },
  );

  test.each(["ffmpeg.mkv", "mkvpropedit.mkv", "last.mp4"])(
    "refuses an edit of %s that lacks a part, or has one twice",
    async (name) => {
      const asked = { comment: "x".repeat(500), tracks: { 1: { title: "A much longer name" } } };
      const { patches, size } = (await edited(bytesOf(name), asked)).edit;
      expect(patches.length).toBeGreaterThan(1);
      // One of zeros may only clear a void.
      for (const patch of patches.filter(({ bytes }) => bytes.some(Boolean))) {
        expect(await faultsOf(name, { patches: patches.filter((each) => each !== patch), size }, asked)).not.toEqual(
          [],
        );
        expect(await faultsOf(name, { patches: [...patches, patch], size }, asked)).not.toEqual([]);
      }
      for (const wrong of [size - 1, size + 1])
        expect(await faultsOf(name, { patches, size: wrong }, asked)).not.toEqual([]);
    },
  );
});
