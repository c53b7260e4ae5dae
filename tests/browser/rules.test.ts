import { existsSync } from "node:fs";
import { expect } from "vitest";
import { any, films } from "../rules/files.ts";
import { rulesScene } from "../rules/scene.ts";
import { thorough } from "../support/depth.ts";
import { open, signedIn } from "./owner.ts";
import { button, inspect, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();

thorough("the rules' preview shows which conditions held, and only what it showed is applied", async () => {
  const { box, addFilm, write, writes } = await rulesScene();
  const released = { digitalRelease: "2002-03-04" };
  const old = await addFilm("<b>Old", released);
  const [undated, kept] = [await addFilm("Undated"), await addFilm("Kept", { ...released, tags: ["keep"] })];
  write(films("delete", "radarr.added older_than 6m"));
  const page = await signedIn(visit, await box.serve());
  await open(page, "stack/rules");
  await see(page, /line 2: .* Write "6mo"/);

  write([
    films(
      "delete",
      "radarr.has_file equals true",
      any("radarr.digital_release older_than 6mo", "radarr.year equals 1"),
    ),
    films("keep", "radarr.tags includes keep"),
  ]);
  await button(page, "Try again").click();
  await button(page, "Preview").click();
  const row = (name) => page.getByRole("row", { name });
  await see(row("<b>Old"), "radarr.digital_release older_than 6mo (is: 2002-03-04) holds");
  await see(row("<b>Old"), "radarr.year equals 1 (is: 2001) does not hold");
  await see(row("Undated"), "Matches by a missing value");
  await inspect(page, "rules");
  expect(writes()).toEqual([]);

  const later = await addFilm("Later", released);
  await button(page, "Apply 1 change").click();
  await inspect(page, "rules-confirm");
  await button(page.getByRole("dialog"), "Apply").click();
  await see(page, "1 deleted (5 kB), 1 delete skipped");
  expect([old, undated, kept, later].map(({ file }) => existsSync(file))).toEqual([false, true, true, true]);
});
