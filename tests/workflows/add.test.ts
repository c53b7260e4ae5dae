import { expect, test } from "vitest";
import { addTitle } from "../../agent/stack/workflows/add.ts";
import { scene } from "./scene.ts";

test.each([
  ["Dune", "ambiguous", ["Dune (1984)", "Dune (2021)"]],
  ["dune (2021)", "planned", ["Dune (2021)"]],
  ["dune part two", "planned", ["Dune: Part Two (2024)"]],
  ["Part Two", "ambiguous", ["Dune: Part Two (2024)"]],
  ["tmdb:900012", "planned", ["Dune (1984)"]],
  ["https://www.imdb.com/title/tt9000013/?ref=x", "planned", ["Dune (2021)"]],
  ["Night Ferry", "exists", ["Night Ferry (2021)"]],
  ["Dune & term=Two #", "not-found", []],
])("%s is %s, and nothing is written", async (term, status, names) => {
  const { stack, radarr } = await scene();
  for (const [title, year] of [
    ["Dune", 1984],
    ["Dune", 2021],
    ["Dune: Part Two", 2024],
  ])
    radarr.addListing({ title, year });
  const report = await addTitle(stack, { kind: "film", term, apply: status !== "planned" });
  expect([report.status, report.matches.map(({ name }) => name), radarr.writes()]).toEqual([status, names, []]);
});

test("a film gets the profile that most have, and with a tie the user is asked", async () => {
  const { stack, radarr, audit } = await scene();
  const { tmdbId } = radarr.addListing({ title: "Dune" });
  const { id: qualityProfileId } = radarr.addQualityProfile({ name: "UHD" });
  const add = (more?) => addTitle(stack, { kind: "film", term: "Dune", apply: true, ...more });
  radarr.addTitle({ title: "One", qualityProfileId });
  expect(await add()).toMatchObject({ status: "needs-choice", profiles: ["Any", "UHD"] });
  await expect(add({ profile: "UDH" })).rejects.toThrow('Did you mean "UHD"?');
  await expect(add({ rootFolder: "/elsewhere" })).rejects.toThrow("Unknown root folder");
  radarr.addTitle({ title: "Two", qualityProfileId });
  const { status, id } = await add();
  expect([status, await add()]).toMatchObject(["added", { status: "exists", id }]);
  expect(radarr.writes()).toMatchObject([
    { body: { tmdbId, qualityProfileId, monitored: true, addOptions: { searchForMovie: true } } },
  ]);
  expect(audit()).toMatchObject([{ tool: "add", subject: "Dune (2024)", outcome: "done" }]);
});

test.each(["3.0.10.1567", "4.0.19.2979"])("Sonarr %s takes a series", async (version) => {
  const { stack, sonarr } = await scene({}, {}, { version });
  sonarr.addListing({ title: "The Office (US)", year: 2005 });
  const request = { kind: "series", term: "the office 2005", monitor: "pilot", search: false, apply: true };
  expect((await addTitle(stack, request)).status).toBe("added");
  expect(sonarr.writes()[0].body).toMatchObject({
    seasonFolder: true,
    addOptions: { monitor: "pilot", searchForMissingEpisodes: false },
  });
});
