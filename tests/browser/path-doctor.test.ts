import { expect } from "vitest";
import { importFailed, mismatchedArr, SPLIT_STACK } from "../path-doctor/scene.ts";
import { agentBox, arrVariables } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { open, signedIn } from "./owner.ts";
import { button, inspect, link, savedText, see, site, useBrowser } from "./visitor.ts";

const visit = useBrowser();

async function paste(page, message) {
  await page.getByLabel("What Sonarr or Radarr says").fill(message);
  await button(page, "Find the fix").click();
}

thorough("both tools work with no agent, offline", async () => {
  const host = await site();
  const page = await visit(host.url);
  await expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");
  host.close();
  await page.context().setOffline(true);
  await link(page, "Stack").click();

  await link(page, "I have an error").click();
  await paste(page, "it broke");
  await see(page, "not recognised");
  await paste(page, importFailed("/downloads/<b>tv</b>"));
  await see(page, "Sonarr cannot see /downloads/<b>tv</b>");

  await link(page, "Analyse my stack").click();
  await page.getByLabel("Compose file").fill("services:\n\tsonarr:");
  await button(page, "Analyse").click();
  await see(page, /not recognised.*line 2/);
  await page.getByLabel("Compose file").fill("");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Open files").click()]);
  const files = { "compose.yml": SPLIT_STACK.replace("/srv/data/tv", "$TV"), ".env": "TV=/srv/data/tv" };
  await chooser.setFiles(
    Object.entries(files).map(([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) })),
  );
  await expect.poll(() => page.getByLabel("Variables").inputValue()).toBe(files[".env"]);
  await button(page, "Analyse").click();
  await see(page, "cannot hard-link");
  expect(await savedText(page, button(page, "Save"))).toMatch(/# the shows\n.*\n {6}- \/srv\/data:\/data\n/);
  await inspect(page, "paths-compose");

  await link(page, "I have an error").click();
  await paste(page, importFailed());
  await see(page, "Host qbittorrent, Remote Path /downloads/, Local Path /torrents/");
});

thorough("with an agent, one click adds the mapping and proves it", async () => {
  const sonarr = await mismatchedArr();
  const page = await signedIn(visit, await agentBox().serve(undefined, { env: arrVariables(sonarr) }));
  await open(page, "stack/paths/error");
  await paste(page, importFailed());
  await see(page, "Local Path /data/torrents/");
  await inspect(page, "paths-error");
  expect(sonarr.writes()).toEqual([]);
  await button(page, "Add the mapping").click();
  await see(page, /Fixed\. Sonarr .* now finds the download/);
  expect(sonarr.remotePathMappings).toHaveLength(1);

  await link(page, "check the whole stack").click();
  await button(page, "Check now").click();
  await see(page, "No fault was found.");
});
