import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { chaptersOf, GOPS, sound } from "../mux/results.ts";
import { agentBox, putFilm } from "../support/agent.ts";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { film, identify, sha, streamHash, TWO_CUES } from "../support/films.ts";
import { open, signedIn } from "./owner.ts";
import { button, drop, inspect, link, save, see, site, useBrowser } from "./visitor.ts";

const visit = useBrowser();

async function summaryOf(path) {
  const { container, tracks, attachments } = await identify(path);
  return {
    title: container.properties.title,
    tracks: tracks.map(({ codec, properties: { language, track_name, default_track } }) =>
      [codec, language, track_name, default_track && "default"].filter(Boolean).join(" "),
    ),
    attachments: attachments.map(({ file_name, content_type, description }) => [file_name, content_type, description]),
    chapters: await chaptersOf(path),
  };
}

thorough(
  "two inputs and an attachment become one file, as they do by the saved settings and by the command",
  async () => {
    const box = sandbox();
    await film(box.path("Harbor.mkv"), { video: GOPS, audio: [{ codec: "aac", language: "eng" }] });
    await sound(box.path("dub.mp3"));
    writeFileSync(box.path("notes.txt"), "About this film");
    const page = await visit((await site()).url, { serviceWorkers: "block" });
    await link(page, "Workbench").click();
    await see(page, "Drop a film with its sounds");
    await drop(page, ...["Harbor.mkv", "dub.mp3", "notes.txt"].map((name) => box.path(name)));

    const dub = page.getByRole("listitem", { name: "Track 1:0" });
    await dub.getByLabel("Language").fill("Germn");
    await expect.poll(() => page.getByTestId("start").isDisabled()).toBe(true);
    await dub.getByLabel("Language").fill("German");
    await dub.getByLabel("Name").fill("It's <b>dubbed</b>");
    await dub.getByLabel("Default").check();
    await button(page, "Move track 1:0 up").click();
    await page.getByLabel("Description").fill("Liner notes");
    await page.getByLabel("Chapter list").fill("00:00:00 Opening\n00:00:01 End");
    await page.getByLabel("Title", { exact: true }).fill("Harbor");
    await page.getByTestId("start").click();
    const made = await save(page);
    await inspect(page, "workbench");

    const expected = {
      title: "Harbor",
      tracks: ["AVC/H.264/MPEG-4p10 und default", "MP3 ger It's <b>dubbed</b> default", "AAC eng"],
      attachments: [["notes.txt", "text/plain", "Liner notes"]],
      chapters: [
        ["00:00:00.000", "Opening"],
        ["00:00:01.000", "End"],
      ],
    };
    expect(await summaryOf(made)).toEqual(expected);
    expect(await streamHash(made, "v")).toBe(await streamHash(box.path("Harbor.mkv"), "v"));

    const command = await page.locator("pre").innerText();
    const words = execFileSync("sh", ["-c", `printf '%s\\n' ${command}`], { encoding: "utf8" })
      .trimEnd()
      .split("\n");
    expect(await summaryOf((await box.succeed(words.slice(1))).outputs[0])).toEqual(expected);
    const settings = await save(page, button(page, "Save settings"));
    writeFileSync(box.path("saved.json"), readFileSync(settings));
    await box.succeed("mux --settings saved.json -o again.mkv");
    expect(await summaryOf(box.path("again.mkv"))).toEqual(expected);

    await button(page, "Start over").click();
    await drop(page, settings);
    await expect.poll(() => dub.getByLabel("Name").inputValue()).toBe("It's <b>dubbed</b>");
    await page.getByLabel("Split after").fill("1s");
    await page.getByLabel("Link the parts").check();
    await page.getByTestId("start").click();
    const parts = [];
    for (const name of [/-001/, /-002/]) parts.push(await identify(await save(page, link(page, name))));
    expect(parts[0].container.properties.next_segment_uid).toBe(parts[1].container.properties.segment_uid);
  },
);

thorough("a film in the library gets subtitles in place, and Undo brings the original back", async () => {
  const box = agentBox();
  const path = await putFilm(box.path("Harbor (2024)/Harbor.mkv"));
  writeFileSync(box.path("Harbor (2024)/Harbor.de.srt"), TWO_CUES);
  const before = sha(path);
  const page = await signedIn(visit, await box.serve());
  await open(page, "workbench");
  await link(page, "Files in the library").click();
  await button(page, "Add files from the library").click();
  await page.getByRole("dialog").getByRole("listitem").getByRole("button").click();
  await button(page, "Harbor (2024)").click();
  for (const name of ["Harbor.mkv", "Harbor.de.srt"]) await page.getByLabel(name).check();
  await inspect(page, "workbench-picker");
  await button(page, "Add 2 files").click();
  await page.getByLabel("File name").fill(box.path("Harbor (2024)/Harbor"));
  await page.getByTestId("start").click();
  await see(page, "tick “Replace a file of that name”");
  await page.getByLabel("Replace a file of that name").check();
  await page.getByTestId("start").click();
  await see(page, "has passed every check");
  await page.getByRole("listitem", { name: "Track 0:2" }).waitFor();
  await inspect(page, "workbench-library");
  expect((await summaryOf(path)).tracks.at(-1)).toBe("SubRip/SRT ger");
  await button(page, "Undo").click();
  await see(page, "The replaced files are back");
  expect(sha(path)).toBe(before);
});
