import fs, { cpSync, existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { range } from "es-toolkit";
import { expect, test } from "vitest";
import { isHalfEdited } from "../../agent/base/files/half-edited.ts";
import { sweepTrash } from "../../agent/engine/trash/expiry.ts";
import { followRename } from "../../agent/engine/trash/follow-rename.ts";
import { recoverFolder } from "../../agent/engine/trash/recover.ts";
import { undo } from "../../agent/engine/trash/undo.ts";
import { withEdit } from "../../shared/base/bytes/file-edit.ts";
import { journalOf, pastTornBlocks, progressOf, stillToWrite } from "../../shared/convert/trash/edit-journal.ts";
import { expectCleanFailure } from "../support/cli.ts";
import { mountSmallDisk } from "../support/privileges.ts";
import { commit, EDITS, editBox, edited, FILM, noise, patch, putOldFilm, standIn, stateOf } from "./edits.ts";

const inMemory = (bytes) => ({ size: bytes.length, read: async (at, length) => bytes.subarray(at, at + length) });
const isSame = (path, bytes) => readFileSync(path).equals(bytes);

/**
 * Runs `work` until its `at`-th change to a disk, of which a write gets half done. With "kill" no later change works
 * either, and with "error" all do. Gives the changes that were asked for, and whether it came to the cut.
 */
async function cutAt(at, kind, work) {
  const steps = [];
  const handle = await fs.promises.open(import.meta.filename);
  await handle.close();
  const calls = [
    ...["rename", "link", "unlink", "rm", "writeFile"].map((name) => [fs.promises, name]),
    ...["write", "truncate", "sync"].map((name) => [Object.getPrototypeOf(handle), name]),
  ].map(([owner, name]) => ({ owner, name, real: owner[name] }));
  let cut = false;
  const [paths, { open }] = [new WeakMap(), fs.promises];
  fs.promises.open = async (path, ...more) => {
    const file = await open(path, ...more);
    paths.set(file, path);
    return file;
  };
  for (const { owner, name, real } of calls) {
    owner[name] = async function (...args) {
      const step = `${name} ${paths.get(this) ?? args[0]}`;
      steps.push(step);
      const isCut = !cut && (typeof at === "number" ? steps.length === at : at.test(step));
      if (!isCut && !(cut && kind === "kill")) return real.apply(this, args);
      if (isCut && name === "write") await real.call(this, args[0], args[1], args[2] >> 1, args[3]);
      cut = true;
      throw Object.assign(new Error("cut"), { code: "ENOSPC" });
    };
  }
  syncBuiltinESMExports();
  try {
    await work().catch((error) => expect(error.message).toBe("cut"));
  } finally {
    for (const { owner, name, real } of calls) owner[name] = real;
    fs.promises.open = open;
    syncBuiltinESMExports();
  }
  return { steps, cut };
}

test("a film that is cut at any byte, in any order of its blocks and at any length, is known and mended", async () => {
  const old = noise(8300, "small");
  const edit = { size: 8340, patches: [patch(4080, noise(30, "title")), patch(8290, noise(50, "tags"))] };
  const [journal, whole] = [await journalOf(inMemory(old), edit), edited(old, edit)];
  const places = edit.patches.flatMap(({ offset, bytes }) => range(offset, offset + bytes.length));
  for (const cut of range(places.length + 1)) {
    for (const written of [places.slice(0, cut), places.slice(cut)]) {
      for (const size of [old.length, 8320, whole.length]) {
        const torn = edited(old, { size, patches: [] });
        for (const at of written) torn[at] = whole[at];
        const expected = torn.equals(old) ? "before" : torn.equals(whole) ? "after" : "between";
        expect(await progressOf(inMemory(torn), journal)).toBe(expected);
        const mended = withEdit(inMemory(torn), await stillToWrite(inMemory(torn), journal.spans, journal.before));
        expect(old.equals(await mended.read(0, 9000))).toBe(true);
      }
    }
  }
});

test("a block that the disk cannot read counts as torn only if the journal has it", async () => {
  const journal = await journalOf(inMemory(FILM), EDITS.longer);
  const badAt = (bad) => {
    const fault = Object.assign(new Error("bad sector"), { code: "EIO" });
    const read = (at, length) =>
      at <= bad && bad < at + length ? Promise.reject(fault) : inMemory(FILM).read(at, length);
    return pastTornBlocks({ size: FILM.length, read }, journal.spans);
  };
  expect(await progressOf(badAt(5000), journal)).toBe("between");
  await expect(badAt(9000).read(0, 20_000)).rejects.toThrow("bad sector");
});

test("the journal is on the disk before the first write, and the film before the journal is given up", async () => {
  const box = editBox();
  putOldFilm(box.path("in.mkv"));
  const { steps } = await cutAt(0, "kill", () => commit(box.path("in.mkv"), EDITS.longer));
  const order = [/sync .*edit\.kept/, /sync .*journal/, /sync .*entry$/, /rename .*entry$/, /sync .*\.playfit$/];
  const after = [/write .*in\.mkv/, /sync .*in\.mkv/, /rm .*editing/, /rename .*trash\..*journal\.json$/];
  const firsts = [...order, ...after].map((wanted) => steps.findIndex((step) => wanted.test(step)));
  expect(firsts).not.toContain(-1);
  expect(firsts).toEqual(firsts.toSorted((a, b) => a - b));
});

test.each([
  ["kill", "longer"],
  ["error", "longer"],
  ["kill", "unsampled"],
  ["kill", "none"],
])("after a %s at any step of the edit '%s' or of its undo, the next run leaves one side whole", async (kind, name) => {
  const box = editBox();
  // Where that is allowed, it spares the time of a thousand flushes.
  mountSmallDisk(box.dir, "20m");
  const [film, whole] = [box.path("in.mkv"), edited(FILM, EDITS[name])];
  const edit = () => commit(film, EDITS[name], { sidecar: ".en.srt" });
  const sides = new Set();
  for (const isUndo of [false, true]) {
    for (let [at, cut] = [1, true]; cut; at++) {
      const original = putOldFilm(film);
      if (isUndo) await edit();
      ({ cut } = await cutAt(at, kind, isUndo ? () => undo(film) : edit));
      const isWhole = isSame(film, FILM) || isSame(film, whole);
      expect(isWhole || (await isHalfEdited(film))).toBe(true);
      if (!isWhole) sides.add("torn");

      await recoverFolder(box.dir);
      const stands = existsSync(box.path("in.en.srt"));
      sides.add(stands);
      expect([isSame(film, stands ? whole : FILM), await isHalfEdited(film)]).toEqual([true, false]);
      if (stands) await undo(film);
      expect(stateOf(film)).toEqual(original);
      // What a run that still lives has failed to discard stays until it ends.
      expect(box.files().filter((each) => !each.includes("work.discarded"))).toEqual(["in.mkv"]);
      rmSync(box.path(".playfit"), { recursive: true, force: true });
    }
  }
  expect([sides.has(true), sides.has(false)]).toEqual([true, true]);
  if (name === "longer") expect(sides).toContain("torn");
});

/** Gives a box whose film has the first half of one of its two new stretches. */
async function halfEdited() {
  const box = editBox();
  const film = box.path("in.mkv");
  const original = putOldFilm(film);
  await cutAt(/^sync .*in\.mkv/, "kill", () => commit(film, EDITS.longer));
  overwrite(film, 4096, FILM.subarray(4096, 4200));
  return { box, film, original };
}

const overwrite = (path, offset, bytes) =>
  writeFileSync(path, edited(readFileSync(path), { size: fs.statSync(path).size, patches: [{ offset, bytes }] }));

test.each([
  ["zeros", Buffer.alloc(4096)],
  ["noise", noise(512, "torn")],
])("a sector beside a patch that a power cut has filled with %s is mended", async (_, bytes) => {
  const { box, film, original } = await halfEdited();
  overwrite(film, 4096, bytes);
  await recoverFolder(box.dir);
  expect([stateOf(film), box.files()]).toEqual([original, ["in.mkv"]]);
});

test.each([
  ["an upgrade of the same size", (film) => writeFileSync(film, noise(FILM.length, "upgrade"))],
  ["a flag that another program set in the same block", (film) => overwrite(film, 300, Buffer.of(FILM[300] ^ 1))],
  ["a change far from the edit", (film) => overwrite(film, 100_000, Buffer.from("other"))],
  ["a film that has grown", (film) => fs.appendFileSync(film, "more")],
])("recovery writes nothing into %s", async (_, change) => {
  const { box, film } = await halfEdited();
  change(film);
  const theirs = stateOf(film);
  await recoverFolder(box.dir);
  await expect(undo(film)).rejects.toThrow(/has been replaced or changed/);
  expect([stateOf(film), await isHalfEdited(film)]).toEqual([theirs, false]);
});

test("a half-edited film that cannot be mended is named, and its journal outlasts expiry and an emptying", async () => {
  const { box, film } = await halfEdited();
  overwrite(film, 4200, noise(200, "part of a sector"));
  const { changed } = await sweepTrash({ keeperOf: async () => ({ trashDays: 0, isAgent: false }) });
  expect(changed).toMatchObject([{ path: film }]);
  expect((await box.run("trash empty --apply")).stderr).toContain("check that it plays");
  expect(box.files().filter((name) => name.endsWith("edit.kept"))).toHaveLength(1);
});

test("of two recoveries at once, neither ends before the film is mended", async () => {
  const { box, film, original } = await halfEdited();
  const { rename } = fs.promises;
  const recovered = () => recoverFolder(box.dir).then(() => [stateOf(film), box.files()]);
  const others = [];
  standIn("rename", async (...paths) => {
    // The first has the film's lock now. It stands still for longer than a rival would try for that.
    if (others.length === 0) {
      others.push(recovered());
      await Promise.race([...others, sleep(500)]);
    }
    return rename(...paths);
  });
  expect([await recovered(), await others[0]]).toEqual(Array(2).fill([original, ["in.mkv"]]));
});

test("a half-edited film is mended under a new name, in another folder, and once it is back; its copy never is", async () => {
  for (const to of ["renamed.mkv", "season/moved.mkv", "in.mkv"]) {
    const { box, film, original } = await halfEdited();
    const torn = readFileSync(film);
    cpSync(film, box.path("copy.mkv"));
    mkdirSync(box.path("season"));
    renameSync(film, box.path("season/away.mkv"));
    await recoverFolder(box.dir);
    renameSync(box.path("season/away.mkv"), box.path(to));
    await (to.includes("/") ? followRename(film, box.path(to)) : recoverFolder(box.dir));
    expect([stateOf(box.path(to)), isSame(box.path("copy.mkv"), torn)]).toEqual([original, true]);
    expect(existsSync(box.path(".playfit"))).toBe(false);
  }
});

test("recovery gives a half-edited film's name to a copy rather than write through a new hard link", async () => {
  const { box, film, original } = await halfEdited();
  linkSync(film, box.path("link"));
  const linked = stateOf(film);
  await recoverFolder(box.dir);
  expect([stateOf(film), stateOf(box.path("link"))]).toEqual([original, linked]);
});

test("a command that only reads says what to run, and that takes back this edit and no earlier one", async () => {
  const box = editBox();
  const film = box.path("in.mkv");
  putOldFilm(film);
  await commit(film, EDITS.unsampled);
  const earlier = stateOf(film);
  await cutAt(/^write .*in\.mkv/, "kill", () => commit(film, EDITS.longer));
  overwrite(film, 4090, Buffer.from("a n"));
  const torn = stateOf(film);
  // This process is alive, so its lock would keep another out.
  for (const name of fs.readdirSync(box.path(".playfit")).filter((each) => each.startsWith("work.")))
    rmSync(box.path(".playfit", name), { recursive: true });
  expectCleanFailure(await box.run("plan in.mkv --device roku"), /cut short.*playfit undo/);
  expect(stateOf(film)).toEqual(torn);
  await box.succeed("undo in.mkv");
  expect(stateOf(film)).toEqual(earlier);
});
