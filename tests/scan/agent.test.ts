import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { disk } from "../../agent/base/files/disk.ts";
import { nativeFfmpeg } from "../../agent/engine/ffmpeg/native.ts";
import { probeMedia } from "../../shared/convert/pipeline/probe.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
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

test("a signal to the agent's whole group does not make a film look unreadable", async () => {
  const tools = tempFolder();
  const once = `mkdir ${tools}/hit$# 2>/dev/null && kill -INT $$`;
  writeFileSync(join(tools, "ffprobe"), `#!/bin/sh\n${once}\nexec ${which("ffprobe")} "$@"\n`, { mode: 0o755 });
  symlinkSync(which("ffmpeg"), join(tools, "ffmpeg"));
  const film = await putFilm(join(tools, "film.mkv"));
  const { streams } = await probeMedia({ ffmpeg: nativeFfmpeg(join(tools, "ffmpeg")), files: disk }, film);
  expect(streams).toMatchObject([{ codec: "h264", refFrames: 1 }, { codec: "ac3" }]);
});
