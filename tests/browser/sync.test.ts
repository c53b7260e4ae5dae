import { expect } from "vitest";
import { thorough } from "../support/depth.ts";
import { PLAIN_FILE, syncScene } from "../sync/scene.ts";
import { open, signedIn } from "./owner.ts";
import { button, inspect, link, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();

thorough("the Sync screen shows the diff, applies it, applies the suggestions, and rolls both back", async () => {
  const { box, arr, env, write } = await syncScene();
  const before = arr.config();
  write("sync.yml", PLAIN_FILE.replace("cutoff: 7", "cutoff: Blueray-1080p"));
  const agent = await box.serve(["--device", "shield", "--sync-file", "sync.yml"], { env });
  const page = await signedIn(visit, agent);
  await open(page, "sync");
  await page.getByRole("alert").filter({ hasText: 'Did you mean "Bluray-1080p"?' }).waitFor();

  write("sync.yml", PLAIN_FILE.replaceAll("name: x265", 'name: "<b>x265</b>"'));
  await button(page, "Compare again").click();
  await see(page, 'score of "<b>x265</b>": none → -100');
  await inspect(page, "sync");
  await button(page, "Apply 3 changes").click();
  await see(page, "Sonarr: 2 created, 1 updated");
  expect(arr.config().qualityProfiles["HD-1080p"].scores).toEqual({ "<b>x265</b>": -100 });

  await link(page, "Suggestions").click();
  await see(page, "cannot play AV1");
  await button(page, /^Apply \d+ changes/).click();
  await see(page, /Sonarr: \d+ created/);
  await inspect(page, "sync-suggestions");

  await link(page, "Snapshots").click();
  await button(page.getByRole("row", { name: /sync\.yml/ }), "Roll back").click();
  await button(page, /^Take back/).click();
  await see(page, /Sonarr: .*deleted/);
  await inspect(page, "sync-rollback");
  expect(arr.config()).toEqual(before);
});
