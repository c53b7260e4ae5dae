import { expect } from "vitest";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { open, signedIn } from "./owner.ts";
import { button, inspect, link, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();

thorough(
  "the page shows losses first, and allows one for a film, a selection or a failed job",
  async () => {
    const box = agentBox();
    for (const name of ["One", "Two", "Three"])
      await putFilm(box.path(`${name}.mkv`), { size: "2560x360", seconds: 0.3 });
    await putFilm(box.path("Plain.mkv"), { seconds: 0.3 });
    const agent = await box.serve();
    await agent.scanned();
    await agent.api.pause();
    const page = await signedIn(visit, agent);
    const dialog = page.getByRole("dialog");
    const look = (name) => process.env.PLAYFIT_SCREENSHOTS && inspect(page, name);

    await link(page, "Library").click();
    await see(page, "3 files left alone until you allow a loss");
    await look("losses-library");
    await button(page, "One.mkv").click();
    await see(dialog.getByRole("list", { name: "Losses" }), "The resolution falls from 2560x360");
    await look("losses-film");
    await button(dialog, "Allow the loss and fix").click();
    await see(page, "Will lose resolution");

    await link(page, "Library").click();
    for (const name of ["Two", "Plain"]) await page.getByLabel(`Select ${name}.mkv`).check();
    await button(page, "Fix 2 selected…").click();
    await button(dialog, "Queue 1 job").waitFor();
    await dialog.getByLabel("Resolution, in 1 file").check();
    await see(dialog.getByRole("list", { name: "What the work will lose" }), "Resolution in 1 file");
    await inspect(page, "losses-selection");
    await button(dialog, "Queue 2 jobs").click();
    await see(page, "Will lose resolution");

    await agent.finished((await agent.add(box.path("Three.mkv"))).id);
    await button(page, "Allow the loss for Three.mkv").click();
    await see(dialog, "This job may then lose resolution.");
    await look("losses-job");
    await button(dialog, "Allow it and retry").click();
    const allowed = async () =>
      Object.fromEntries(
        (await agent.jobs()).map(({ path, allowLoss = [] }) => [path.split(/[/\\]/).at(-1), allowLoss.join()]),
      );
    const one = "resolution";
    await expect.poll(allowed).toEqual({ "One.mkv": one, "Two.mkv": one, "Three.mkv": one, "Plain.mkv": "" });
    await look("losses-queue");

    await open(page, "settings/devices");
    await page.getByRole("group", { name: "Allowed losses" }).getByLabel("Resolution").check();
    await look("losses-settings");
    await link(page.getByRole("navigation", { name: "Settings" }), "Libraries").click();
    await page.getByLabel("Convert by itself").selectOption("all");
    await button(page, "Save").click();
    await see(dialog.getByRole("list", { name: "What the work will lose" }), "Resolution in 3 files");
    await look("losses-automatic");
    await button(dialog, "Save and convert").click();
    await until(async () => (await agent.api.settings()).values.allowLoss.join() === one);
  },
  400_000,
);
