import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { runnerImport } from "vite";
import { root } from "../../agent/launch/prepare.mjs";
import { launchWithProfile } from "../browser/chromium.mjs";
import { filmAt } from "./films.mjs";
import { folder, remove, report } from "./measure.mjs";

const FILMS = [
  { minutes: 37, size: "1920x1080", megabits: 17, limit: 600 },
  // ffmpeg holds an MP4's index in memory, which grows with the count of packets and not with their size.
  { minutes: 120, size: "320x180", megabits: 0.3, playsAsItIs: true },
];
const SAMPLE_MS = 200;

export async function run() {
  if (process.platform !== "linux") return console.log("The page's memory is measured only on Linux.");
  for (const film of FILMS) {
    const name = filmAt(film);
    const { samples, seconds } = await convertInPage(join(folder, name));
    const work = `a ${(statSync(join(folder, name)).size / 1e9).toFixed(1)} GB film of ${film.minutes} minutes in the page`;
    const [own, all] = [0, 1].map((kind) => samples.map((sample) => Math.round(sample[kind])));
    const detail = `${own[0]} MB when idle; with Chromium's program files ${Math.max(...all)} MB, and ${all[0]} MB when idle`;
    report(work, `${detail}; it took ${seconds.toFixed(0)} s`, Math.max(...own), film.limit, " MB");
    remove(name);
  }
}

/** The memory is sampled from the drop of the film until its download has ended. */
async function convertInPage(source) {
  const { module } = await runnerImport(join(root, "tests/browser/site.ts"), { root });
  const host = await module.staticHost();
  const profile = join(folder, "profile");
  const context = await launchWithProfile(profile, { downloadsPath: folder });
  let sampling;
  try {
    context.setDefaultTimeout(0);
    const page = context.pages()[0];
    // Some of the common devices would need a lower bitrate.
    await page.addInitScript(`localStorage.setItem("playfit.devices", '["chrome"]')`);
    await page.goto(host.url, { waitUntil: "networkidle" });
    const { processInfo } = await (await context.browser().newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
    const browser = processInfo.find(({ type }) => type === "browser").id;
    const samples = [memoryOf(browser)];
    sampling = setInterval(() => samples.push(memoryOf(browser)), SAMPLE_MS);
    const started = performance.now();
    await page.getByTestId("file-input").setInputFiles(source);
    await page.getByTestId("start").click();
    const [save, failure] = [page.getByTestId("download"), page.getByRole("alert")];
    await save.or(failure).waitFor();
    if (await failure.count()) throw new Error(await failure.innerText());
    const [download] = await Promise.all([page.waitForEvent("download"), save.click()]);
    const result = await download.path();
    const seconds = (performance.now() - started) / 1000;
    clearInterval(sampling);
    checkResult(source, result);
    return { samples, seconds };
  } finally {
    clearInterval(sampling);
    await context.close();
    host.close();
    rmSync(profile, { recursive: true, force: true });
  }
}

/**
 * The MB of a process and all below it, without and with the pages of files, which the system can drop at any time.
 * Memory that several share is counted once, in parts (PSS).
 */
function memoryOf(process) {
  try {
    const sums = readFileSync(`/proc/${process}/smaps_rollup`, "utf8");
    const [all, files] = [/^Pss:\s+(\d+)/m, /^Pss_File:\s+(\d+)/m].map((line) => line.exec(sums)[1] * 1024e-6);
    const children = readdirSync(`/proc/${process}/task`).flatMap((task) => childrenOf(process, task));
    return children.map(memoryOf).reduce((sum, child) => [sum[0] + child[0], sum[1] + child[1]], [all - files, all]);
  } catch (error) {
    if (hasEnded(error)) return [0, 0];
    throw error;
  }
}

const hasEnded = ({ code }) => code === "ENOENT" || code === "ESRCH";

function childrenOf(process, task) {
  try {
    return readFileSync(`/proc/${process}/task/${task}/children`, "utf8").match(/\d+/g) ?? [];
  } catch (error) {
    if (hasEnded(error)) return [];
    throw error;
  }
}

function checkResult(source, result) {
  const output = (program, args) => execFileSync(program, ["-v", "error", ...args], { encoding: "utf8" });
  const [before, after] = [source, result].map((path) => ({
    ...JSON.parse(output("ffprobe", ["-show_streams", "-show_format", "-of", "json", path])),
    picture: output("ffmpeg", ["-i", path, "-map", "v:0", "-c", "copy", "-f", "hash", "-hash", "murmur3", "-"]),
  }));
  if (after.picture !== before.picture) throw new Error("The saved picture is not the source's.");
  const { codec_name, duration = after.format.duration } = after.streams[1];
  if (codec_name !== "aac" || Math.abs(duration - before.format.duration) > 1) {
    throw new Error(`The saved sound is ${duration} s of ${codec_name}.`);
  }
}
