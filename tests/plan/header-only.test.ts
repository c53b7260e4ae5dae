import fc from "fast-check";
import { expect, test } from "vitest";
import { withFlag } from "../../shared/convert/mux/flags.ts";
import { muxHeaderChanges } from "../../shared/convert/mux/header-changes.ts";
import { isHeaderOnlyMux } from "../../shared/convert/mux/header-only.ts";
import { planMux } from "../../shared/convert/mux/plan.ts";
import { emptyMuxSettings } from "../../shared/convert/mux/settings.ts";
import { headerChangesOf } from "../../shared/convert/pipeline/header-changes.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { isHeaderOnly, leavesFilmAlone } from "../../shared/plan/planner/header-only.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { audio, dolbyVision, font, media, planFor, subtitle, video, warningCodes } from "../support/media.ts";
import { devices, RUNS, settings, usualFile } from "./any-film.ts";

const ENGLISH = audio("aac", 2, { language: "eng", flags: ["default"] });
const GERMAN = audio("aac", 2, { language: "ger" });
const PICTURES = subtitle("hdmv_pgs_subtitle", { language: "eng" });
const TITLED = { title: "Rip", comment: "By us" };
const CLEAR = { title: "clear" };
const CLEARED = { title: "", comment: "", tracks: {} };
const plain = ({ tracks, ...texts }) => ({ ...texts, tracks: Object.fromEntries(tracks) });

test.each([
  ["a title", media("mkv", [video(), ENGLISH, font()], TITLED), CLEAR, CLEARED],
  ["a title where the sound is first", media("mkv", [ENGLISH, video()], TITLED), CLEAR, CLEARED],
  [
    "a title beside a tag that no device minds",
    media("mp4", [video({ codec: "hevc", profile: "main", tag: "hev1" }), ENGLISH], TITLED),
    CLEAR,
    CLEARED,
  ],
  ["a name", media("mkv", [video(), ENGLISH], TITLED), { title: "name" }, { title: "Film", tracks: {} }],
  [
    "an MP4 with its index last",
    media("mp4", [video({ tag: "avc1" }), ENGLISH], { ...TITLED, indexFirst: false }),
    CLEAR,
    CLEARED,
  ],
  [
    "a late clock",
    media("mkv", [video(), ENGLISH], { ...TITLED, start: 5, chapters: 1, chapterList: [{ start: 6, title: "A" }] }),
    CLEAR,
    CLEARED,
  ],
  [
    "a default",
    media("mkv", [video(), ENGLISH, GERMAN]),
    { setDefaultAudio: "de" },
    { tracks: { 1: { flags: { default: false } }, 2: { flags: { default: true } } } },
  ],
  [
    "a language",
    media("mkv", [video(), audio("aac", 2, { flags: ["default"] })]),
    { tagOriginalAudio: true, originalLanguage: "ja" },
    { tracks: { 1: { language: "ja" } } },
  ],
])("%s is a matter of the header", (_, file, values, changes) => {
  const planned = planFor(file, "any", values, { inPlace: true, name: "Film" });
  expect([isHeaderOnly(planned), leavesFilmAlone(planned)]).toEqual([true, false]);
  expect(plain(headerChangesOf(planned))).toEqual(changes);
});

test.each([
  ["no work", media("mkv", [video(), ENGLISH]), {}],
  ["another container", media("mkv", [video(), ENGLISH]), { container: "mp4" }],
  ["a container without such a header", media("avi", [video({ codec: "mpeg4" }), audio("ac3")]), CLEAR],
  ["a dropped track", media("mkv", [video(), ENGLISH, GERMAN]), { keepAudio: "eng" }],
  ["another order", media("mkv", [video(), ENGLISH, GERMAN]), { keepAudio: "de,en", reorder: true }],
  [
    "a tag that a device needs",
    media("mp4", [video({ codec: "hevc", profile: "main", tag: "hev1" }), ENGLISH]),
    CLEAR,
    "apple_tv_4k_3rd_gen",
  ],
  ["an Atmos mark", media("mp4", [video(), audio("eac3", 6, { objects: "atmos", lacksAtmosMark: true })]), CLEAR],
  ["text that goes inside", media("mkv", [video(), ENGLISH, PICTURES]), { subMode: "force" }],
  ["stripped Dolby Vision", media("mkv", [video(dolbyVision(7, 6)), ENGLISH]), CLEAR, "roku_ultra"],
])("%s is more than that", (name, file, values, device = "any") => {
  const planned = planFor({ ...file, ...TITLED }, device, values);
  expect([planned.action, isHeaderOnly(planned)]).toEqual([name === "no work" ? "none" : "remux", false]);
});

