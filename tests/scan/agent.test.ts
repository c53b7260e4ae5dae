import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { disk } from "../../agent/base/files/disk.ts";
import { nativeFfmpeg } from "../../agent/engine/ffmpeg/native.ts";
import { probeMedia } from "../../shared/convert/pipeline/probe.ts";
import { probeQuickly } from "../../shared/convert/pipeline/probe-quickly.ts";
import { mediaFromProbe } from "../../shared/media/info/from-probe.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { ffmpeg } from "../support/films.ts";
import { countingFfprobe, which } from "../support/stand-in.ts";

test("a scan starts no process, and a job and a version's job each ask ffprobe", async () => {
  const box = agentBox();
  const film = await putFilm(box.path("a.mkv"));
  await putFilm(box.path("b.mkv"));
  const { env, calls, readsOf } = countingFfprobe();
  const agent = await box.serve("--device chromecast_3rd_gen --no-watch", { env });
  expect([(await agent.scanned()).actions.audio, calls()]).toEqual([2, []]);
  expect([(await agent.finished((await agent.add(film)).id)).status, readsOf("a.mkv")]).toEqual(["done", 1]);
  await agent.stop();

  box.configure(`[versions.phone]\ndevice = "chromecast_3rd_gen"\nauto_convert = "all"`);
  const again = await box.serve("--no-watch", { env });
  await until(async () => (await again.jobs()).some(({ version, status }) => version && status === "done"));
  expect(readsOf("b.mkv")).toBe(1);
});

test.each([
  ["mpeg4 -flags +ildct", { runs: 2, interlaced: true }],
  ["msmpeg4", { runs: 1, interlaced: false }],
])("a scan of %s in AVI decodes a frame only if it could be interlaced", async (codec, expected) => {
  const film = join(tempFolder(), "old.avi");
  await ffmpeg("-f lavfi -i testsrc2=s=64x48:d=0.2 -c:v", codec, [film]);
  const native = nativeFfmpeg(which("ffmpeg"));
  const run = vi.fn(native.run);
  const { streams } = mediaFromProbe(await probeQuickly({ ffmpeg: { ...native, run }, files: disk }, film));
  expect({ runs: run.mock.calls.length, interlaced: streams[0].interlaced }).toEqual(expected);
});

test("a signal to the agent's whole group does not make a film look unreadable", async () => {
  const tools = tempFolder();
  const once = `mkdir ${tools}/hit$# 2>/dev/null && kill -INT $$`;
  writeFileSync(join(tools, "ffprobe"), `#!/bin/sh\n${once}\nexec ${which("ffprobe")} "$@"\n`, { mode: 0o755 });
  symlinkSync(which("ffmpeg"), join(tools, "ffmpeg"));
  const film = await putFilm(join(tools, "film.mkv"));
  const { streams } = await probeMedia({ ffmpeg: nativeFfmpeg(join(tools, "ffmpeg")), files: disk }, film);
  expect(streams).toMatchObject([{ codec: "h264", refFrames: 1 }, { codec: "ac3" }]);
});
