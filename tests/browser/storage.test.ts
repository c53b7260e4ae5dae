import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { film, H264, identify, streamHash, topBoxes } from "../support/films.ts";
import { expectSoundMatroska } from "../support/matroska-judges.ts";
import { button, drop, inspect, link, save, see, site, useBrowser } from "./visitor.ts";

const visit = useBrowser();

/** Each file of the browser's private storage, by its path, with its size. */
const stored = (page) =>
  page.evaluate(async () => {
    const files = {};
    const walk = async (folder, path) => {
      for await (const [name, entry] of folder) {
        files[path + name] = entry.kind === "file" ? (await entry.getFile()).size : "folder";
        if (entry.kind === "directory") await walk(entry, `${path}${name}/`);
      }
    };
    return walk(await navigator.storage.getDirectory(), "").then(
      () => files,
      // Something was removed meanwhile.
      () => ({ changing: 0 }),
    );
  });

const largest = (sizes) => Math.max(0, ...Object.values(sizes).filter(Number));
const nothingStored = (page) => expect.poll(() => stored(page)).toEqual({});

/** A host that awaits `hooks.onFfmpeg` before each run of ffmpeg, so that a test can act between two steps of a job. */
async function pausingSite() {
  const hooks = { onFfmpeg: async () => {} };
  const { url } = await site(async (name, bytes) => {
    if (/worker-.*js/.test(name)) await hooks.onFfmpeg();
    return bytes;
  });
  /** Cancels a job whose result is written and not yet verified. Gives what was stored then. */
  const startAndCancel = async (page) => {
    const written = new Promise((resolve) => {
      hooks.onFfmpeg = async () => {
        if (largest(await stored(page)) > 1000) await new Promise(resolve);
      };
    });
    await page.getByTestId("start").click();
    const goOn = await written;
    const files = await stored(page);
    await button(page, "Cancel").click();
    hooks.onFfmpeg = async () => {};
    goOn();
    return files;
  };
  return { url, hooks, startAndCancel };
}

async function setQuota(page, quotaSize) {
  const session = await page.context().newCDPSession(page);
  await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(page.url()).origin, quotaSize });
}

const onDisk = (profile = tempFolder()) => ({ profile, serviceWorkers: "block" });

test("a result streams to the disk no faster than the page takes it, and stays for its download", async () => {
  // Filler makes it 40 MB.
  const video = `${H264} -b:v 8M -minrate 8M -maxrate 8M -bufsize 8M -x264-params nal-hrd=cbr`;
  const source = await film(sandbox().path("film.mkv"), { seconds: 40, video, audio: [{ codec: "aac" }] });
  const { url } = await site();
  const profile = tempFolder();
  const page = await visit(url, onDisk(profile));
  const now = Date.now();
  await page.clock.setFixedTime(now);
  await drop(page, source);

  // A page that gives no receipts looks to the worker like one that is busy.
  await page.evaluate(() => {
    const [revoke, owed] = [URL.revokeObjectURL, []];
    URL.revokeObjectURL = (address) => owed.push(address);
    window.catchUp = () => owed.forEach(Object.assign(URL, { revokeObjectURL: revoke }).revokeObjectURL);
  });
  let asked = 0;
  page.on("request", (request) => request.url().startsWith("blob:") && asked++);
  await page.getByTestId("start").click();
  const written = () => {
    const folder = join(profile, "Default", "File System");
    const sizeOf = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size;
    return largest(readdirSync(folder, { recursive: true }).map(sizeOf));
  };
  await expect.poll(() => asked > 10 && written() > 16e6).toBe(true);
  expect(written()).toBeLessThan(18e6);
  await page.evaluate("catchUp()");

  const result = await save(page);
  expect(await streamHash(result, "v:0")).toBe(await streamHash(source, "v:0"));
  expect(topBoxes(result).indexOf("moov")).toBeLessThan(topBoxes(result).indexOf("mdat"));
  await button(page, "Remove film.mkv").click();
  await page.reload();
  await link(page, "App").click();
  await see(page, "Kept for its download until");
  expect(written()).toBe(statSync(result).size);
  await inspect(page, "stored-results");
  await page.clock.setFixedTime(now + 120_000);
  await page.reload();
  await nothingStored(page);
});

