import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fakeSonarr } from "../fakes/arr.ts";
import { fakePlex } from "../fakes/plex.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { sha } from "../support/films.ts";
import { indexInvented } from "../support/library.ts";
import { open, PASSWORD, signedIn } from "./owner.ts";
import { button, inspect, link, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();
const row = (page, name) => page.getByRole("row", { name });

test("the first run: a password, a server, devices, a library and an Arr, then a scan, a fix and its undo", async () => {
  const box = agentBox();
  const original = await putFilm(box.path("Films/<i>Harbor (2024).mkv"), { audio: [{ codec: "dca" }] });
  const before = sha(original);
  await putFilm(box.path("Films/Second.mkv"));
  await putFilm(box.path("Films/Fine.mp4"), { audio: [{ codec: "aac" }] });
  writeFileSync(box.path("Films/Broken.mkv"), "Not a film.");
  const [sonarr, plex] = [
    await fakeSonarr({ root: box.path("Films") }),
    await fakePlex({ sections: [{ path: box.dir }] }),
  ];
  const agent = await box.serve("", { library: null });
  const page = await visit(`${agent.url}/${new URL(agent.ready.setupLink).hash}`, { serviceWorkers: "block" });
  const dialog = page.getByRole("dialog");
  const testFor = async (within, answer) => {
    await button(within, "Test").click();
    await see(within, answer);
  };

  await page.getByLabel("New password").fill("short");
  await testFor(page, "Use at least 8 characters");
  expect(page.url()).not.toContain("setup=");
  await inspect(page, "guide-password");
  await page.getByLabel("New password").fill(PASSWORD);
  await page.getByLabel("Repeat it").fill(PASSWORD);
  await button(page, "Set the password").click();

  await button(page, "Add a server").click();
  await page.getByLabel("Address").fill(plex.url);
  await page.getByLabel("Token").fill(plex.token);
  await button(dialog, "Save").click();
  await button(page, "Test Plex").click();
  await see(page.locator('.notice[data-tone="good"]'), "Add those as libraries too");
  await inspect(page, "guide-servers");

  await link(page, "Next").click();
  await see(page, "None is chosen yet");
  await testFor(page, "No device is chosen");
  await button(page, "Choose devices").click();
  // Two choices are made before the agent has heard of the first.
  const held = [];
  await page.route(/v1\/settings/, (route) => held.push(route), { times: 1 });
  await page.getByLabel("Safari").click();
  await page.getByLabel("Find a device").fill("3rd gen");
  await page.getByLabel("Chromecast (3rd gen)").click();
  await button(page, "Done").click();
  await (await until(() => held[0] ?? false)).continue();
  const savedDevices = async () => (await agent.api.settings()).values.device;
  await expect.poll(savedDevices).toEqual(["safari", "chromecast_3rd_gen"]);
  await button(page, "Remove Safari").click();
  await expect.poll(savedDevices).toEqual(["chromecast_3rd_gen"]);
  await testFor(page, /would become H\.264 1920x1080.* in MP4/);
  for (const label of ["German", "English"]) {
    await page.getByLabel("Language", { exact: true }).selectOption({ label });
    await button(page, "Add the language").click();
  }
  await expect.poll(async () => (await agent.api.settings()).values.ocrLanguages).toBe("de,en");
  await inspect(page, "guide-devices");

  await link(page, "Next").click();
  await button(page, "Add a library").click();
  await page.getByLabel("Folder").fill(box.path("Flims"));
  await testFor(dialog, /The agent sees .* but not .*Flims/);
  await page.getByLabel("Folder").fill(box.path("Films"));
  await testFor(dialog, "It has 4 videos");
  await inspect(page, "guide-library");
  await button(dialog, "Save").click();
  await button(page, "Test Films").waitFor();
  await page.getByLabel("Leave out samples, trailers and extras").click();
  await expect.poll(async () => (await agent.api.settings()).values.excludeExtras).toBe(true);

  await link(page, "Next").click();
  await button(page, "Add an Arr").click();
  await page.getByLabel("Address").fill(sonarr.url);
  await page.getByLabel("API key").fill("wrong");
  await testFor(dialog, /Sonarr.*key/);
  await inspect(page, "guide-arr");
  await page.getByLabel("API key").fill(sonarr.apiKey);
  await button(dialog, "Test").click();
  await dialog.locator('[data-tone="good"]').waitFor();
  await button(dialog, "Save").click();
  await button(page, "Test Sonarr").waitFor();

  await link(page, "Next").click();
  await link(page, "Open the library").click();
  await button(page, "Scan now").click();
  await see(page, "25% need no change");
  await see(row(page, /Harbor/), "MKV container, DTS sound");
  await inspect(page, "library");
  await button(page, "Broken.mkv").click();
  await see(dialog, "not a video file");
  await page.keyboard.press("Escape");

  await button(page, "<i>Harbor (2024).mkv").click();
  await see(dialog, "Chromecast (3rd gen) cannot play DTS");
  await see(dialog, "You can undo it for 7 days");
  await inspect(page, "library-file");
  expect((await agent.jobs()).length).toBe(0);
  await button(dialog, "Fix this file").click();
  await see(row(page, /Harbor/), /MKV .* → MP4/);
  expect([existsSync(original), existsSync(original.replace(".mkv", ".mp4"))]).toEqual([false, true]);
  await inspect(page, "queue");
  await button(page, "<i>Harbor (2024).mp4").click();
  await see(dialog, "Plex was told");
  await inspect(page, "job");
  await page.keyboard.press("Escape");

  await button(page, /^Undo/).click();
  await inspect(page, "undo");
  await button(dialog, "Bring it back").click();
  await see(row(page, /Harbor/), "Undone");
  expect([sha(original), existsSync(original.replace(".mkv", ".mp4"))]).toEqual([before, false]);
}, 400_000);

thorough(
  "a long what-if shows its progress, and gives way to a newer choice",
  async () => {
    const box = agentBox();
    const library = box.path("unmounted");
    await (await box.serve("--device roku_ultra", { library })).stop();
    indexInvented(box.home, library, 6000);
    const page = await signedIn(visit, await box.serve("--device roku_ultra", { library }));
    await link(page, "Library").click();
    const chart = page.getByLabel("What plays where");
    await see(chart, "Roku Ultra");
    await button(page, "Choose devices").click();

    // In the page, so that the second choice is made while the first is being planned, however fast that is.
    const boxes = await Promise.all(["Safari", "Firefox"].map((name) => page.getByLabel(name).elementHandle()));
    const shown = await chart.evaluate(async (bars, [safari, firefox]) => {
      const whenever = (check) =>
        new Promise((resolve) => {
          const watched = { subtree: true, childList: true, characterData: true };
          new MutationObserver(() => check() && resolve()).observe(document.body, watched);
        });
      const isPlanning = whenever(() => document.querySelector('[role=progressbar][aria-label^="Planning"]'));
      const hasChanged = whenever(() => !bars.textContent.includes("Roku"));
      safari.click();
      await isPlanning;
      firefox.click();
      await hasChanged;
      return bars.textContent;
    }, boxes);
    expect(shown.match(/Safari|Firefox/g).sort()).toEqual(["Firefox", "Safari"]);
    await page.getByRole("progressbar").waitFor({ state: "detached" });
  },
  400_000,
);

thorough(
  "a what-if plans the library again, and a selection or all of it is fixed after a preview",
  async () => {
    const box = agentBox();
    for (const name of ["Alpha", "Beta", "Gamma"])
      await putFilm(box.path(`${name}.mkv`), { audio: [{ codec: "aac" }] });
    await putFilm(box.path("Delta.avi"), { video: "-c:v mpeg4" });
    const agent = await box.serve("");
    await agent.api.saveSettings({ body: { device: ["roku_ultra"], trashDays: 0 } });
    await agent.api.pause();
    const page = await signedIn(visit, agent);
    await link(page, "Library").click();
    await see(page, "75% need no change");

    await button(page, "Choose devices").click();
    await page.getByLabel("Safari").check();
    await button(page, "Done").click();
    await see(page, "0% would need no change");
    await see(page, "+3 against now");
    expect(await button(page, /^Fix all/).isDisabled()).toBe(true);
    await page.getByText("What if the policy were different").click();
    await page.getByLabel("Container").selectOption("MKV");
    await see(page, "75% would need no change");
    await inspect(page, "what-if");
    await page.getByLabel("Container").selectOption("As it is set");
    await button(page, "Save as the agent's settings").click();
    await see(page, "0% need no change");
    expect((await agent.api.settings()).values.device).toEqual(["safari"]);

    await button(page, "MKV container").click();
    await row(page, /Delta/).waitFor({ state: "detached" });
    await page.getByLabel("Search").fill("ALP");
    await row(page, /Beta/).waitFor({ state: "detached" });
    await page.getByLabel("Select Alpha.mkv").check();
    await button(page, "Fix 1 selected…").click();
    await button(page, "Queue 1 job").click();
    await button(page, "Cancel Alpha.mkv").click();
    await button(page, "Retry Alpha.mkv").click();
    await see(row(page, /Alpha/), "Queued");

    await link(page, "Library").click();
    await button(page, "Fix all (4)…").click();
    await see(page.getByRole("dialog"), /The work rewrites .* and encodes 2 s of picture/);
    await see(page.getByRole("dialog"), "The original is then deleted for good");
    await inspect(page, "library-preview");
    await button(page, "Queue 4 jobs").click();
    await button(page, "Do Gamma.mkv first").click();
    await inspect(page, "queue-paused");
    await button(page, "Resume").click();
    await see(page, "Nothing is waiting");
    await link(page, "Library").click();
    await see(page, "100% need no change");
    expect(box.visibleFiles()).toEqual(["Alpha.mp4", "Beta.mp4", "Delta.mp4", "Gamma.mp4"]);
  },
  400_000,
);

thorough("the queue shows a job's progress live, and follows the agent again after a restart", async () => {
  const box = agentBox();
  const long = await putFilm(box.path("Long.mkv"), { seconds: 120, size: "640x360", video: "-c:v mpeg4", audio: [] });
  const flags = "--device chromecast_3rd_gen --encoder-preset slower";
  const first = await box.serve(flags);
  const page = await signedIn(visit, first);
  await link(page, "Queue").click();
  await see(page, "Nothing is waiting");
  await first.stop();
  await see(page, "The connection to the agent is lost");
  await inspect(page, "queue-cut-off");

  const second = await box.serve(`${flags} --port ${first.ready.port}`);
  await second.add(long);
  await see(row(page, /Long/), /\d+% · [\d.]+× speed · .* left/);
  expect(await page.getByText("The connection to the agent is lost").count()).toBe(0);
  await button(page, "Cancel Long.mkv").click();
  await see(row(page, /Long/), "Cancelled");
});

thorough(
  "every settings screen works under a URL base, and signing out locks them",
  async () => {
    const box = agentBox();
    mkdirSync(box.path("Films"));
    const agent = await box.serve("--device roku_ultra --url-base /playfit");
    const page = await signedIn(visit, agent);
    const values = async () => (await agent.send("GET", "/playfit/api/v1/settings")).json.values;
    await page.goto(`${agent.url}/playfit#/settings`);
    await see(page, "It is set by a flag on the agent's machine; change it there");
    await page.getByLabel("Keep audio").fill("eng,ger");
    await inspect(page, "settings-devices");
    await link(page, "Work").click();
    await page.getByLabel("Daily window").fill("at night");
    await button(page, "Save").click();
    await see(page.getByRole("alert"), "window:");
    await page.getByLabel("Daily window").fill("01:00-06:00");
    await button(page, "Save").click();
    await until(
      async () => expect(await values()).toMatchObject({ keepAudio: "eng,ger", window: "01:00-06:00" }) && undefined,
    );

    const landmarks = {
      libraries: "set on the agent's machine",
      services: "This is optional",
      playback: "Record what is played",
      work: "Give up originals for room",
      ocr: "Take the agent's OCR work",
      alerts: "Tell me when",
      access: "HTTPS can only be turned on",
      hardware: "Can encode H.264",
      log: "is listening on port",
    };
    for (const [name, text] of Object.entries(landmarks)) {
      await open(page, `settings/${name}`);
      await see(page, text);
      await inspect(page, `settings-${name}`);
    }

    await button(page, "Sign out").click();
    await page.getByLabel("Password").fill("not the password");
    await page.keyboard.press("Enter");
    await see(page, "That is not the password");
    await inspect(page, "sign-in");
    await page.getByLabel("Password").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await see(page, "is listening on port");
  },
  400_000,
);
