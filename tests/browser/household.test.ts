import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, putFilm } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { sha } from "../support/films.ts";
import { open, signedIn } from "./owner.ts";
import { button, inspect, link, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();
const row = (page, name) => page.getByRole("row", { name });
/** For a screen that differs little from one that is inspected. */
const look = (page, name) => process.env.PLAYFIT_SCREENSHOTS && inspect(page, name);
const filmsIn = (folder) => readdirSync(folder).filter((name) => !name.startsWith("."));

test("the guide offers the players that the server has seen, and ends with a version on disk", async () => {
  const box = agentBox();
  const original = await putFilm(box.path("Films/Harbor (2024).mkv"), { audio: [{ codec: "dca" }] });
  const before = sha(original);
  const mirror = join(tempFolder(), "Small");
  const jellyfin = await fakeJellyfin();
  jellyfin.connect({ id: "den", name: "Den SHIELD", client: "Jellyfin Android TV" });
  jellyfin.connect({ id: "far", name: "Grandma's box", client: "Homemade" });
  const agent = await box.serve("", { library: box.path("Films") });
  const page = await signedIn(visit, agent);
  const dialog = page.getByRole("dialog");

  await button(page, "Add a server").click();
  await page.getByLabel("Kind").selectOption("Jellyfin");
  await page.getByLabel("Address").fill(jellyfin.url);
  await page.getByLabel("API key").fill(jellyfin.token);
  await button(dialog, "Save").click();
  await button(page, "Test Jellyfin").waitFor();

  await link(page, "Next").click();
  await see(page, /Shield.* with Jellyfin/i);
  await see(page, "playfit does not know this model.");
  await page.getByRole("checkbox", { name: "Den SHIELD" }).click();
  await button(page, "Remove Den SHIELD").waitFor();
  await button(page, "Test").click();
  await see(page, "A 4K HDR film with DTS sound");
  await inspect(page, "guide-players");
  await button(page, "Choose the model of Grandma's box").click();
  await dialog.getByLabel("Model", { exact: true }).selectOption("Chromecast (3rd gen)");
  await look(page, "player-model");
  await button(dialog, "Use this model").click();
  await see(page, "You chose Chromecast (3rd gen)");

  await link(page, "6. Versions").click();
  await button(page, "Add a version").click();
  await dialog.getByLabel("Name", { exact: true }).fill("grandma");
  await dialog.getByRole("checkbox", { name: "Grandma's box" }).click();
  await dialog.getByLabel("Total bitrate limit").fill("4M");
  await dialog.getByLabel("Space budget").fill("1GB");
  await dialog.getByLabel("Folder", { exact: true }).fill(box.path("Films/Small"));
  await button(dialog, "Save and start").click();
  await see(dialog, "is inside the library");
  await dialog.getByLabel("Folder", { exact: true }).fill(mirror);
  await see(dialog, "Saving starts work");
  await inspect(page, "guide-version");
  await button(dialog, "Save and start").click();
  await see(page, `For Grandma's box · up to 4 Mb/s · in ${mirror}`);
  await look(page, "guide-versions");
  await button(page, "Dismiss").click();

  await open(page, "queue");
  await see(row(page, /Harbor.*Done/), "Version “grandma”");
  expect(await button(page, /^Undo/).count()).toBe(0);
  expect(filmsIn(join(mirror, "Films"))).toEqual(["Harbor (2024).mp4"]);
  expect([sha(original), filmsIn(box.path("Films"))]).toEqual([before, ["Harbor (2024).mkv"]]);
  await look(page, "queue-version");

  await open(page, "library/versions");
  await see(page, "of its budget of 1 GB");
  await page.getByText("Its films").click();
  await see(row(page, /Harbor/), "Made");
  await inspect(page, "library-versions");
  await link(page, "Files").click();
  await button(page, "Harbor (2024).mkv").click();
  await see(row(dialog, /grandma/), join(mirror, "Films", "Harbor (2024).mp4"));
  await look(page, "film-versions");
  await page.keyboard.press("Escape");

  await open(page, "settings/versions");
  await button(page, "Edit grandma").click();
  await button(dialog, "Remove").click();
  await look(page, "version-remove");
  await button(page, "Remove it").click();
  await see(page, "There is none yet");
  expect(existsSync(join(mirror, "Films", "Harbor (2024).mp4"))).toBe(true);
}, 400_000);

thorough(
  "a recorded transcode is fixed and next plays directly, a lesson is undone, and a refusal becomes a version",
  async () => {
    const box = agentBox();
    const library = box.path("Films");
    const film = await putFilm(join(library, "Harbor.mkv"), { audio: [{ codec: "dca" }] });
    const wide = await putFilm(join(library, "Wide.mkv"), { size: "2560x360", seconds: 0.3 });
    const deep = await putFilm(join(library, "Deep.mp4"), { video: "-c:v mpeg4", audio: [{ codec: "aac" }] });
    const before = sha(wide);
    const jellyfin = await fakeJellyfin();
    box.configure(`[media_servers.jellyfin]\nurl = "${jellyfin.url}"\ntoken = "${jellyfin.token}"\n`);
    const agent = await box.serve("--device chromecast_3rd_gen --playback-poll-seconds 1", { library });
    const page = await signedIn(visit, agent);
    const dialog = page.getByRole("dialog");
    await link(page, "Playback").click();
    await see(page, "Nothing was played in this period");
    await look(page, "playback-empty");

    const player = { id: "den", name: "<img src=x onerror=alert(1)> Chromecast", client: "Chromecast" };
    const user = "<b>Ann</b>";
    await Promise.all([
      jellyfin.watch(film, { player, user, reasons: ["AudioCodecNotSupported", "ContainerNotSupported"] }),
      jellyfin.watch(deep, { player: { ...player, id: "attic", name: "Attic" }, seconds: 900 }),
    ]);
    await see(page, "50% of 2 plays direct");
    await see(row(page, /Harbor/), `On ${player.name}`);
    await see(row(page, /Harbor/), "DTS sound");
    await see(page, "These fixes change 1 film in place.");
    await inspect(page, "playback");
    await button(page, "Queue all fixes (1)").click();
    await see(row(page, /Harbor/), "Not played since");
    await jellyfin.watch(join(library, "Harbor.mp4"), { player, user });
    await see(page.getByRole("table", { name: "Fixed films" }), /^Direct$/);
    await look(page, "playback-fixed");

    await button(page, `${player.name} (2)`).click();
    await see(row(page, /Transcoded/), user);
    expect(await page.locator("main img, main b").count()).toBe(0);
    await inspect(page, "playback-record");

    await link(page, "Players").click();
    await page
      .getByText(/^The evidence/)
      .first()
      .click();
    await see(page, "Deep.mp4");
    await inspect(page, "playback-players");
    await button(page, /^Undo: .*MPEG-4/).click();
    await button(page, /^Accept: .*MPEG-4/).waitFor();
    const { items } = await agent.api.learnedLimits();
    expect(items.map(({ state }) => state)).toEqual(["undone"]);
    await button(page, /^Accept: .*MPEG-4/).click();
    await button(page, /^Undo: .*MPEG-4/).click();
    await button(page, /^Accept: .*MPEG-4/).waitFor();

    await agent.finished((await agent.add(wide)).id);
    await link(page, "Queue").click();
    await look(page, "queue-refusal");
    await button(page, "Make a version of Wide.mkv").click();
    await see(page, "The original stays as it is.");
    await see(row(page, /Wide.*Done/), "Version “");
    await look(page, "queue-instead");
    const { output } = (await agent.jobs()).at(-1);
    expect([existsSync(output), sha(wide)]).toEqual([true, before]);

    await open(page, "library/versions");
    await see(page, "It has not been asked for 2 films.");
    await button(page, "Make the missing ones…").click();
    await see(dialog, "This queues up to 2 jobs");
    await look(page, "versions-make");
    await button(dialog, "Queue them").click();
    await page.getByText("Its films").click();
    await see(row(page, /Deep/), "Made");
    await see(row(page, /Harbor/), "Original plays");

    await open(page, "playback/record");
    await button(page, "Delete the record…").click();
    await button(dialog, "Delete it").click();
    await see(page, "No play is on record");
  },
  400_000,
);
