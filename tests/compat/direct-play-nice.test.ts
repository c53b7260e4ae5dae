import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { parseFlags } from "../../agent/cli/compat/direct-play-nice/flags.ts";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { fakePlex } from "../fakes/plex.ts";
import { ROOT, sandbox } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { DIALOGUE, textsIn, writeSup } from "../support/drawn-text.ts";
import { film, mkvmerge, probe, sha, streamHash } from "../support/films.ts";
import { standInFfmpeg } from "../support/stand-in.ts";

const SMALL = { seconds: 1, size: "64x48", audio: [{ codec: "aac" }] };
const FULL_HD = { ...SMALL, size: "1920x1080", rate: 2 };

function tool() {
  const box = sandbox();
  const usual = { XDG_CONFIG_HOME: box.home, DIRECT_PLAY_NICE_LOCK_DIR: box.home };
  const start = (args, env = {}) =>
    box.start(["compat", "direct-play-nice", ...args.split(" ").filter(Boolean)], { env: { ...usual, ...env } });
  const nice = (args, env?) => start(args, env).ended;
  async function converts(args, env?) {
    const result = await nice(args, env);
    expect(result.code, result.stderr).toBe(0);
    return result;
  }
  function configure(content) {
    mkdirSync(join(box.home, "direct-play-nice"), { recursive: true });
    writeFileSync(join(box.home, "direct-play-nice/config.toml"), content);
  }
  return { ...box, start, nice, converts, configure };
}

test.each([
  ["-d roku -s=fire-tv --streaming-devices a,b", { layer: { values: { device: ["roku", "fire-tv", "a,b"] } } }],
  ["--delete-source in out", { own: { deleteSource: true }, files: ["in", "out"] }],
  ["--delete-source OFF in out", { own: { deleteSource: false }, files: ["in", "out"] }],
  ["--config-file=a.toml", { configFile: "a.toml" }],
  ["--config a.toml -- --resize-backend", { configFile: "a.toml", files: ["--resize-backend"] }],
  ["--no-validate-output", { layer: { values: { validateOutput: false } } }],
])("the flags %s are read", (args, read) => {
  expect(parseFlags(args.split(" "))).toMatchObject(read);
});

test.each([
  ["--servarr-language-check", 2, /--servarr-language-check is newer/],
  ["--video-quality 721p a b", 2, /--video-quality.*"720p"/],
  ["-d rokku a b", 2, /--device.*"roku"/],
  ["--nonsense", 2, /--nonsense/],
  ["a.mkv", 1, /OUTPUT_FILE is missing/],
  ["-c none.toml a b", 1, /none.toml" does not exist/],
  ["a.mp4 b.mkv", 1, /cannot play MKV/],
  ["--video-codec hevc a.mkv b.mp4", 1, /cannot play HEVC/],
  ["--ocr-engine external a.mkv b.mp4", 1, /needs a command/],
  ["--plex-refresh a.mkv b.mp4", 1, /needs a token/],
])("%s exits with %i", async (args, code, message) => {
  expect(await tool().nice(args)).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(message) });
});

test.each([
  ['streaming_devices = ["roku", "chromcast"]', /config.toml, streaming_devices: .*"chromecast"/],
  ['hw_accel = "fast"', /config.toml, hw_accel/],
  ["servarr_language_audit = true", /servarr_language_audit: It is newer/],
])("the config %s is an error", async (text, message) => {
  const box = tool();
  box.configure(text);
  expect(await box.nice("a.mkv b.mp4")).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});

test("the bin runs by itself", () => {
  const bin = join(ROOT, "dist/agent/direct-play-nice.js");
  expect(execFileSync(bin, ["-V"], { encoding: "utf8" })).toMatch(/^direct_play_nice \d/);
});

