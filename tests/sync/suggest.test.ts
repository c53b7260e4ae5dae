import { expect, test } from "vitest";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { suggestionsFor } from "../../shared/stack/sync/suggest/suggestions.ts";
import { oneIn } from "../support/depth.ts";
import { syncScene } from "./scene.ts";

const short = (name) => name.replace("playfit: ", "");
const namesFor = (devices, passthrough = []) =>
  suggestionsFor(resolveTarget(devices), passthrough).map(({ name }) => short(name));

test("what is suggested follows the devices and the receiver", () => {
  expect(namesFor(["any"])).toEqual([]);
  expect(namesFor(["chromecast_3rd_gen"])).toEqual(
    expect.arrayContaining(["HEVC", "AV1", "HDR", "2160p", "Dolby Vision profile 5", "DTS only"]),
  );
  expect(namesFor(["shield"])).toEqual(expect.arrayContaining(["AV1", "TrueHD only"]));
  expect(namesFor(["shield"], ["truehd"]).filter((name) => /HEVC|2160p|TrueHD|AAC/.test(name))).toEqual([]);
});

/** The Arr's rule: in each kind of condition, no required one fails and at least one passes. */
function matches(signs, title) {
  const passes = ({ implementation, fields: { value }, negate }) => {
    const source = /WEB-?DL/.test(title) ? "WEBDL" : "BLURAY";
    const test = {
      ReleaseTitle: () => new RegExp(value, "i").test(title),
      Source: () => source === value,
      Resolution: () => title.includes(`${value}p`),
    };
    return test[implementation.replace("Specification", "")]() !== negate;
  };
  const kinds = [...new Set(signs.map(({ implementation }) => implementation))].map((kind) =>
    signs.filter(({ implementation }) => implementation === kind),
  );
  return kinds.every((group) => group.some(passes) && group.every((sign) => !sign.required || passes(sign)));
}

test.each([
  ["Harbor.2024.1080p.WEB-DL.AAC2.0.H.264-GRP", []],
  [
    "Harbor.2024.2160p.WEB-DL.DDP5.1.Atmos.DV.H.265-GRP",
    ["Dolby Vision profile 5", "HDR", "2160p", "HEVC", "E-AC-3 only"],
  ],
  ["Harbor.2024.2160p.WEB-DL.AAC.DV.HDR10+.HEVC-GRP", ["HDR", "2160p", "HEVC"]],
  ["Harbor 2024 1080p BluRay DoVi x265 TrueHD 7.1", ["HDR", "HEVC", "TrueHD only"]],
  ["Harbor.2024.1080p.BluRay.TrueHD.7.1.AAC.x264-GRP", []],
  ["Harbor_2024_1080p_AV1_Opus", ["AV1", "Opus only"]],
  ["Harbor.2024.1080p.BluRay.VC-1.DTS-HD.MA.5.1-GRP", ["VC-1", "DTS only"]],
  ["Harbor.2024.1080p.E-AC-3.x264", ["E-AC-3 only"]],
  ["Harbor.2024.1080p.DD+5.1.x264", ["E-AC-3 only"]],
  ["Harbor.2024.1080p.DD5.1.x264", ["AC-3 only"]],
  ["[Group] Harbor - 01 [1080p Hi10P AAC]", ["10-bit H.264"]],
  ["[Group] Harbor - 01 [1080p x264 10bit AAC]", ["10-bit H.264"]],
  ["Harbor.2024.DVDRip.HDRip.x264-ADDS", []],
  ["Mr.Hollands.Opus.1995.1080p.BluRay.x264", []],
])("%s counts as %j", (title, expected) => {
  const found = suggestionsFor(resolveTarget(["common"]), []).filter(({ signs }) => matches(signs("radarr"), title));
  expect(found.map(({ name }) => short(name))).toEqual(expected);
});

oneIn(2).each(["sonarr", "radarr"])(
  "%s: suggestions are shown, applied, replaced for other devices, and rolled back",
  async (app) => {
    const { arr, sync, syncJson } = await syncScene(app);
    await sync("apply -f sync.yml");
    const [before, writes] = [arr.config(), arr.writes().length];
    const shown = await sync("suggest --device chromecast_3rd_gen");
    expect(shown.stdout).toMatch(
      /playfit: AV1\s+-10000\s+Chromecast.*cannot play AV1.*"Ultra-HD" allows only 2160p.*Add --apply/s,
    );
    expect(arr.writes()).toHaveLength(writes);

    const first = (await syncJson("suggest --device chromecast_3rd_gen --apply")).lines[1];
    const { qualityProfiles } = arr.config();
    expect(qualityProfiles.Any).toMatchObject({
      minFormatScore: -50,
      scores: { "playfit: HEVC": -10_000, "playfit: TrueHD only": -25 },
    });
    // The file's own profile keeps its minimum, so the file and the suggestions never undo each other.
    expect(qualityProfiles["HD-1080p"]).toMatchObject({
      minFormatScore: 0,
      scores: { x265: -100, "playfit: HEVC": -10_000 },
    });
    expect(qualityProfiles["Ultra-HD"].scores).toEqual({});
    expect((await syncJson("plan -f sync.yml")).status).toBe("unchanged");

    await sync("suggest --device shield --apply");
    expect(Object.keys(arr.config().customFormats).map(short).sort()).toEqual([...namesFor(["shield"]), "x265"].sort());
    await sync(`rollback --snapshot ${first.snapshot}`);
    expect(arr.config()).toEqual(before);

    await sync("suggest --device shield --profile SD --picture-score=-5 -o suggested.yml");
    expect((await syncJson("apply -f suggested.yml")).status).toBe("applied");
    expect([
      arr.config().qualityProfiles.SD.scores["playfit: AV1"],
      arr.config().qualityProfiles.Any.scores,
      arr.violations,
    ]).toEqual([-5, {}, []]);
  },
);