thorough("a cancel, a full disk, a removed card and a crashed tab leave nothing, and spare other tabs", async () => {
  // It stays Matroska, so ffmpeg writes its sound and playfit's own writer the result.
  const source = await film(sandbox().path("film.mkv"), { audio: [{ codec: "dca" }] });
  const { url, hooks, startAndCancel } = await pausingSite();
  const page = await visit(url, onDisk());
  await page.evaluate(`localStorage.setItem("playfit.devices", '["samsung"]')`);
  await page.reload();
  await drop(page, source);
  await startAndCancel(page);
  await nothingStored(page);

  // The room is there when the job starts, and gone when ffmpeg does.
  hooks.onFfmpeg = () => setQuota(page, 1);
  await page.getByTestId("start").click();
  await see(page, "The browser's storage is full; free some disk space");
  await button(page, "Choose a folder").waitFor();
  await nothingStored(page);

  // With no room from the start, a small film is made in memory.
  hooks.onFfmpeg = async () => {};
  await page.getByTestId("start").click();
  const result = await save(page);
  expect(await streamHash(result, "v:0")).toBe(await streamHash(source, "v:0"));
  expect((await identify(result)).tracks[1].codec).toBe("AAC");
  await expectSoundMatroska(result);
  await nothingStored(page);
  await button(page, "Remove film.mkv").click();

  await setQuota(page, 1e9);
  await drop(page, source);
  await page.getByTestId("start").click();
  await see(page, "Done and checked");
  const offered = await stored(page);
  expect(largest(offered)).toBeGreaterThan(1000);

  const other = await page.context().newPage();
  await other.goto(url);
  await drop(other, source);
  await other.getByTestId("start").click();
  await see(other, "Done and checked");
  (await other.context().newCDPSession(other)).send("Page.crash").catch(() => {});
  await other.waitForEvent("crash");
  expect(await stored(page)).not.toEqual(offered);
  await (await page.context().newPage()).goto(url);
  await expect.poll(() => stored(page)).toEqual(offered);

  await button(page, "Remove film.mkv").click();
  await nothingStored(page);
});

/** Ends a Matroska file with a Void that takes no disk space, so that it is planned like a large film. */
function padTo(path, size) {
  const bytes = Buffer.concat([readFileSync(path), Buffer.from([0xec]), Buffer.alloc(8)]);
  for (const sizeAt of [bytes.indexOf("18538067", 0, "hex") + 4, bytes.length - 8]) {
    bytes.writeBigUInt64BE(2n ** 56n + BigInt(size - sizeAt - 8), sizeAt);
  }
  writeFileSync(path, bytes);
  truncateSync(path, size);
}

/** No test can answer the browser's dialog, so the picked folder is one of its private storage. */
const FAKE_PICKER = `showDirectoryPicker = async () =>
  (await navigator.storage.getDirectory()).getDirectoryHandle("Films", { create: true })`;

thorough(
  "a film too large for the storage goes to a picked folder, only when verified, and replaces nothing",
  async () => {
    const box = sandbox();
    // In a real folder, Chromium refuses both its start and its colon.
    const source = await film(box.path("Con.Air:2.mkv"), { audio: [] });
    const large = await film(box.path("Large.mkv"), { seconds: 3000, rate: 1, size: "32x32", audio: [] });
    padTo(large, 3e9);
    const { url, startAndCancel } = await pausingSite();
    const page = await visit(url, { before: FAKE_PICKER, serviceWorkers: "block" });
    await drop(page, large);
    await page.getByTestId("start").click();
    await see(page, /has no room for 3 GB, as in a private window.*choose a folder/);
    await inspect(page, "no-room");
    await nothingStored(page);

    await page.evaluate(async () => {
      const folder = await showDirectoryPicker();
      const mine = await (await folder.getFileHandle("_Con.Air_2.mp4", { create: true })).createWritable();
      await mine.write("mine");
      await mine.close();
      for (const started of [1, 9e12])
        await folder.getDirectoryHandle(`.playfit-stranger-${started}-00000000`, { create: true });
    });
    await button(page, "Choose a folder").click();
    // Another browser's work is removed only once it is old.
    const before = {
      Films: "folder",
      "Films/_Con.Air_2.mp4": 4,
      "Films/.playfit-stranger-9000000000000-00000000": "folder",
    };
    await expect.poll(() => stored(page)).toEqual(before);

    // ffmpeg would take long to read through the padding.

    await button(page, "Remove Large.mkv").click();

    await drop(page, source);

    expect(Object.keys(await startAndCancel(page)).filter((path) => path.endsWith(".mp4"))).toEqual([
      "Films/_Con.Air_2.mp4",
    ]);
    await expect.poll(() => stored(page)).toEqual(before);

    await page.getByTestId("start").click();
    await see(page, "Saved in “Films” as _Con.Air_2 (2).mp4");
    expect(await stored(page)).toEqual({ ...before, "Films/_Con.Air_2 (2).mp4": expect.any(Number) });
    await inspect(page, "saved-in-folder");
    await page.evaluate(async () => {
      const file = await (await (await showDirectoryPicker()).getFileHandle("_Con.Air_2 (2).mp4")).getFile();
      document.body.append(
        Object.assign(document.createElement("a"), {
          href: URL.createObjectURL(file),
          download: "a.mp4",
          text: "Fetch",
        }),
      );
    });
    expect(await streamHash(await save(page, link(page, "Fetch")), "v:0")).toBe(await streamHash(source, "v:0"));
  },
);