test("a difference in a field that no test knows is more than a label", () => {
  const planned = planFor(media("mkv", [video(), ENGLISH], TITLED), "any", CLEAR);
  const streams = planned.streams.map((stream) => ({ ...stream, output: { ...stream.output, loudness: -23 } }));
  expect([isHeaderOnly(planned), isHeaderOnly({ ...planned, streams })]).toEqual([true, false]);
});

test("text beside a hard-linked film leaves the film alone, so it is not stored twice", () => {
  const file = media("mkv", [video(), ENGLISH, PICTURES]);
  const customDevices = {
    box: { containers: ["mkv"], video: [{ codec: "h264" }], audio: [{ codec: "aac" }], maxStreams: 3 },
  };
  const planFrom = (film) => planFor(film, "box", { customDevices }, { inPlace: true, linked: true });
  expect([leavesFilmAlone(planFrom(file)), warningCodes(planFrom(file))]).toEqual([true, []]);
  // The text would be out of step with a clock that starts late.
  expect(warningCodes(planFrom({ ...file, start: 5 }))).toEqual(["stored-twice"]);
});

test("a source with the changes of a header-only plan needs no more work", () => {
  let met = 0;
  fc.assert(
    fc.property(usualFile, devices, settings, (file, ids, values) => {
      const [target, policy] = [resolveTarget(ids), { ...values, title: "name" }];
      const first = plan(file, target, policy, { name: "Film" });
      if (!isHeaderOnly(first)) return;
      met++;
      const { tracks, ...texts } = headerChangesOf(first);
      const streams = file.streams.map((stream) => {
        const changes = tracks.get(stream.index);
        return { ...stream, ...changes, flags: { ...stream.flags, ...changes?.flags } };
      });
      const takenSidecars = first.streams.flatMap(({ sidecar }) => sidecar?.toLowerCase() ?? []);
      expect(plan({ ...file, ...texts, streams }, target, policy, { name: "Film", takenSidecars }).action).toBe("none");
    }),
    {
      ...RUNS,
      numRuns: RUNS.numRuns / 8,
      examples: [[media("mkv", [video(), ENGLISH], TITLED), ["any"], settingsFrom({})]],
    },
  );
  expect(met).toBeGreaterThan(0);
});

const FILM = media(
  "mkv",
  [video({ flags: ["default"] }), ENGLISH, GERMAN, subtitle("subrip", { title: "Old" })],
  TITLED,
);

function muxOf(line, inputs = ["a.mkv"]) {
  const flags = line.split(" ").map((flag) => flag.split(/=(.*)/));
  const given = flags.reduce((all, [name, value]) => withFlag(all, name, value), {
    ...emptyMuxSettings(),
    inputs,
    output: "a.mkv",
  });
  return planMux(
    given,
    inputs.map(() => ({ media: FILM, chapters: [], isText: false })),
  );
}

test("a mux onto its one input that only gives labels is a matter of the header", () => {
  const planned = muxOf("title= language=0:1=pt-BR language=0:2=German name=0:3= forced=0:3 default=0:2");
  expect(isHeaderOnlyMux(planned)).toBe(true);
  expect(plain(muxHeaderChanges(planned))).toEqual({
    title: "",
    tracks: {
      1: { language: "pt-BR", flags: { default: false } },
      2: { flags: { default: true } },
      3: { title: "", flags: { forced: true } },
    },
  });
});

test.each([
  ["output=b.mkv"],
  ["drop=1:0", ["a.mkv", "b.mkv"]],
  ["drop=0:2"],
  ["order=0:2"],
  ["delay=0:1=40"],
  ["aspect=0:0=4:3"],
  ["charset=0:3=cp1251"],
  ["chapter=0s=A"],
  ["attach=cover.jpg"],
  ["split=700M"],
  [`next-uid=${"41".repeat(16)}`],
])("a mux with %s is more than that", (line, inputs?) => {
  expect(isHeaderOnlyMux(muxOf(`title=T ${line}`, inputs))).toBe(false);
});

test("a mux onto its input that gives no label writes the file anew", () => {
  expect(isHeaderOnlyMux(muxOf("output=a.mkv"))).toBe(false);
});
