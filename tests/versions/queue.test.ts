import { existsSync } from "node:fs";
import { basename } from "node:path";
import { expect } from "vitest";
import { agentBox, until, windowIn } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { probe, sha } from "../support/films.ts";
import { standInFfmpeg } from "../support/stand-in.ts";
import { NEEDS_WORK, put } from "./films.ts";
import { mirrorFor, reaches } from "./mirror.ts";

/** The first run into the mirror goes at playing speed, which leaves time to act. */
function slowAtFirst({ args, output, fs, data }) {
  if (!output?.startsWith(data.mirror) || fs.existsSync(data.seen)) return args;
  fs.writeFileSync(data.seen, "");
  return ["-re", ...args];
}

for (const work of ["--title name", "--title name --no-edit-in-place", "--container mp4"])
  thorough(`a version waits for the window, and an undo of ${work} during its work starts it anew`, async () => {
    const box = agentBox();
    const mirror = mirrorFor(box);
    const ffmpeg = standInFfmpeg(slowAtFirst, { mirror: mirror.folder, seen: `${mirror.folder}.seen` });
    const intoMirror = () => ffmpeg.conversions().filter((line) => line.includes(mirror.folder));
    await put(box, { "Film.mkv": { ...NEEDS_WORK, seconds: 60, audio: [{ codec: "ac3" }] } });
    const original = sha(box.path("Film.mkv"));
    box.configure(`watch = false\n${mirror.table()}`);
    const agent = await box.serve(`--device any ${work}`, ffmpeg);
    const own = await agent.finished((await agent.add(box.path("Film.mkv"))).id);

    await agent.api.saveSettings({ body: { window: windowIn(3, 5) } });
    const { id } = await agent.add(own.output, { version: "parents" });
    await agent.jobWhen(id, ({ waiting }) => waiting?.reason === "window");
    expect(intoMirror()).toEqual([]);
    await agent.api.saveSettings({ body: { window: windowIn(-2, 2) } });
    await until(() => intoMirror().some((line) => existsSync(line.split(" file:").at(-1))));

    await agent.act("undo", own.id);
    await reaches(agent, { "Film.mkv": "made" });
    const endings = (await agent.jobs()).map(({ path, status }) => `${basename(path)} ${status}`);
    expect([endings, intoMirror().length]).toEqual([["Film.mkv undone", "Film.mkv done"], 2]);
    expect([sha(box.path("Film.mkv")), box.visibleFiles()]).toEqual([original, ["Film.mkv"]]);
    expect(mirror.contents()).toEqual(["Film.mp4", "record"]);
    expect((await probe(mirror.path("Film.mp4"))).video.nb_frames).toBe("600");
  });
