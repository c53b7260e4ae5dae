import { expect } from "vitest";
import { agentBox } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { arrs, FAILED, STALLED, X265 } from "../workflows/scene.ts";
import { open, signedIn } from "./owner.ts";
import { button, inspect, link, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();

thorough("the Stack screen shows health, cleans the queue, backfills, explains and adds", async () => {
  const { sonarr, radarr, series, env } = await arrs();
  sonarr.addQueueItem({
    ...FAILED,
    seriesId: series.id,
    title: "<b>Harbor.Watch.S01E01.1080p.WEB-DL.DDP5.1.H.264-GRP</b>",
  });
  sonarr.addQueueItem({ ...STALLED, seriesId: series.id });
  sonarr.addWanted(series, { season: 2, episodes: [1, 2] });
  radarr.addCustomFormat(X265);
  for (const year of [1984, 2021]) radarr.addListing({ title: "Dune", year, overview: "Sand, mostly." });
  const page = await signedIn(visit, await agentBox().serve(undefined, { env }));
  await open(page, "stack");
  await see(page, "2 downloads stuck");
  await inspect(page, "stack-health");

  await link(page, "Downloads").click();
  await see(page, "<b>Harbor");
  await page.getByLabel("Policy").selectOption("ratio-preserving");
  await see(page, "never removes from the client");
  await inspect(page, "stack-downloads");
  sonarr.addQueueItem({ ...FAILED, seriesId: series.id });
  await button(page, "Clean up 1 download").click();
  await see(page, "1 done");
  expect(sonarr.removals).toMatchObject([{ removeFromClient: false }]);

  await link(page, "Missing").click();
  await see(page, "2 searches would take at least 1 min");
  await button(page, "Start searching").click();
  await page.getByRole("row", { name: /season 2.*Done/ }).waitFor();
  await button(page, "Stop").click();
  await see(page, "Stopped. 2 searches: 1 done, 1 not tried");
  await see(page, "1 search would take");
  await inspect(page, "stack-missing");

  await link(page, "Releases").click();
  await page.getByLabel("Name").fill("Night.Ferry.2021.1080p.BluRay.DTS.x265-GRP");
  await button(page, "Explain").click();
  await see(page, "Choose a release without x265");
  await inspect(page, "stack-releases");

  await link(page, "Add").click();
  await page.getByLabel("What").selectOption("radarr");
  await page.getByLabel("Title or id").fill("Dune");
  await button(page, "Find").click();
  await button(page, "Choose Dune (1984)").click();
  await see(page, "This would add Dune (1984)");
  await inspect(page, "stack-add");
  await button(page, "Add it").click();
  await see(page, "Added Dune (1984)");
  expect(radarr.writes()).toMatchObject([{ body: { year: 1984 } }]);
});
