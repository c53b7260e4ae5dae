import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentBox, putFilm } from "../support/agent.ts";
import { codesOf, tempFolder } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { arrScene, handle, SONARR } from "./arr-scene.ts";

thorough("each instance has its own mapping, of whole names, and a miss shows both paths", async () => {
  const box = agentBox();
  const config = (uhd) => `
    [arr.sonarr]
    path_map = { "/media" = "${box.path("tv")}" }
    [arr.radarr]
    path_map = { "/media" = "${box.path("movies")}" }
    [arr.radarr-4k]
    path_map = "${uhd}=${box.path("uhd")}"`;
  box.configure(config("/media"));
  for (const name of ["movies/A/in.mkv", "uhd/A/in.mkv", "uhd/B/in.mkv", "tv/A/in.mkv"]) await putFilm(box.path(name));
  const agent = await box.serve();
  const event = (folderPath) => ({
    eventType: "Download",
    movie: { id: 1, folderPath },
    movieFile: { id: 1, relativePath: "in.mkv" },
  });
  await agent.hook(event("/media/A"), "?instance=radarr");
  await agent.hook(event("/media/A"), "?instance=radarr-4k");
  await agent.hook(event("/media/C"), "?instance=radarr");
  await agent.hook(event("/media2/B"), "?instance=radarr-4k");
  const jobs = await agent.idle();
  expect(jobs.map(({ output }) => output)).toEqual([box.path("movies/A/in.mp4"), box.path("uhd/A/in.mp4"), null, null]);
  expect(codesOf(jobs[0].warnings)).toEqual(["arr-not-connected"]);
  expect(jobs[2].error).toContain(
    `Radarr reported "/media/C/in.mkv", but there is no file at "${box.path("movies/C/in.mkv")}"`,
  );
  expect(jobs[3].errorCode).toBe("outside-library");

  await putFilm(box.path("uhd/D/in.mkv"));
  const unrenamed = await agent.hook({ ...event("/media/D"), instanceName: "Radarr" });
  expect((await agent.finished(unrenamed.json.entry.id)).output).toBe(box.path("uhd/D/in.mp4"));

  await agent.stop();
  box.configure(config("/media2"));
  const mended = await box.serve();
  await mended.act("retry", jobs[3].id);
  expect((await mended.finished(jobs[3].id)).output).toBe(box.path("uhd/B/in.mp4"));
});

test("the Arr is also kept in step through the general path_map", async () => {
  const { box, arr, title, importFilm, serve } = await arrScene(SONARR, { remoteRoot: "/tv" });
  box.configure(`path_map = "/tv=${box.dir}"`);
  await handle(await serve(), await importFilm());
  expect(arr.filesOf(title)).toMatchObject([{ path: expect.stringMatching(/\.mp4$/), sceneName: SONARR.sceneName }]);
});

oneIn(2).each(["webhook", "request"])(
  "the Arr is kept in step where it knows the library by a link, after a %s",
  async (by) => {
    const link = join(tempFolder(), "tv");
    const { box, arr, title, mkv, importFilm, serve } = await arrScene(SONARR, { remoteRoot: link });
    symlinkSync(box.dir, link);
    const [agent, imported] = [await serve(), await importFilm()];
    await (by === "webhook" ? handle(agent, imported) : agent.settled((await agent.add(mkv)).id));
    expect(arr.filesOf(title)).toMatchObject([{ path: expect.stringMatching(/\.mp4$/), sceneName: SONARR.sceneName }]);
  },
);
