import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { redacted } from "../../shared/stack/arr/redact.ts";
import { fakeProwlarr } from "../fakes/prowlarr.ts";
import { importFailed, SPLIT_STACK } from "../path-doctor/scene.ts";
import { fileOf, films } from "../rules/files.ts";
import { agentBox, arrVariables, KEY, putFilm, until } from "../support/agent.ts";
import { arrs, FAILED } from "../workflows/scene.ts";
import { overHttp, overStdio } from "./clients.ts";

async function stack() {
  const [box, fakes, prowlarr] = [agentBox(), await arrs({ defaultProfiles: true }), await fakeProwlarr()];
  const { sonarr, radarr, series, film } = fakes;
  const env = { ...fakes.env, ...arrVariables(prowlarr, "PROWLARR"), PLAYFIT_API_KEY: KEY };
  writeFileSync(join(box.home, "sync.yml"), "instances: { sonarr: { tags: [uhd] } }");
  writeFileSync(join(box.home, "rules.yml"), fileOf(films("unmonitor", "radarr.year equals 2021")));
  box.configure(
    'device = "chromecast_3rd_gen"\nsync_file = "sync.yml"\nsync_mode = "manual"\nrules_file = "rules.yml"',
  );
  for (const [arr, title] of [
    [sonarr, series],
    [radarr, film],
  ]) {
    writeFileSync(join(title.dir, "S01E01.mkv"), "x");
    await arr.importFile(title, "S01E01.mkv", { date: new Date(0) });
    arr.addCustomFormat({ name: "x265", specifications: [{ implementation: "ReleaseTitle", value: "265" }] });
    arr.addIndexer({ name: "Open Indexer" });
  }
  prowlarr.addIndexer({ name: "Open Indexer" });
  prowlarr.addRelease({ title: "Night.Ferry.2021.1080p" });
  radarr.addGrab(film, { name: "Night.Ferry.2021.1080p.WEB-DL.x265-GRP" });
  for (let count = 0; count < 5; count++) radarr.addQueueItem({ movieId: film.id, ...(count < 2 && FAILED) });
  await putFilm(box.path("in.mkv"));
  const agent = await box.serve("", { env });
  const writes = () => [sonarr, radarr, prowlarr].flatMap((each) => each.writes());
  return { ...fakes, box, env, agent, prowlarr, writes };
}

const CLIENTS = {
  stdio: ({ box, env }, scope, instance?) =>
    overStdio(box, env, ["--scope", scope, ...(instance ? ["--instance", instance] : [])]),
  async http({ agent }, scope, instance?) {
    const body = { name: `${scope} ${instance ?? "all"}`, scope, instances: instance && [instance] };
    return overHttp(agent, (await agent.api.addToken({ body })).secret);
  },
};

/** Over HTTP a refusal is a 403, and over stdio a failed call. */
const refusalOf = (call) =>
  call.then(
    ({ error }) => error?.message,
    ({ message }) => message,
  );

