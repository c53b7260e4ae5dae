import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { version } from "../../package.json" with { type: "json" };
import { agentBox, putFilm } from "../support/agent.ts";
import { sha } from "../support/films.ts";
import { PASSWORD, RELEASES, replaceInDatabase, STORED_LIBRARY } from "./store.ts";

const SMALL = { seconds: 1, size: "64x48", subtitles: [{ language: "eng" }] };
const CONFIG = `device = ["chromecast_3rd_gen"]
keep_subtitles = ":eng:any+f"
trash_days = 36500
history_days = 36500
log_days = 36500

[custom_devices.den]
extends = "roku_ultra@plex"

[alerts]
on = ["job-failed"]
`;

/** Kills a conversion at each step in turn, until one leaves a journal and the result beside the original. */
async function leaveJournal(box) {
  for (let at = 1; at < 20; at++) {
    rmSync(box.path("Cut"), { recursive: true, force: true });
    const original = sha(await putFilm(box.path("Cut/Cut.mkv"), SMALL));
    const fault = { NODE_OPTIONS: `--import ${new URL("../in-place/fault.mjs", import.meta.url)}`, FAULT_KIND: "kill" };
    await box.run("convert --in-place Cut/Cut.mkv", { env: { ...fault, FAULT_AT: at } });
    if (existsSync(box.path("Cut/Cut.mp4")) && box.files().some((name) => name.endsWith("journal.json")))
      return original;
  }
  throw new Error("No kill left a journal");
}

test(`stores what ${version} writes`, async () => {
  const folder = join(RELEASES, version);
  expect(existsSync(folder), "a release's files never change; raise the version first").toBe(false);
  const box = agentBox();
  box.configure(CONFIG);
  const agent = await box.serve("");
  await agent.api.setPassword({ body: { password: PASSWORD, token: agent.ready.setupLink.split(/[/=]/).at(-1) } });
  await agent.api.saveSettings({ body: { title: "name", max_jobs: 3 } });
  const { secret } = await agent.api.addToken({ body: { name: "reader" } });

  const originals = {};
  const add = async (name) => {
    originals[name] = sha(await putFilm(box.path(name), SMALL));
    return (await agent.add(box.path(name))).id;
  };
  await agent.finished(await add("Done/Done.mkv"));
  await agent.act("undo", (await agent.finished(await add("Undone/Undone.mkv"))).id);
  writeFileSync(box.path("Broken.mkv"), "not a film");
  await agent.finished((await agent.add(box.path("Broken.mkv"))).id);
  await agent.api.pause();
  await agent.jobWhen(await add("Queued/Queued.mkv"), ({ plan }) => plan);
  const [jobs, audit] = [await agent.jobs(), (await agent.api.auditLog()).items];
  await agent.stop();
  originals["Cut/Cut.mkv"] = await leaveJournal(box);

  const replacements = { [box.dir]: STORED_LIBRARY, [`"${hostname()}"`]: '"nas"' };
  replaceInDatabase(box.home, replacements);
  mkdirSync(join(folder, "home"), { recursive: true });
  for (const name of ["playfit.db", "config.toml", "saved-settings.json"])
    cpSync(join(box.home, name), join(folder, "home", name));
  cpSync(box.dir, join(folder, "library"), { recursive: true });
  // Git keeps no times.
  const times = Object.fromEntries(
    readdirSync(box.dir, { recursive: true }).map((name) => [name, statSync(box.path(name)).mtimeMs]),
  );
  const facts = JSON.stringify({ jobs, audit, originals, token: secret, times }, null, 2);
  const moved = Object.entries(replacements).reduce((text, [from, to]) => text.replaceAll(from, to), facts);
  writeFileSync(join(folder, "facts.json"), `${moved}\n`);
});