test("a conversion refreshes Plex, overwrites nothing, and skips a compatible input", async () => {
  const box = tool();
  const plex = await fakePlex({ sections: [{ path: box.dir }] });
  const toml = `Video_Quality = "HD"\r\nmax_audio_bitrate = "lots"\r\nstray = 1\r\n[Plex]\r\nrefresh = false\r\nurl = "${plex.url}"`;
  box.configure(Buffer.from(`\ufeff${toml}`, "utf16le"));
  writeFileSync(join(box.home, "config.toml"), 'keep_audio = "de"');
  await film(box.path("in.mkv"), { ...SMALL, audio: ["eng", "ger"].map((language) => ({ codec: "aac", language })) });
  const env = { PLEX_TOKEN: plex.token };

  const { stdout, stderr } = await box.converts("in.mkv out.mp4", env);
  expect([stdout, stderr]).toEqual(["", expect.stringMatching(/"stray".*max_audio_bitrate/s)]);
  expect((await probe(box.path("out.mp4"))).audio).toHaveLength(2);
  expect(await streamHash(box.path("out.mp4"), "v")).toBe(await streamHash(box.path("in.mkv"), "v"));
  expect(await box.nice("in.mkv out.mp4", env)).toMatchObject({ code: 1, stderr: expect.stringMatching(/exists/) });
  expect((await box.converts("--delete-source out.mp4 again.mp4", { ...env, RUST_LOG: "error" })).stderr).toBe("");
  expect([box.files(), plex.refreshes, plex.violations]).toEqual([
    ["in.mkv", "out.mp4"],
    [{ key: "1", path: box.dir }],
    [],
  ]);
});

oneIn(2).each([
  ["out.mp4", "out.mp4", ["in.mkv"]],
  ["far/in.mp4", "in.mkv", ["far/in.mp4", "in.mkv"]],
])("--delete-source with %s can be undone", async (output, named, after) => {
  const box = tool();
  mkdirSync(box.path("far"));
  const original = sha(await film(box.path("in.mkv"), SMALL));
  await box.converts(`--delete-source in.mkv ${output}`);
  const films = () => box.visibleFiles().filter((name) => name !== "far");
  expect(films()).toEqual([output]);
  await box.succeed(`undo ${named}`);
  expect([films(), sha(box.path("in.mkv"))]).toEqual([after, original]);
});

test("OCR sidecars have the tool's names, and pp-ocr-v3 needs no model", async () => {
  const box = tool();
  const [base, sup] = [await film(box.path("base.mkv"), { ...SMALL, seconds: 3 }), box.path("in.sup")];
  await writeSup(sup, DIALOGUE.slice(0, 1));
  await mkvmerge("-o", [box.path("in.mkv"), base, "--language", "0:fr", sup, "--language", "0:fr", sup]);
  await box.converts("--ocr-write-srt-sidecar --ocr-engine pp-ocr-v3 in.mkv out.mp4");
  expect(["out.fra.srt", "out.fra.2.srt"].map((name) => textsIn(box.path(name)).length)).toEqual([1, 1]);
});

test("the probes print the tool's JSON", async () => {
  const box = tool();
  await film(box.path("in.mkv"), SMALL);
  const json = async (args) => JSON.parse((await box.converts(args)).stdout);
  expect(await json("--probe-streams --streams-filter video --output json in.mkv")).toMatchObject({
    input: "in.mkv",
    streams: [{ index: 0, kind: "video", codec: "h264", fps: [10, 1], time_base: [1, 1000] }],
  });
  const machine = await json("--probe-codecs --only-video --probe-json");
  expect(machine).toMatchObject({ cuda_resize: { scale_cuda_filter_available: expect.any(Boolean) }, hw_encoders: [] });
  expect(machine.devices).toContainEqual({ name: "cuda", available: expect.any(Boolean) });
  expect(machine.encoders).toContainEqual(expect.objectContaining({ name: "libx264", media_type: "video" }));
});

