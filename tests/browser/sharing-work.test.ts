import { statSync } from "node:fs";
import { expect } from "vitest";
import { LINES, lendingTab, putPictureFilm, readingAs } from "../agent/pictures.ts";
import { agentBox, until } from "../support/agent.ts";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { textsIn, writeSup } from "../support/drawn-text.ts";
import { film, streamHash } from "../support/films.ts";
import { LAN_NAME } from "./chromium.mjs";
import { englishTexts } from "./converted.ts";
import { open, signedIn } from "./owner.ts";
import { button, drop, inspect, link, playPreview, save, see, useBrowser } from "./visitor.ts";

const visit = useBrowser();

thorough("over plain HTTP on a LAN everything works, and the page says what HTTPS would add", async () => {
  const box = agentBox();
  await film(box.path("Listed.mkv"));
  const outside = sandbox();
  await writeSup(outside.path("track.sup"), LINES);
  const page = await signedIn(visit, await box.serve("--device roku_ultra --https on"), {
    host: LAN_NAME,
    ignoreHTTPSErrors: true,
  });
  expect(await page.evaluate(() => [isSecureContext, "serviceWorker" in navigator])).toEqual([false, false]);

  await link(page, "Convert").click();
  await drop(page, await film(outside.path("film.mkv")), outside.path("track.sup"));
  await page.getByTestId("start").click();
  expect(textsIn(await save(page, page.getByTestId("download").nth(1)))).toEqual(LINES);
  expect(await playPreview(page)).toEqual({ width: 320, seconds: 2, hasSound: true });
  await link(page, "Library").click();
  await button(page, "Listed.mkv").waitFor();

  await link(page, "App").click();
  await see(page, "What HTTPS would add");
  expect(await save(page, link(page, "Certificate authority"))).toMatch(/playfit-authority\.crt$/);
  await inspect(page, "plain-http");
  await link(page, "open this page over HTTPS").click();
  await see(page, "Work offline");
});

thorough(
  "a file streams up to the agent in parts, through a lost connection and a small proxy limit, and comes back",
  async () => {
    const source = await film(sandbox().path("Große Reise.mkv"), {
      size: "640x360",
      rate: 25,
      video: "-c:v libx264 -preset ultrafast -pix_fmt yuv420p -vf noise=alls=60:allf=t -b:v 12M",
    });
    expect(statSync(source).size).toBeGreaterThan(2.5e6);
    const page = await signedIn(visit, await agentBox().serve(), { serviceWorkers: "block" });
    const offsets = [];
    let isCut = true;
    await page.route(/uploads\/.*offset/, (route) => {
      const offset = Number(new URL(route.request().url()).searchParams.get("offset"));
      if (offsets.push(offset) === 1) return route.fulfill({ status: 413, body: "Too large" });
      return offset > 0 && isCut ? route.abort() : route.continue();
    });
    await link(page, "Convert").click();
    await button(page, "This browser").click();
    await drop(page, source);
    await page.getByLabel("Do the work").selectOption("agent");
    await page.getByTestId("start").click();
    await see(page, "It goes on from here when the agent answers again");
    isCut = false;
    const result = await save(page);
    expect(result).toMatch(/Große Reise( \(playfit\))?\.m/);
    expect(await streamHash(result, "v:0")).toBe(await streamHash(source, "v:0"));
    expect(await playPreview(page)).toEqual({ width: 640, seconds: 2, hasSound: true });
    expect(offsets.slice(0, 3)).toEqual([0, 0, 2 * 1024 * 1024]);
  },
);

thorough("a correction made after the agent's conversion asks for another, which has it", async () => {
  const source = await putPictureFilm(sandbox().path("Film.mkv"));
  const page = await signedIn(visit, await agentBox().serve(), { serviceWorkers: "block" });
  await link(page, "Convert").click();
  await drop(page, source);
  await page.getByLabel("Do the work").selectOption("agent");
  await page.getByTestId("start").click();
  await see(page, "Done and checked");
  await link(page, "Subtitles").click();
  await see(page, "Drop a film or a subtitle file");
  await drop(page, source);
  await page.getByTestId("start").click();
  await link(page, "Review and correct").click();
  await page.getByLabel("Text at 0:00:01.0").fill("Corrected.");
  await link(page, "Convert").click();
  await see(page, "This result was made before your latest changes");
  await button(page, "Convert again").click();
  await see(page, "Done and checked");
  expect(await englishTexts(page)).toEqual(["Corrected.", LINES[1]]);
});

thorough("a lent tab reads for the agent, which finishes by itself when the tab closes in mid-job", async () => {
  const box = agentBox();
  const lines = [
    ...LINES,
    "Where did you put the keys?",
    "They were on the table all night.",
    "We should have asked her first.",
    "Nobody answered the door.",
  ];
  const path = await putPictureFilm(box.path("Film.mkv"), lines);
  const agent = await box.serve("--device chromecast_3rd_gen --no-ocr-glyph-cache");
  // The tab's third answer never leaves it, so the job cannot end before the tab does.
  const before = `const { send } = WebSocket.prototype;
    let answers = 0;
    WebSocket.prototype.send = function (text) {
      if (!text.includes("confidence") || ++answers < 3) send.call(this, text);
    };`;
  const page = await signedIn(visit, agent, { before });
  await link(page, "App").click();
  await page.getByLabel("Take the agent's OCR work").check();
  await see(page, "Ready, 0 lines read");
  await inspect(page, "lending");
  const { id } = await agent.add(path);
  await see(page, /Ready, [3-9] lines read/);
  expect((await agent.job(id)).status).toBe("running");
  await page.close();

  expect(await agent.finished(id)).toMatchObject({ status: "done" });
  expect(textsIn(box.path("Film.en.srt"))).toEqual(lines);
  expect(agent.text.stderr).toContain("A tab stopped reading subtitles");
});

thorough("an unattended job's doubts are reviewed later, and corrections outlast a lost connection", async () => {
  const box = agentBox();
  const agent = await box.serve("--device chromecast_3rd_gen --no-ocr-glyph-cache");
  await lendingTab(agent.url, readingAs("Wrang", 0.3));
  await agent.finished((await agent.add(await putPictureFilm(box.path("Film.mkv")))).id);
  const page = await signedIn(visit, agent, { serviceWorkers: "block" });
  await open(page, "queue/review/no-such-job/2");
  await see(page, "This screen did not open");
  await link(page, "Queue").click();
  await link(page, "To review (1)").click();
  await link(page, "Review 2 cues").waitFor();
  await inspect(page, "to-review");
  await link(page, "Review 2 cues").click();
  await page.getByLabel("Text at 0:00:01.0").fill(LINES[0]);
  await page.getByLabel("Text at 0:00:03.0").fill(LINES[1]);

  await page.route(/reviews/, (route) => route.abort(), { times: 1 });
  await button(page, "Rewrite the subtitles").click();
  await see(page, /The agent does not answer.*Your corrections are kept/);
  await inspect(page, "job-review");
  await page.reload();
  await button(page, "Rewrite the subtitles").click();
  await see(page, "Film.en.srt is rewritten");
  await until(() => void expect(textsIn(box.path("Film.en.srt"))).toEqual(LINES));
  await open(page, "queue/review");
  await see(page, "No cue is in doubt");
});
