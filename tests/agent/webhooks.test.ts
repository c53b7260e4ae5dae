import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { agentBox, KEY, putFilm } from "../support/agent.ts";
import { ROOT, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { sha } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { which } from "../support/stand-in.ts";
import { arrScene, RADARR, SONARR } from "./arr-scene.ts";

describeWithSamples("recorded events", () => {
  thorough("each gets a 2xx, only imports make jobs, and the download client's copy is untouched", async () => {
    const folder = samplePath("arr/webhooks");
    const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".json"));
    const bodies = names.map((name) => readFileSync(join(folder, name), "utf8"));
    const box = agentBox();
    const [imports, downloads] = [new Set(), new Set()];
    for (const event of bodies.map((body) => JSON.parse(body))) {
      for (const file of event.episodeFiles ?? [event.episodeFile ?? event.movieFile].filter(Boolean)) {
        const inLibrary = box.path(event.series?.path ?? event.movie.folderPath, file.relativePath);
        await putFilm(inLibrary);
        if (event.eventType !== "Download") continue;
        imports.add(inLibrary);
        for (const path of [file.path, file.sourcePath].filter(Boolean))
          if (box.path(path) !== inLibrary) downloads.add(await putFilm(box.path(path)));
      }
    }
    const state = () => [...downloads].map((path) => [sha(path), statSync(path).ctimeMs]);
    const before = state();

    // The downloads lie inside this library, so only the reading of the event protects them.
    const agent = await box.serve(undefined, { env: { PLAYFIT_PATH_MAP: `/=${box.dir}` } });
    await agent.api.pause();
    for (const [at, body] of bodies.entries()) {
      expect([200, 202], names[at]).toContain((await agent.hook(body)).status);
      expect((await agent.send("PUT", "/", body)).text).toBe("OK");
    }
    await agent.api.resume();
    const jobs = await agent.idle();
    expect(jobs.map(({ path, status }) => [path, status]).sort()).toEqual(
      [...imports].map((path) => [path, "done"]).sort(),
    );
    expect([bodies.length > 30, downloads.size > 5, state()]).toEqual([true, true, before]);
  });
});

test("a malformed request names its field, and an odd but whole event is taken", async () => {
  const box = agentBox();
  const agent = await box.serve();
  const cases = [
    ["/webhook", "{", 400, /^body:/],
    ["/", "[]", 400, /^body:/],
    ["/webhook", {}, 400, /^file_path/],
    ["/webhook", { file_path: 7 }, 400, /^file_path:/],
    [
      "/webhook",
      { eventType: "Download", series: { path: "/tv" }, episodeFile: { path: "/downloads/a.mkv" } },
      400,
      /^episodeFile.relativePath:/,
    ],
    ["/webhook", JSON.stringify({ file_path: "x".repeat(6e6) }), 413, /5 MB/],
    ["/api/v1/jobs", { path: ["a"] }, 400, /^path:/],
    ["/api/v1/jobs", { path: "/a\0.mkv" }, 400, /^path:/],
    ["/api/v1/jobs", { path: "/a.mkv", priority: "high" }, 400, /^priority:/],
  ];
  for (const [path, body, status, message] of cases) {
    expect(await agent.send("POST", path, body)).toMatchObject({
      status,
      json: { error: { message: expect.stringMatching(message) } },
    });
  }
  expect((await agent.send("GET", "/api/v1/jobs?limit=many")).json.error.message).toMatch(/^limit:/);
  expect((await agent.hook({ eventType: "FromTheFuture", series: 3 })).status).toBe(200);
  expect(await agent.jobs()).toEqual([]);

  const path = await putFilm(box.path("Été: 100% 'x' $(y).mkv"));
  const event = {
    eventType: "download",
    movie: { folderPath: box.dir, year: "?" },
    movieFile: { relativePath: path.slice(box.dir.length + 1), quality: {} },
  };
  expect((await agent.hook(Buffer.from(`\ufeff${JSON.stringify(event)}`, "utf16le"))).status).toBe(202);
  expect(await agent.idle()).toMatchObject([{ path, status: "done" }]);
});

test("a burst of one event makes one job", async () => {
  const { importFilm, serve } = await arrScene();
  const { webhook, importComplete } = await importFilm({ sidecars: [] });
  const agent = await serve();
  await Promise.all(Array.from({ length: 30 }, (_, at) => agent.hook(at % 2 ? webhook : importComplete)));
  expect(await agent.idle()).toMatchObject([{ status: "done" }]);
});

/** Runs the script with nothing on the PATH but curl. */
function runScript(env, settings?) {
  const folder = tempFolder();
  mkdirSync(join(folder, "bin"));
  symlinkSync(which("curl"), join(folder, "bin/curl"));
  const script = join(folder, "playfit-import.sh");
  copyFileSync(join(ROOT, "public/scripts/playfit-import.sh"), script);
  if (settings) writeFileSync(join(dirname(script), "playfit.env"), settings);
  return new Promise((resolve) =>
    execFile(script, { env: { ...env, PATH: join(folder, "bin") } }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

test.each([SONARR, RADARR])("the sh script hands over an import from $app", async (app) => {
  const { arr, title, mp4, importFilm, serve } = await arrScene(
    app,
    {},
    { folder: `@It's "A&B" = 100% $(x) \`y\` \\ é|` },
  );
  const { scriptEnv } = await importFilm({ sidecars: [] });
  const agent = await serve();
  const savedOnWindows = `\ufeffPLAYFIT_URL = "${agent.url}/" # NAS\r\n# PLAYFIT_API_KEY=old\r\nexport PLAYFIT_API_KEY=\t${KEY}  # new`;
  for (const settings of [savedOnWindows, savedOnWindows.replaceAll("\n", "")])
    expect(await runScript({ [`${app.app.toLowerCase()}_eventtype`]: "Test" }, settings)).toMatchObject({ code: 0 });
  expect(await runScript({ ...scriptEnv, PLAYFIT_URL: agent.url })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/401/),
  });
  expect(await runScript(scriptEnv)).toMatchObject({ code: 1, stderr: expect.stringMatching(/Set PLAYFIT_URL/) });
  expect(await agent.jobs()).toEqual([]);

  expect(await runScript({ ...scriptEnv, PLAYFIT_URL: agent.url, PLAYFIT_API_KEY: KEY })).toMatchObject({ code: 0 });
  await agent.settled((await agent.jobs())[0].id);
  expect(arr.filesOf(title)).toMatchObject([{ path: mp4, sceneName: app.sceneName }]);
});
