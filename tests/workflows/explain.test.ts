import { join } from "node:path";
import { expect, test } from "vitest";
import { explainRelease } from "../../agent/stack/workflows/explain.ts";
import { finds } from "../../shared/stack/workflows/patterns.ts";
import { appOfRelease, qualityOf, readReleaseName } from "../../shared/stack/workflows/release-name.ts";
import { tempFolder } from "../support/cli.ts";
import { describeWithSamples } from "../support/samples.ts";
import { guideItems, wholeGuideConfig, writeFiles, writeSampleSettings } from "../sync/guides.ts";
import { scene, X265 } from "./scene.ts";

test.each([
  ["Night.Ferry.2021.1080p.BluRay.DTS-HD.MA.5.1.x264-GRP.mkv", "Bluray-1080p", "GRP", undefined],
  ["Night Ferry (2021) 2160p UHD BluRay REMUX HEVC-GRP[site]", "Remux-2160p", "GRP", undefined],
  ["The.Web.Remux.2049.2017.720p.HDTV.x264", "HDTV-720p", undefined, undefined],
  ["Cam.2018.1080p.NF.WEB-DL", "WEBDL-1080p", undefined, undefined],
  ["Night.Ferry.2021.HDCAM.x264-GRP", "CAM", "GRP", undefined],
  ["Harbor_Watch_S01E02_720p_WEBRip_x264-GRP", "WEBRip-720p", "GRP", "single"],
  ["Harbor.Watch.S01E01-E03.1080p.WEB.h264-GRP", "WEBDL-1080p", "GRP", "multi"],
  ["Harbor.Watch.S02.1080p.BluRay.Remux.AVC-GRP", "Bluray-1080p Remux", "GRP", "season"],
  ["[Sub Group] Harbor Watch - 07 (BD 1920x1080)", "Bluray-1080p", "Sub Group", "single"],
  ["holiday video", undefined, undefined, undefined],
])("%s is %s", (title, ...expected) => {
  const name = readReleaseName(title);
  expect([qualityOf(name, appOfRelease(name)), name.group, name.episodes]).toEqual(expected);
});

test.each([
  ["[])]x", "a]x", true],
  ["(?i)\\Adv\\z", "DV", true],
  ["\\b(Shirσ)\\b", "[Shirσ]", true],
  ["\\bDV\\b", "éDV", false],
  ["\\p{L}", "a", undefined],
  ["(?>a+)b", "ab", undefined],
])("the pattern %s on %s gives %s, as in .NET or not at all", (pattern, text, found) =>
  expect(finds(pattern, text)).toBe(found),
);

describeWithSamples("offline, with the guide", () => {
  test("a Recyclarr file scores titles by group, source and codec", async () => {
    const folder = writeFiles(tempFolder(), { "all.yml": wholeGuideConfig(["radarr"]) });
    writeSampleSettings(folder);
    const { stack } = await scene({ sync_file: join(folder, "all.yml") });
    const graded = async (words) =>
      (await explainRelease(stack, { title: `Night.Ferry.2021.${words}`, profile: "HD Bluray + WEB", offline: true }))
        .releases[0];
    const [good, bad] = [await graded("1080p.AMZN.WEB-DL.DDP5.1.H.264-FLUX"), await graded("1080p.BluRay.x265-YIFY")];
    expect([good.grade, good.formats[0].name]).toEqual(["acceptable", "WEB Tier 01"]);
    expect([bad.grade, ...bad.formats.map(({ name }) => name)]).toEqual(
      expect.arrayContaining(["rejected", "LQ", "x265 (HD)"]),
    );
  });

  test("every pattern can be tried", () => {
    const conditions = ["sonarr", "radarr"]
      .flatMap((app) => guideItems(app, "cf"))
      .flatMap((format) => format.specifications);
    const patterns = conditions.map(({ fields }) => fields.value).filter((value) => typeof value === "string");
    expect(patterns.length).toBeGreaterThan(2000);
    expect([...new Set(patterns)].filter((pattern) => finds(pattern, "Film.2020") === undefined)).toEqual([]);
  });
});

test.each([
  ["chromecast_3rd_gen", "1080p.WEB-DL.AAC2.0.H.264", "direct"],
  ["chromecast_3rd_gen", "1080p.BluRay.DTS.x264", "new-sound"],
  ["chromecast_3rd_gen", "1080p.BluRay.DTS.AAC.x264", "direct"],
  ["chromecast_3rd_gen", "1080p.BluRay.AAC.x265", "new-picture"],
  ["chromecast_3rd_gen", "1080p.BluRay.x264", "unknown"],
  ["chromecast_3rd_gen", "1080p.BluRay.AAC", "unknown"],
  ["shield", "2160p.BluRay.HDR.AAC.x265", "direct"],
  ["shield", "1080p.WEB.AAC.AV1", "new-picture"],
])("on %s, %s gives %s", async (device, words, verdict) => {
  const { stack, radarr } = await scene({ device });
  const { releases } = await explainRelease(stack, { title: `Opus.AV1.2025.${words}-GRP`, offline: true });
  expect([releases, radarr.requests]).toMatchObject([[{ grade: "ungraded", playback: { verdict } }], []]);
});