describe.each(Object.keys(CLIENTS))("the SDK's client over %s", (transport) => {
  test("calls every tool that reads, and can neither write nor see a key", async () => {
    const scene = await stack();
    const { box, agent, series, film, radarr, sonarr, prowlarr } = scene;
    const mcp = await CLIENTS[transport](scene, "read");
    await agent.api.pause();
    const { id } = await agent.add(box.path("in.mkv"));
    const values = {
      seriesId: series.id,
      movieId: film.id,
      term: "Night Ferry",
      query: "Night",
      path: box.path("in.mkv"),
      app: "radarr",
      resource: "movies",
      message: importFailed(),
      files: [{ name: "compose.yml", text: SPLIT_STACK }],
    };
    const inputs = { arr_explain_grab: { grab: "latest" }, playfit_get_job: { id } };
    const { tools } = await mcp.client.listTools();
    expect(tools.length).toBeGreaterThan(70);
    for (const { name, inputSchema } of tools) {
      const input = inputs[name] ?? Object.fromEntries((inputSchema.required ?? []).map((key) => [key, values[key]]));
      const { data, _meta } = await mcp.call(name, input);
      expect([data === undefined, Array.isArray(_meta.action_hints)], name).toEqual([false, true]);
      for (const next of _meta.action_hints)
        inputs[next.tool] ??= next.tool.includes("_get_") ? next.arguments : undefined;
      expect(tools.map((each) => each.name)).toEqual(
        expect.arrayContaining(_meta.action_hints.map((each) => each.tool)),
      );
    }
    for (const name of ["radarr_list_history", "prowlarr_list_releases"])
      await mcp.call(name, { fields: ["*"], ...(name.startsWith("prowlarr") && { query: "Night" }) });
    expect(mcp.said.join()).not.toMatch(new RegExp([radarr, sonarr, prowlarr].map(({ apiKey }) => apiKey).join("|")));
    expect(mcp.said.join()).not.toMatch(/(api|pass)key=\w/i);

    const writing = [
      ...["arr_janitor_run", "arr_backfill", "arr_rules_run", "arr_fix_paths"].map((name) => [name, { apply: true }]),
      ["radarr_add_movie", { term: "Night Ferry", apply: true }],
      ["arr_sync_apply", { digest: (await mcp.call("arr_sync_plan")).data.digest }],
      ["playfit_cancel_job", { id }],
      ["playfit_convert", { path: box.path("in.mkv") }],
    ];
    for (const [name, input] of writing) expect(await refusalOf(mcp.attempt(name, input)), name).toMatch(/scope|403/);
    expect((await mcp.attempt("arr_janitor_run", { apply: "true" })).error.message).toMatch(/^apply: /);
    expect([scene.writes(), (await agent.job(id)).status]).toEqual([[], "queued"]);
    const { items } = await agent.api.auditLog({ query: { tool: "mcp", limit: 1000 } });
    expect(
      items
        .filter(({ outcome }) => outcome === "refused")
        .map(({ subject }) => subject)
        .reverse(),
    ).toEqual(writing.map(([name]) => name));
    expect(items.at(-1)).toMatchObject({
      actor: expect.stringMatching(/^mcp:/),
      subject: tools[0].name,
      outcome: "done",
    });
  });

  test("pages, follows the hints to a change, and stays within a tie", async () => {
    const scene = await stack();
    const { box, radarr, sonarr, film } = scene;
    const [mcp, tied] = await Promise.all([
      CLIENTS[transport](scene, "delete"),
      CLIENTS[transport](scene, "delete", "sonarr"),
    ]);
    expect((await tied.names()).filter((name) => /^(radarr|prowlarr|playfit)|rules|sync/.test(name))).toEqual([]);
    expect((await tied.call("arr_list_instances")).data.map(({ name }) => name)).toEqual(["sonarr"]);
    expect((await tied.call("arr_health")).data.services.map(({ kind }) => kind)).toEqual(["sonarr"]);
    await tied.call("arr_janitor_run", { apply: true });
    for (const [name, input] of [
      ["arr_janitor_run", { instance: "radarr" }],
      ["arr_rules_run"],
      ["playfit_list_jobs"],
      ["radarr_list_movies"],
    ])
      expect(await refusalOf(tied.attempt(name, input)), name).toMatch(/tied to sonarr|403/);
    expect(scene.writes()).toEqual([]);

    const first = await mcp.call("radarr_list_queue", { pageSize: 3 });
    const second = await mcp.follow(first);
    expect([first, second].map(({ data, _meta }) => [data.length, _meta.total, _meta.next_page])).toEqual([
      [3, 5, 2],
      [2, 5, null],
    ]);
    expect((await mcp.call("radarr_list_queue", { pageSize: 3, page: 3 })).data).toEqual([]);

    await mcp.follow(await mcp.call("arr_janitor_run"));
    await mcp.follow(await mcp.call("arr_rules_run"));
    await mcp.follow(await mcp.call("arr_sync_plan"));
    expect([radarr.queue.length, radarr.isMonitored(film), sonarr.call("GET tag")]).toMatchObject([
      3,
      false,
      [{ label: "uhd" }],
    ]);

    const { id } = (await mcp.follow(await mcp.call("playfit_plan", { path: box.path("in.mkv") }))).data;
    await until(async () => (await mcp.call("playfit_get_job", { id })).data.status === "done");
    expect((await mcp.call("playfit_undo_job", { id })).data.status).toBe("undone");
    expect((await mcp.attempt("playfit_get_job", { id: "none" })).error.code).toBe("not-found");
    const outside = await mcp.attempt("playfit_plan", { path: join(film.dir, "S01E01.mkv") });
    expect(outside.error.code).toBe(transport === "http" ? "outside-library" : "not-video");
    await expect(mcp.attempt("arr_helth")).rejects.toThrow(/arr_health/);
    radarr.down();
    expect((await mcp.attempt("radarr_list_movies"))._meta.action_hints[0].tool).toBe("arr_health");
  });
});

test.each([
  [
    {
      fields: [
        { name: "apiKey", value: "k" },
        { name: "pin", value: "k", privacy: "password" },
        { name: "host", value: "nas", privacy: "normal" },
      ],
    },
    2,
  ],
  [{ downloadUrl: "https://tracker.example/dl/k/1.torrent", guid: "magnet:?tr=k", title: "Film" }, 2],
  [{ message: "GET http://nas/api?t=search&apikey=k&q=a failed, as did http://me:k@nas/" }, 2],
  [{ title: "Secret Window", key: "a", tags: ["token"] }, 0],
])("of %j, %i secrets are hidden", (record, count) => {
  const text = JSON.stringify(redacted(record));
  expect([text.split("********").length - 1, /\bk\b/.test(text)]).toEqual([count, false]);
});
