import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { agentBox, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { writeSup } from "../support/drawn-text.ts";
import { mkvmerge, TWO_CUES } from "../support/films.ts";
import { NEEDS_WORK, put } from "./films.ts";
import { mirrorFor, reaches, swept } from "./mirror.ts";

thorough(
  "a new mirror is created once, its links hold up no job, and it reads pictures whose text has gone",
  async () => {
    const box = agentBox();
    const mirror = mirrorFor(box);
    renameSync(mirror.folder, `${mirror.folder}-neighbour`);
    const [sup, plain] = ["a.sup", "plain.mkv"].map((name) => join(tempFolder(), name));
    await writeSup(sup, ["Good morning"]);
    await put(box, { "A.mkv": { ...NEEDS_WORK, seconds: 3 }, "A.en.srt": TWO_CUES, "B.mp4": NEEDS_WORK });
    renameSync(box.path("A.mkv"), plain);
    await mkvmerge(["-o", box.path("A.mkv"), plain, "--language", "0:eng", sup]);
    box.configure(`watch = false\nwait_while_linked = true\n${mirror.table('auto_convert = "all"')}`);
    const agent = await box.serve("--device any --title name");
    const states = { "A.mkv": "made", "B.mp4": "plays" };
    await reaches(agent, states);
    expect([statSync(box.path("B.mp4")).nlink, await agent.jobs()]).toMatchObject([2, [{ sidecars: [] }]]);
    expect((await agent.finished((await agent.add(box.path("B.mp4"))).id)).status).toBe("done");
    await until(() => expect(statSync(mirror.path("B.mp4")).ino).toBe(statSync(box.path("B.mp4")).ino));

    rmSync(box.path("A.en.srt"));
    await swept(agent);
    await until(async () => expect((await agent.jobs()).at(-1).sidecars).toEqual([mirror.path("A.en.srt")]));

    // A namesake in other letters gets no version, and takes none along when it goes.
    const { ino } = statSync(mirror.path("A.mp4"));
    await put(box, { "a.mkv": NEEDS_WORK });
    await swept(agent);
    await reaches(agent, { ...states, "a.mkv": "failed" });
    rmSync(box.path("a.mkv"));
    await swept(agent);
    await reaches(agent, states);
    expect(statSync(mirror.path("A.mp4")).ino).toBe(ino);

    rmSync(mirror.folder, { recursive: true });
    await swept(agent);
    await until(async () => expect((await agent.api.versions()).items[0].problem.message).toMatch(/has no folder/));
    expect(existsSync(mirror.folder)).toBe(false);
  },
);
