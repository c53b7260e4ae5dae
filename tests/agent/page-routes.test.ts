import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MASK } from "../../shared/plan/settings/secrets.ts";
import { Surveyor } from "../../shared/plan/survey/survey.ts";
import { fakeRadarr } from "../fakes/arr.ts";
import { fakePlex } from "../fakes/plex.ts";
import { agentBox, putFilm } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";

thorough(
  "a page plans the library from its probes as the agent does, follows changes, and fixes a selection",
  async () => {
    const box = agentBox();
    const [a, b, c, d] = ["a.mkv", "b.mkv", "c.mkv", "d.mkv"].map((name) => box.path(name));
    for (const path of [a, b]) await putFilm(path);
    writeFileSync(c, "not a film");
    const agent = await box.serve("--device chromecast_3rd_gen --no-watch");
    const { api } = agent;
    await agent.scanned();
    const first = await api.probes({ query: { limit: 2 } });
    const rest = await api.probes({ query: { after: first.items.at(-1).path } });
    const rules = new Map((await api.libraryRules()).items.map(({ library, rules }) => [library, JSON.parse(rules)]));
    const planned = [
      [a, "audio"],
      [b, "audio"],
      [c, "refuse"],
    ];
    const surveyed = await new Surveyor().survey([...first.items, ...rest.items], rules, () => true);
    expect(surveyed.map(({ file, verdict }) => [file.path, verdict.action])).toEqual(planned);
    expect((await api.files()).items.map(({ path, action }) => [path, action])).toEqual(planned);

    renameSync(b, d);
    rmSync(c);
    await api.scan();
    await agent.scanned();
    const changesSince = ({ cursor }) => api.probeChanges({ query: { cursor } });
    const changes = await changesSince(first);
    expect([changes.known, changes.items.map(({ path }) => path), changes.removed.sort()]).toEqual([true, [d], [b, c]]);
    expect(await changesSince(changes)).toMatchObject({ known: true, items: [], removed: [] });
    expect((await changesSince({ cursor: "of-an-earlier-run.1" })).known).toBe(false);

    await api.pause();
    const { jobs, refused } = await api.addJobs({ body: { paths: [a, b, d, a, "/elsewhere/e.mkv"] } });
    expect([jobs[2], refused.map(({ path }) => path)]).toEqual([jobs[0], [b, "/elsewhere/e.mkv"]]);
    const urgent = await agent.add(await putFilm(box.path("e.mkv")));
    const listed = async (stage) => (await api.jobs({ query: { stage } })).items.map(({ id }) => id);
    expect([await listed("open"), await listed("finished")]).toEqual([[urgent.id, jobs[0], jobs[1]], []]);
    for (const id of await listed("open")) await agent.jobWhen(id, ({ plan }) => plan);
    await agent.act("cancel", jobs[1]);
    await api.resume();
    await agent.idle();
    expect([await listed("open"), await listed("finished")]).toEqual([[], [jobs[0], urgent.id, jobs[1]]]);
  },
);

test("the first-run guide tries folders, services and the hardware before anything is saved", async () => {
  const [box, elsewhere] = [agentBox(), tempFolder()];
  const [disk, library] = [box.path("disk"), join(elsewhere, "films")];
  await putFilm(join(disk, "in.mkv"));
  symlinkSync(disk, library);
  mkdirSync(box.path("empty"));
  const radarr = await fakeRadarr({ root: disk, remoteRoot: "/movies" });
  const plex = await fakePlex({ sections: [{ path: disk }] });
  box.configure(`path_map = "/movies=${library}"\n[media_servers.plex]\nurl = "${plex.url}"\ntoken = "${plex.token}"`);
  const agent = await box.serve(undefined, { library });

  const token = agent.ready.setupLink.split("=")[1];
  const { headers } = await agent.send("POST", "/api/v1/password", { password: "long enough", token }, {});
  const cookie = headers.get("set-cookie").split(";")[0];
  for (const [path, ok, message] of [
    [library, true, /has 1 video, with .* free/],
    ["films", false, /whole path/],
    [box.path("empty"), false, /no videos/],
    [join(disk, "in.mkv"), false, /is a file/],
    [box.path("no/such"), false, `sees "${box.dir}" but not`],
  ]) {
    const { json } = await agent.send("POST", "/api/v1/library/check", { path }, { cookie });
    expect(json).toEqual({ ok, message: expect.stringMatching(message) });
  }

  const attempt = (kind, settings) => agent.api.tryService({ body: { name: kind, kind, settings } });
  const arr = { url: radarr.url, api_key: radarr.apiKey };
  for (const [kind, settings, ok, message] of [
    ["radarr", arr, true, /shares "\/.*films"/],
    ["radarr", { ...arr, path_map: `/movies=${box.path("empty")}` }, false, /no library here/],
    ["radarr", { ...arr, api_key: "wrong" }, false, /refused the key/],
    ["sonarr", arr, false, /is Radarr/],
    // Plex knows the folder that the library is a link to.
    ["plex", { url: plex.url, token: MASK }, true, /shares "\/.*disk"/],
  ]) {
    expect(await attempt(kind, settings)).toEqual({ ok, message: expect.stringMatching(message) });
  }
  await expect(attempt("plex", { url: radarr.url, token: MASK })).rejects.toThrow(/Type the secret again/);
  await expect(attempt("radarr", { ...arr, url: "no address" })).rejects.toThrow(/^settings\.url/);
  expect((await agent.api.services()).total).toBe(1);

  const { ffmpeg, abilities } = await agent.api.hardware();
  expect([ffmpeg.kind, abilities[0]]).toEqual(["native", { name: "encode-h264", available: true }]);
});
