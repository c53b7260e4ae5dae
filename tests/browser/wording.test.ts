import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { open, signedIn } from "./owner.ts";
import { drop, link, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();

thorough(
  "a refusal names a flag to a script, and the page's own control to a person",
  async () => {
    const box = agentBox();
    const path = await putFilm(box.path("Large.mkv"), { size: "1280x720" });
    const agent = await box.serve("--device roku_ultra --video-quality 360p");
    const page = await signedIn(visit, agent);
    const advice = "tick resolution under “Allowed losses” to accept that";

    const { id } = await agent.api.addJob({ body: { path } });
    const job = () => agent.api.job({ params: { id } });
    await until(async () => (await job()).status === "failed");
    const { error, errorParts } = await job();
    expect(error).toContain("give --allow-loss resolution to accept that");
    expect(errorParts).toContainEqual({ code: "set", setting: "allowLoss", value: "resolution" });
    await link(page, "Queue").click();
    await see(page, advice);
    expect(await page.locator("main").innerText()).not.toContain("--allow");

    await open(page, "stack");
    await link(page, "Downloads").click();
    await see(page, "is connected; add one under Settings, Services.");

    const frames = box.path("Frames.sub");
    writeFileSync(frames, "{25}{50}One\n{75}{100}Two\n");
    await link(page, "Subtitles").click();
    await drop(page, frames);
    await page.getByTestId("start").click();
    await see(page, "give the video's with “Frame rate”, such as 23.976.");
    await page.getByLabel("Frame rate").fill("25");
    await page.getByTestId("start").click();
    await see(page, "2 cues, now in UTF-8");
  },
  400_000,
);
