import { expect, test } from "vitest";
import { fakeRadarr } from "../fakes/arr.ts";
import { putFilm, until } from "../support/agent.ts";
import { codesOf } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { probe } from "../support/films.ts";
import { arrScene, handle, RADARR } from "./arr-scene.ts";

const TRACKS = {
  audio: [{ language: "jpn" }, { language: "eng", title: "Commentary" }, { language: "fre" }, { language: "ger" }],
};
const spokenIn = async (path) => (await probe(path)).audio.map(({ tags }) => tags.language);

test("the original and the wanted languages come from the Arr, which then learns what is left", async () => {
  const { arr, title, mkv, importFilm, serve } = await arrScene(
    RADARR,
    { urlBase: "/radarr" },
    { originalLanguage: "Japanese" },
  );
  const wants = (value, more) => ({ implementation: "LanguageSpecification", value, ...more });
  arr.addQualityProfile({ id: 1, language: "Any" });
  arr.addCustomFormat({ name: "Original", score: 10, specifications: [wants(-2)] });
  arr.addCustomFormat({ name: "Not French", score: -10, specifications: [wants(2, { negate: true })] });
  arr.addCustomFormat({ name: "German", score: -10, specifications: [wants(4)] });
  await importFilm({ film: TRACKS, languages: ["Japanese", "German"] });
  const agent = await serve("--device any --languages-from-arr --title name");
  await agent.settled((await agent.add(mkv)).id);
  expect([await spokenIn(mkv), (await probe(mkv)).format.tags.title]).toEqual([["jpn", "fre"], "Harbor Watch (2024)"]);
  expect([arr.filesOf(title)[0].languages.map(({ name }) => name), arr.violations]).toEqual([["Japanese"], []]);
});

test.each(["--keep-audio :org:eng --original-language de", "--languages-from-arr"])(
  "with %s, a failed look-up removes no audio",
  async (flags) => {
    const { arr, mkv, importFilm, serve } = await arrScene(
      RADARR,
      { urlBase: "/radarr" },
      { originalLanguage: "Japanese" },
    );
    const { webhook } = await importFilm({ film: TRACKS });
    delete webhook.movie.originalLanguage;
    arr.failNext(1000, 404);
    const agent = await serve(`--device any ${flags}`);
    const job = await agent.finished((await agent.hook(webhook)).json.entry.id);
    expect([job.status, codesOf(job.warnings)]).toEqual(["skipped", ["arr-look-up-failed"]]);
    expect(await spokenIn(mkv)).toHaveLength(4);
  },
);

oneIn(2).each([
  { outage: "brief", kept: ["jpn", "eng"], warnings: [] },
  { outage: "long", kept: ["jpn", "eng", "fre", "ger"], warnings: ["arr-look-up-failed"] },
])("after a $outage outage of the Arr, which holds up no other job, $kept stay", async ({ outage, ...expected }) => {
  const { box, arr, mkv, importFilm, serve } = await arrScene(RADARR, {}, { originalLanguage: "Japanese" });
  const { webhook } = await importFilm({ film: TRACKS });
  arr.down();
  const agent = await serve("--device any --keep-audio :org:eng");
  const { id } = await agent.add(mkv);
  expect((await agent.jobWhen(id, ({ waiting }) => waiting)).waiting.message).toMatch(/Radarr cannot be reached/);
  await putFilm(box.path("Other/in.mkv"));
  const movie = { ...webhook.movie, id: 99, folderPath: box.path("Other") };
  await agent.finished(
    (await agent.hook({ ...webhook, movie, movieFile: { id: 99, relativePath: "in.mkv" } })).json.entry.id,
  );
  expect((await agent.job(id)).status).toBe("queued");

  if (outage === "brief") arr.up();
  // Resuming cuts each wait short.
  await until(async () => (await agent.api.resume()).counts.queued === 0);
  const { warnings } = await agent.finished(id);
  expect({ kept: await spokenIn(mkv), warnings: codesOf(warnings) }).toEqual(expected);
});

test("an import from an instance that playfit cannot call says so, and loses no audio", async () => {
  const { box, importFilm, serve } = await arrScene(RADARR, {}, { originalLanguage: "Japanese" });
  const other = await fakeRadarr({ root: box.path("other") });
  const { webhook } = await importFilm({ film: TRACKS });
  delete webhook.movie.originalLanguage;
  const env = { RADARR_BASE_URL: other.url, RADARR_API_KEY: other.apiKey };
  const agent = await serve("--device any --container mp4 --keep-audio :org:eng --original-language de", { env });
  const job = await handle(agent, { webhook });
  expect(codesOf(job.warnings)).toEqual(["arr-look-up-failed", "arr-not-connected"]);
  expect(await spokenIn(job.output)).toHaveLength(4);
});