test("a title is graded by the Arr for a film that it has, and by playfit under each profile for any other", async () => {
  const { stack, sonarr, radarr } = await scene();
  radarr.addCustomFormat(X265);
  const source = (value) => ({ implementation: "Source", value });
  radarr.addCustomFormat({ name: "Web", score: 20, specifications: [source(7), source(8)] });
  radarr.addCustomFormat({
    name: "French",
    score: 5,
    specifications: [{ implementation: "Language", value: "French" }],
  });
  radarr.addQualityProfile({ name: "Lenient", cutoff: 3 });
  const explain = async (title, more?) => (await explainRelease(stack, { title, ...more })).releases;

  expect(await explain("Night.Ferry.2021.1080p.BluRay.x265-GRP")).toMatchObject([
    {
      profile: "Any",
      grade: "rejected",
      score: -10_000,
      scoredBy: "arr",
      advice: expect.arrayContaining([expect.stringContaining("without x265 (-10000)")]),
    },
  ]);
  expect(await explain("The.X265.Story.2020.1080p.WEB-DL.x264-GRP")).toMatchObject([
    { profile: "Any", grade: "acceptable", score: 20, scoredBy: "playfit", undecided: [{ name: "French" }] },
    { profile: "Lenient", grade: "ideal", score: 0, undecided: [] },
  ]);
  await expect(explain("Film.2020.720p", { profile: "lenint" })).rejects.toThrow('Did you mean "Lenient"?');
  expect([sonarr.requests, radarr.writes()]).toEqual([[], []]);
});

test("candidates come with the Arr's reasons, advice, and the best one that plays", async () => {
  const { stack, sonarr, series } = await scene({ device: "chromecast_3rd_gen" });
  const [, episode] = sonarr.addWanted(series, { episodes: [1, 2] });
  const offer = (words, more?) => sonarr.addRelease(series, { name: `Harbor.Watch.S01E02.${words}-GRP`, ...more });
  offer("2160p.WEB-DL", { rejections: ["Not enough seeders: 0. Minimum seeders: 1"] });
  offer("1080p.BluRay.DTS.x264");
  offer("720p.WEB-DL.AAC.x264");
  offer("720p.HDTV", { rejections: ["Waiting for better quality release (delay profile)"], temporarilyRejected: true });
  const report = await explainRelease(stack, { item: "harbor watch s01e02" });
  expect(report.releases.map(({ grade }) => grade)).toEqual(["ideal", "acceptable", "rejected", "held"]);
  expect(report.releases[2].advice[0]).toContain("more seeders");
  expect(report.summary).toMatch(/would take \S+DTS.*play as it is: \S+AAC/);
  expect(JSON.stringify(report)).not.toContain("indexer-secret");
  expect([await explainRelease(stack, { episodeId: episode.id }), sonarr.writes()]).toEqual([report, []]);
  await expect(explainRelease(stack, { item: "Harbor Watch S01E09" })).rejects.toMatchObject({ code: "not-found" });
  await expect(explainRelease(stack, { item: "a", grab: "b" })).rejects.toMatchObject({ code: "usage" });
});

test("a past grab is found by name, id or download, with what became of it, though Sonarr is down", async () => {
  const { stack, sonarr, radarr, film } = await scene();
  radarr.addCustomFormat(X265);
  const name = "Night.Ferry.2021.1080p.BluRay.x265-GRP";
  const data = { releaseSource: "Rss", customFormatScore: "0" };
  const { id, downloadId } = radarr.addGrab(film, { name, date: "2025-03-01", data });
  radarr.addGrab(film, { name, downloadId, eventType: "downloadFailed", data: { message: "Out of retention" } });
  radarr.addGrab(film, { name: "Night.Ferry.2021.720p.HDTV-GRP" });
  sonarr.failNext(3, 401);
  for (const grab of ["ferry 2021 1080p", String(id), downloadId.toLowerCase()]) {
    const report = await explainRelease(stack, { grab });
    expect(report).toMatchObject({
      ok: false,
      failures: [{ instance: "sonarr" }],
      releases: [{ title: name, grade: "rejected" }],
    });
    expect(report.releases[0].reasons.join(" ")).toMatch(/RSS feed on 2025-03-01.*Out of retention.*scored 0 then/);
    expect(JSON.stringify(report)).not.toContain("indexer-secret");
  }
  expect((await explainRelease(stack, { grab: "latest" })).releases).toMatchObject([{ quality: "HDTV-720p" }]);
});
