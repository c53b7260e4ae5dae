import {
  appendFileSync,
  chmodSync,
  linkSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arrScene, RADARR } from "../agent/arr-scene.ts";
import { LINES, putPictureFilm } from "../agent/pictures.ts";
import { filmScene, MODIFIED, startServer } from "../media-servers/scene.ts";
import { agentBox, putFilm } from "../support/agent.ts";
import { codesOf, sandbox, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { textsIn } from "../support/drawn-text.ts";
import { faultAt } from "../support/faults.ts";
import { ffmpeg, film, probe, sha } from "../support/films.ts";
import { isRoot, mountSmallDisk } from "../support/privileges.ts";
import { which } from "../support/stand-in.ts";
import { workersBox } from "../support/workers.ts";

const SOUNDS = [
  { codec: "aac", language: "eng", flags: "default" },
  { codec: "aac", language: "ger", flags: "0" },
];
const TITLED = { audio: SOUNDS, more: ["-metadata", "title=Rip", "-metadata", "comment=By us"] };
const FRAGMENTED = { ...TITLED, more: [...TITLED.more, "-movflags", "frag_keyframe+empty_moov"] };
const CLEAR = ["--device", "any", "--title", "clear"];
const titleOf = async (path) => (await probe(path)).format.tags?.title;
const inodeOf = (path) => statSync(path).ino;

/** A disk in memory has no clones, so an edit there is made in the film itself. */
function boxWithoutClones(size = "8m") {
  const box = sandbox();
  expect(mountSmallDisk(box.dir, size)).toBe(true);
  return box;
}
const asRoot = test.runIf(isRoot && process.platform === "linux");

asRoot(
  "a film of any name is edited on a disk with no room for a copy, once, and undo gives its bytes back",
  async () => {
    const box = boxWithoutClones("5m");
    const noisy = { ...TITLED, seconds: 9, video: "-c:v libx264 -preset ultrafast -vf noise=alls=40:allf=t -b:v 2M" };
    const path = await putFilm(box.path(" it's a|b,, \\ %d\nfile:.mkv"), noisy);
    const [original, { ino, size }] = [sha(path), statSync(path)];
    expect(size).toBeGreaterThan(2.5 * 2 ** 20);
    const flags = [path, ...CLEAR, "--set-default-audio", "de"];
    expect((await box.run(["plan", ...flags])).stdout).toContain("only the header changes");

    const command = ["convert", "--in-place", ...flags, "--verify", "full"];
    expect(await box.succeed(command)).toMatchObject({
      status: "done",
      headerOnly: true,
      madeBy: "header-edit",
      warnings: [],
    });
    const { format, audio } = await probe(path);
    expect([format.tags.title, format.tags.COMMENT, audio.map(({ disposition }) => disposition.default)]).toEqual([
      undefined,
      undefined,
      [0, 1],
    ]);
    expect([inodeOf(path), (await box.succeed(command)).status]).toEqual([ino, "skipped"]);
    await box.succeed(["undo", path]);
    expect(sha(path)).toBe(original);
  },
);

asRoot.each(["mkv", "mp4"])("a mux of an %s onto itself edits its labels", async (kind) => {
  const box = boxWithoutClones();
  const path = await putFilm(box.path(`a.${kind}`), TITLED);
  const ino = inodeOf(path);
  const labels = "--title Été --language 0:1=fr --name 0:2=Zweiton --default 0:2";
  expect((await box.succeed(`mux a.${kind} -o a.${kind} --overwrite ${labels}`)).headerOnly).toBe(true);
  const { format, audio } = await probe(path);
  expect([inodeOf(path), format.tags.title, audio[0].tags.language]).toEqual([
    ino,
    "Été",
    expect.stringMatching(/^fr/),
  ]);
  expect([audio[1].tags.title ?? audio[1].tags.handler_name, audio[1].disposition.default]).toEqual(["Zweiton", 1]);
});

/** An ffprobe that finds the old title in the film as it will be. */
function misreadingFfprobe() {
  const folder = tempFolder();
  const script = `case "$*" in *concatf:*) ${which("ffprobe")} "$@" | sed 's/"encoder"/"title"/i';; *) exec ${which("ffprobe")} "$@";; esac`;
  writeFileSync(join(folder, "ffprobe"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  symlinkSync(which("ffmpeg"), join(folder, "ffmpeg"));
  return ["--ffmpeg", join(folder, "ffmpeg")];
}

asRoot.each([
  ["has another hard link", (path) => [linkSync(path, `${path}.seed`), ["--rewrite-linked"]][1]],
  ["is read-only", (path) => [chmodSync(path, 0o444), []][1]],
  ["may not be written to", () => ["--no-edit-in-place"]],
  ["fails the check of its edit", misreadingFfprobe],
])("a film that %s is written anew", async (_, prepare) => {
  const box = boxWithoutClones();
  const path = await putFilm(box.path("a.mkv"), TITLED);
  const [original, ino] = [sha(path), inodeOf(path)];
  await box.succeed(["convert", "--in-place", path, ...CLEAR, ...prepare(path)]);
  const oldNames = box.files().filter((name) => inodeOf(box.path(name)) === ino);
  expect([await titleOf(path), inodeOf(path) === ino]).toEqual([undefined, false]);
  expect([...new Set(oldNames.map((name) => sha(box.path(name))))]).toEqual([original]);
});

asRoot("a film is written anew on a mount that hides its hard links", async () => {
  const box = boxWithoutClones();
  const path = await putFilm(box.path("a.mkv"), TITLED);
  linkSync(path, box.path("seed"));
  const original = sha(path);
  const mount = faultAt(0, "kill", true, { FAULT_HIDES_LINKS: "1" });
  await box.succeed(["convert", "--in-place", path, ...CLEAR, "--rewrite-linked"], mount);
  expect([await titleOf(path), sha(box.path("seed"))]).toEqual([undefined, original]);
});

asRoot(
  "an MP4 with its sound first and the tag hev1 is edited too, unless no fingerprint would show that",
  async () => {
    const box = boxWithoutClones();
    const video = "-c:v libx265 -preset ultrafast -x265-params log-level=none -tag:v hev1";
    const [made, path] = [await film(box.path("made.mp4"), { ...TITLED, video }), box.path("a.mp4")];
    await ffmpeg(["-i", made], "-map 0:a -map 0:v -c copy", [path]);
    const command = ["convert", "--in-place", path, ...CLEAR, "--set-default-audio", "de"];
    const bytes = readFileSync(path);
    expect(await box.succeed(command)).toMatchObject({ madeBy: "header-edit" });
    const { streams } = await probe(path);
    expect(streams.map((each) => `${each.codec_tag_string} ${each.disposition.default}`)).toEqual([
      "mp4a 0",
      "mp4a 1",
      "hev1 1",
    ]);

    // The index lies between the samples, and a camera's own last box lets nothing follow it.
    const filler = (type, size) =>
      Buffer.concat([
        Buffer.from(size.toString(16).padStart(8, "0"), "hex"),
        Buffer.from(type),
        Buffer.alloc(size - 8),
      ]);
    const index = bytes.lastIndexOf("moov") - 4;
    writeFileSync(
      path,
      Buffer.concat([
        bytes.subarray(0, index),
        filler("free", 300_000),
        bytes.subarray(index),
        filler("uuid", 1_500_000),
      ]),
    );
    expect(await box.succeed(command)).toMatchObject({ headerOnly: true, madeBy: "ffmpeg" });
  },
);

asRoot("ffmpeg.wasm edits a film that is too large for it to write", async () => {
  const box = boxWithoutClones();
  const path = await putFilm(box.path("a.mp4"), { ...TITLED, more: [...TITLED.more, "-movflags", "+faststart"] });
  // A box of padding that takes no room on the disk.
  const [padding, end] = [Buffer.from("\x10\0\0\0free", "latin1"), Buffer.from("\0\0\0\x0cfreeEnd.", "latin1")];
  const size = statSync(path).size + padding.readUInt32BE();
  appendFileSync(path, padding);
  truncateSync(path, size);
  appendFileSync(path, end);
  await box.succeed(["convert", "--in-place", path, ...CLEAR, "--ffmpeg", "wasm"]);
  expect(await titleOf(path)).toBeUndefined();
});

test("Jellyfin and the index notice an edit, and its undo, though the film keeps its date", async () => {
  const { box, server, mkv, expectKept } = await filmScene({}, { film: TITLED });
  const original = sha(mkv);
  const agent = await box.serve([...CLEAR, "--keep-mtime"]);
  await agent.scanned();
  const { id } = await agent.add(mkv);
  const expectRead = async (counts) => {
    expect(await agent.settled(id)).toMatchObject({ warnings: [], madeBy: "header-edit", plan: { headerOnly: true } });
    await agent.send("POST", "/api/v1/library/scan");
    const { mtime, size } = statSync(mkv);
    expect([mtime, server.itemAt(mkv).probedSize, (await agent.scanned()).actions]).toMatchObject([
      MODIFIED,
      size,
      counts,
    ]);
    expectKept(mkv);
  };
  await expectRead({ none: 1, remux: 2 });
  await agent.act("undo", id);
  await expectRead({ none: 0, remux: 3 });
  expect(sha(mkv)).toBe(original);
});

test("an edit gives the film a new size, without which an Arr would not read its languages again", async () => {
  const { box, env, arr, title, mkv, importFilm } = await arrScene(RADARR);
  await importFilm({ film: TITLED });
  const [{ id, size }] = arr.filesOf(title);
  await box.succeed(["mux", mkv, "-o", mkv, "--overwrite", "--language", "0:1=fr"], { env });
  expect([arr.filesOf(title), arr.violations]).toMatchObject([[{ id, size: statSync(mkv).size }], []]);
  expect(statSync(mkv).size).not.toBe(size);
});

thorough("text that is saved beside a hard-linked film leaves it untouched, and its server is told", async () => {
  const box = agentBox();
  const path = await putPictureFilm(box.path("a.mkv"));
  linkSync(path, join(tempFolder(), "seed.mkv"));
  const { config } = await startServer(box);
  const device = `containers = ["mkv"]\nvideo = [{ codec = "h264" }]\naudio = [{ codec = "aac" }]\nsubtitles = [{ codec = "subrip" }]\nmax_streams = 4`;
  box.configure(`${config}[custom_devices.box]\n${device}\n`);
  const [bytes, { ino, mtimeMs }] = [readFileSync(path), statSync(path)];
  const { warnings } = await box.succeed("convert --in-place a.mkv --device box");
  expect([codesOf(warnings), textsIn(box.path("a.en.srt"))]).toEqual([[], LINES]);
  expect([statSync(path), readFileSync(path).equals(bytes)]).toMatchObject([{ ino, mtimeMs }, true]);
  await box.succeed("undo a.mkv");
  expect(box.files()).toEqual(["a.mkv"]);
});

thorough("the agent makes an edit itself, and leaves a film that must be written anew to a worker", async () => {
  const box = await workersBox();
  const [plain, odd] = [await putFilm(box.path("a.mkv"), TITLED), await putFilm(box.path("b.mp4"), FRAGMENTED)];
  const [agent] = await Promise.all([box.serve(CLEAR), box.worker("other")]);
  await agent.sees("other");
  const jobs = await Promise.all([plain, odd].map(async (path) => agent.finished((await agent.add(path)).id)));
  expect(jobs).toMatchObject([
    { status: "done", worker: hostname() },
    { status: "done", worker: "other", plan: { headerOnly: true } },
  ]);
  expect([await titleOf(plain), await titleOf(odd)]).toEqual([undefined, undefined]);
});