test("a second process waits for the one slot", async () => {
  const box = tool();
  await film(box.path("in.mkv"), SMALL);
  const gate = join(box.home, "gate");
  const held = standInFfmpeg(
    ({ output, fs, data }) => {
      while (output && !fs.existsSync(data.gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    },
    { gate },
  );
  const env = { DIRECT_PLAY_NICE_MAX_JOBS: "1" };
  const runs = [box.start("in.mkv a.mp4", { ...env, ...held.env })];
  try {
    await vi.waitFor(() => expect(held.conversions()).toHaveLength(1), 30_000);
    runs.push(box.start("in.mkv b.mp4", env));
    await vi.waitFor(() => expect(runs[1].text.stderr).toMatch(/Waiting/), 30_000);
    expect(box.visibleFiles()).toEqual(["in.mkv"]);
  } finally {
    writeFileSync(gate, "");
  }
  expect(await Promise.all(runs.map(({ ended }) => ended))).toMatchObject([{ code: 0 }, { code: 0 }]);
});

test("under Sonarr the file gets its suffix, keeps its record, and a repeated event finds it", async () => {
  const box = tool();
  const sonarr = await fakeSonarr({ root: box.dir });
  const series = sonarr.addTitle();
  const original = sha(await film(join(series.dir, "Show S01E01 1080p.mkv"), SMALL));
  const known = { quality: "Bluray-1080p", releaseGroup: "GRP" };
  const { scriptEnv } = await sonarr.importFile(series, "Show S01E01 1080p.mkv", known);
  const env = { ...scriptEnv, DIRECT_PLAY_NICE_SONARR_URL: sonarr.url, SONARR_API_KEY: sonarr.apiKey };

  await box.converts("", { ...env, sonarr_eventtype: "Test" });
  expect((await box.nice("only.mkv", env)).code).toBe(1);
  await box.converts("-d roku", env);
  expect(sonarr.filesOf(series)).toMatchObject([{ relativePath: "Show S01E01 1080p.fixed.mp4", releaseGroup: "GRP" }]);
  expect((await box.converts("-d roku", env)).stderr).toMatch(/already direct-play/);
  await box.succeed(["undo", join(series.dir, "Show S01E01 1080p.fixed.mp4")]);
  expect([sha(scriptEnv.sonarr_episodefile_path), sonarr.violations]).toEqual([original, []]);
});

oneIn(2).each([
  ["sonarr", fakeSonarr],
  ["radarr", fakeRadarr],
])("under %s the sidecars follow a new stem, and go back with an undo", async (kind, fake) => {
  const box = tool();
  const arr = await fake({ root: box.dir });
  const title = arr.addTitle();
  await film(join(title.dir, "S01E01.mkv"), SMALL);
  for (const ending of [".en.srt", ".nfo"]) writeFileSync(join(title.dir, `S01E01${ending}`), ending);
  const { scriptEnv } = await arr.importFile(title, "S01E01.mkv");
  const names = () => box.visibleFiles().map((name) => name.split("/").at(-1));

  const access = `--servarr-api-url ${arr.url} --servarr-api-key ${arr.apiKey}`;
  await box.converts(`-d roku --servarr-output-suffix ${kind} ${access}`, scriptEnv);
  expect(names()).toEqual([".en.srt", ".mp4", ".nfo"].map((ending) => `S01E01.${kind}${ending}`));
  expect([arr.extrasOf(title).length, arr.violations]).toEqual([2, []]);
  await box.succeed(["undo", join(title.dir, "S01E01.mkv")]);
  await arr.scan(title);
  expect(names()).toEqual(["S01E01.en.srt", "S01E01.mkv", "S01E01.nfo"]);
});

test("the next conversion tells the Arr of an undo, and brings back what its scan has deleted", async () => {
  const box = tool();
  const sonarr = await fakeSonarr({ root: box.dir });
  const series = sonarr.addTitle();
  const convertImport = async (name) => {
    await film(join(series.dir, name), SMALL);
    const { scriptEnv } = await sonarr.importFile(series, name, { releaseGroup: "GRP" });
    await box.converts("-d roku", { ...scriptEnv, SONARR_URL: sonarr.url, SONARR_API_KEY: sonarr.apiKey });
  };
  await convertImport("S01E01.mkv");
  // An undo does not rename this kind, so the Arr deletes it with the record, as the test does below.
  writeFileSync(join(series.dir, "S01E01.fixed.txt"), "notes");
  await box.succeed(["undo", join(series.dir, "S01E01.mkv")]);
  rmSync(join(series.dir, "S01E01.fixed.txt"));
  await convertImport("S01E02.mkv");
  expect(sonarr.filesOf(series)).toContainEqual(
    expect.objectContaining({ relativePath: "S01E01.mkv", releaseGroup: "GRP" }),
  );
  expect(readFileSync(join(series.dir, "S01E01.fixed.txt"), "utf8")).toBe("notes");
});

test("a sidecar overwrites nothing, and another film keeps its own", async () => {
  const box = tool();
  await film(box.path("a.mkv"), SMALL);
  const others = ["a.2.en.srt", "a.2.mkv", "a.de.srt", "a.fixed.de.srt", "a.mkv.partial", "ab.srt"];
  for (const name of [...others, "a-thumb.jpg", "a.idx", "a.sub"]) writeFileSync(box.path(name), name);
  const before = box.visibleFiles();
  await box.converts("-d roku", { sonarr_eventtype: "Download", sonarr_episodefile_path: box.path("a.mkv") });
  const carried = ["a.fixed-thumb.jpg", "a.fixed.idx", "a.fixed.mp4", "a.fixed.sub"];
  expect(box.visibleFiles().sort()).toEqual([...others, ...carried].sort());
  await box.succeed("undo a.mkv");
  expect(box.visibleFiles()).toEqual(before);
  for (const name of others) expect(readFileSync(box.path(name), "utf8")).toBe(name);
});

test("under Radarr the picture shrinks only as far as was asked", async () => {
  const box = tool();
  const radarr = await fakeRadarr({ root: box.dir });
  const movie = radarr.addTitle();
  const original = sha(await film(join(movie.dir, "Film 1080p.mkv"), FULL_HD));
  const { scriptEnv } = await radarr.importFile(movie, "Film 1080p.mkv", { quality: "Bluray-1080p" });
  const env = { ...scriptEnv, RADARR_BASE_URL: radarr.url, RADARR_API_KEY: radarr.apiKey };
  const refused = { code: 1, stderr: expect.stringMatching(/1280x720.*--allow-quality-loss/) };

  for (const args of ["", "-d chromecast --video-quality 1080p"])
    expect(await box.nice(args, env)).toMatchObject(refused);
  expect(sha(scriptEnv.radarr_moviefile_path)).toBe(original);
  await box.converts("--video-quality 720p", env);
  expect((await probe(join(movie.dir, "Film 720p.mp4"))).video.height).toBe(720);
  expect(radarr.filesOf(movie)).toMatchObject([{ quality: { quality: { name: "Bluray-720p" } } }]);
  expect(radarr.violations).toEqual([]);
});

test("--delete-source needs the same consent, which a named model gives", async () => {
  const box = tool();
  await film(box.path("in.mkv"), FULL_HD);
  expect([(await box.nice("--delete-source in.mkv out.mp4")).code, box.files()]).toEqual([1, ["in.mkv"]]);
  await box.converts("--delete-source -d nest_hub in.mkv out.mp4");
});

test("several files go one by one, and the first failure stops the rest", async () => {
  const box = tool();
  await film(box.path("a.mkv"), SMALL);
  for (const name of ["b.mkv", "c.mkv", "b.new.m4v"]) copyFileSync(box.path("a.mkv"), box.path(name));
  const env = {
    Sonarr_EventType: "Download",
    Sonarr_Series_Path: box.dir,
    Sonarr_EpisodeFile_RelativePaths: "a.mkv|b.mkv|c.mkv",
  };
  const { code, stderr } = await box.nice("--servarr-output-suffix new --servarr-output-extension .m4v", env);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/cannot be asked to rescan.*already exists/s)]);
  expect(box.visibleFiles()).toEqual(["a.new.m4v", "b.mkv", "b.new.m4v", "c.mkv"]);
});
