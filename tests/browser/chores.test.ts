import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { agentBox, putFilm } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { putFiles, saying } from "../tidy/scene.ts";
import { open, signedIn } from "./owner.ts";
import { button, inspect, link, savedText, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();

thorough("each chore is previewed, run and reported from the library's screen", async () => {
  const box = agentBox();
  await putFilm(box.path("Harbor (2024)/Harbor (2024).mkv"));
  await putFilm(box.path("Lighthouse (1999)/Lighthouse (1999).mkv"), { audio: [{ codec: "dca" }] });
  putFiles(box.dir, {
    ".5f1c0a7e.parts": "",
    "Harbor (2024)/Subs/2_English.srt": saying("Hello"),
    "Harbor (2024)/Subs/Heat.1995.eng.srt": saying("Another film"),
  });
  const agent = await box.serve();
  const page = await signedIn(visit, agent);
  await open(page, "library");
  await link(page, "Chores").click();
  const [container, subs, parts] = [/^Change the container/, /^Copy subtitles/, /^Place/].map((hasText) =>
    page.locator("section", { hasText }),
  );

  await subs.getByLabel("Languages").fill("englsh");
  await button(subs, "Preview").click();
  await subs.getByRole("alert").waitFor();
  await subs.getByLabel("Languages").fill("en");
  await button(subs, "Preview").click();
  await button(container, "Preview").click();
  await see(container, "No video needs another container");
  await container.getByLabel("New container").selectOption("mp4");
  await button(container, "Preview").click();
  await see(container, "would have to be encoded");
  await button(parts, "Find their folders").click();
  await see(parts, ".5f1c0a7e.parts");
  await inspect(page, "chores");

  await button(subs, "Copy 1 file").click();
  await see(subs, "1 done, 1 left alone");
  expect(readFileSync(box.path("Harbor (2024)/Harbor (2024).en.srt"), "utf8")).toBe(saying("Hello"));
  expect(await savedText(page, button(subs, "Save the report"))).toContain(
    "left alone: Harbor (2024)/Subs/Heat.1995.eng.srt",
  );
  await button(container, "Queue 1 job").click();
  await link(container, "Show the queue").waitFor();
  expect(await agent.idle()).toMatchObject([{ status: "done", output: box.path("Harbor (2024)/Harbor (2024).mp4") }]);
});
