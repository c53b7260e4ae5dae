import { execFileSync } from "node:child_process";
import {
  chmodSync,
  closeSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { expect, test } from "vitest";
import { mayClone } from "../../agent/base/files/clone.ts";
import { hasFingerprint } from "../../agent/base/files/identity.ts";
import { whyNotWritable } from "../../agent/base/files/writable.ts";
import { Database } from "../../agent/base/storage/database.ts";
import { sweepTrash } from "../../agent/engine/trash/expiry.ts";
import { followRename } from "../../agent/engine/trash/follow-rename.ts";
import { makeRoom } from "../../agent/engine/trash/room.ts";
import { surveyTrash } from "../../agent/engine/trash/survey.ts";
import { lastSwapOf, undo } from "../../agent/engine/trash/undo.ts";
import { Outbox } from "../../agent/integrations/services/outbox.ts";
import { JobStore } from "../../agent/jobs/queue/job-store.ts";
import { settlePending } from "../../agent/jobs/queue/pending-commit.ts";
import { mountSmallDisk } from "../support/privileges.ts";
import { commit, EDITS, editBox, edited, FILM, noise, patch, putOldFilm, standIn, stateOf } from "./edits.ts";
import { mountCloning, writeUnseen } from "./support.ts";

const keeping = (trashDays) => ({ keeperOf: async () => ({ trashDays, isAgent: false }) });

function withFilm(mount) {
  const box = editBox();
  if (mount && !mount(box.dir)) return {};
  const film = box.path("in.mkv");
  return { box, film, original: putOldFilm(film) };
}

test("edits and swaps follow a rename together, and undo in order to the same bytes and dates", async () => {
  const { box, film } = withFilm();
  execFileSync("touch", ["-d", "2001-02-03T04:05:06.123456789", film]);
  const states = [];
  for (const [edit, options] of [
    [EDITS.unsampled, { keepsDate: true }],
    [EDITS.none, { sidecar: ".en.srt" }],
    [{ ...EDITS.none, patches: [patch(10, "rewritten")] }, { by: "rewrite" }],
    [EDITS.longer, {}],
    [EDITS.shorter, {}],
  ]) {
    const expected = edited(readFileSync(film), edit);
    states.push(stateOf(film));
    await commit(film, edit, options);
    expect(readFileSync(film).equals(expected)).toBe(true);
  }
  // A kept date is 2 seconds later where the size is the same, and sidecars alone leave it.
  expect(Number(states[1].date - states[0].date) / 1e9).toBeCloseTo(2);
  expect(states[2]).toEqual(states[1]);

  mkdirSync(box.path("new"));
  const moved = box.path("new/Heat.mkv");
  renameSync(film, moved);
  renameSync(box.path("in.en.srt"), box.path("new/Heat.en.srt"));
  await followRename(film, moved);
  for (const state of states.toReversed()) expect(stateOf((await undo(moved)).restored)).toEqual(state);
  expect(box.files()).toEqual(["new/Heat.mkv"]);
});

test("the trash lists an edit at the size of its journal, finds it under a new name, and deletes no film with it", async () => {
  const { box, film, original } = withFilm();
  const { films } = await commit(film, EDITS.unsampled, {
    beforeCommit: async ({ films }) => expect(await hasFingerprint(film, films[0].fingerprint)).toBe(false),
  });
  expect(await hasFingerprint(film, films[0].fingerprint)).toBe(true);
  expect(await box.succeed("trash")).toMatchObject({ path: film, bytes: 8192, edit: true, undoable: true });
  renameSync(film, box.path("Heat.mkv"));
  await expect(undo(film)).rejects.toThrow(/undo it by its new name/);
  expect(stateOf((await undo(box.path("Heat.mkv"))).restored)).toEqual(original);

  await commit(box.path("Heat.mkv"), EDITS.longer);
  const result = stateOf(box.path("Heat.mkv"));
  await sweepTrash(keeping(0));
  expect([box.files(), stateOf(box.path("Heat.mkv"))]).toEqual([["Heat.mkv"], result]);
  await expect(undo(box.path("Heat.mkv"))).rejects.toThrow(/it expired/);
});

test.each([
  ["an upgrade took its name", (film) => writeFileSync(film, noise(FILM.length + 9, "upgrade")), /replaced or changed/],
  [
    "another program has edited its header",
    (film) =>
      writeFileSync(film, edited(readFileSync(film), { size: FILM.length + 9, patches: [patch(99, "theirs")] })),
    /replaced or changed/,
  ],
  [
    "its journal is damaged",
    (_, box) => writeFileSync(box.path(box.files().find((each) => each.endsWith("edit.kept"))), "short"),
    /is damaged/,
  ],
])("an undo writes nothing where %s", async (_, change, message) => {
  const { box, film } = withFilm();
  await commit(film, EDITS.longer, { keepsDate: true });
  change(film, box);
  const theirs = stateOf(film);
  await expect(undo(film)).rejects.toThrow(message);
  expect(stateOf(film)).toEqual(theirs);
});

test("an undo still works after an Arr has set the film's date to that of its release", async () => {
  const { film, original } = withFilm();
  await commit(film, EDITS.longer);
  utimesSync(film, 8e8, 8e8);
  await undo(film);
  expect(stateOf(film)).toEqual(original);
});

test.each([
  ["a touch", (film) => utimesSync(film, 4e9, 4e9), () => {}],
  ["a write that missed every sample", writeUnseen, writeUnseen],
])(
  "an undo after %s brings back the header alone, says so, and does not hide behind the old date",
  async (_, change, same) => {
    const { box, film, original } = withFilm();
    const edit = { ...EDITS.none, patches: [patch(10, "title")] };
    await commit(film, edit, { keepsDate: true });
    change(film);
    putOldFilm(box.path("expected"));
    same(box.path("expected"));
    expect((await undo(film)).warnings).toMatchObject([{ code: "date-not-kept" }]);
    expect(stateOf(film).sha).toBe(stateOf(box.path("expected")).sha);
    expect(stateOf(film).date).toBeGreaterThan(original.date + 10n ** 12n);
  },
);

test("an edit says so where the disk ignores the date that it is to keep", async () => {
  const { film } = withFilm();
  expect((await commit(film, EDITS.unsampled, { keepsDate: true })).warnings).toEqual([]);
  standIn("utimes", async () => {});
  expect((await commit(film, EDITS.longer, { keepsDate: true })).warnings).toMatchObject([{ code: "date-not-kept" }]);
});

test.each([
  ["hard-link", (film) => linkSync(film, `${film}.seed`)],
  ["read-only", (film) => chmodSync(film, 0o444)],
  ["special-mode", (film) => chmodSync(film, 0o4755)],
])("a film that becomes a %s is not edited at the last moment, and is undone by a copy", async (obstacle, change) => {
  const { box, film, original } = withFilm();
  const late = { sidecar: ".en.srt", beforeCommit: () => change(film) };
  await expect(commit(film, EDITS.longer, late)).rejects.toMatchObject({ code: "locked" });
  expect([stateOf(film), await whyNotWritable(film)]).toEqual([original, obstacle]);
  expect(box.files().filter((name) => !name.endsWith(".seed"))).toEqual(["in.mkv"]);

  const other = box.path("other.mkv");
  putOldFilm(other);
  await commit(other, EDITS.longer);
  change(other);
  const [held, { mode }] = [openSync(other), statSync(other)];
  await undo(other);
  expect([stateOf(other), statSync(other).mode]).toEqual([original, mode]);
  expect(readFileSync(held).equals(edited(FILM, EDITS.longer))).toBe(true);
  closeSync(held);
});

test("a film that changed since its plan is not edited", async () => {
  const { box, film } = withFilm();
  const late = { beforeCommit: () => writeUnseen(film) };
  await expect(commit(film, EDITS.longer, late)).rejects.toMatchObject({ code: "source-changed" });
  expect([statSync(film).size, box.files()]).toEqual([FILM.length, ["in.mkv"]]);
});

test.runIf(process.platform === "linux")("a film that is open for writing is neither edited nor undone", async () => {
  const { film, original } = withFilm();
  await commit(film, EDITS.unsampled);
  const [result, writer] = [stateOf(film), openSync(film, "r+")];
  await expect(commit(film, EDITS.longer)).rejects.toMatchObject({ code: "locked" });
  await expect(undo(film)).rejects.toThrow(/open for writing/);
  closeSync(writer);
  await sweepTrash(keeping(7));
  expect(stateOf(film)).toEqual(result);
  await undo(film);
  expect(stateOf(film)).toEqual(original);
});

test("a disk without clones is never given a copy, and a full one no edit", async ({ skip }) => {
  const { box, film, original } = withFilm((folder) => mountSmallDisk(folder, "2m"));
  if (!box) skip();
  expect([await mayClone(film), await commit(film, EDITS.longer, { by: "clone" })]).toEqual([false, undefined]);
  await expect(commit(film, EDITS.longer)).rejects.toMatchObject({ code: "disk-full" });
  expect([stateOf(film), box.files()]).toEqual([original, ["in.mkv"]]);
});

test("on XFS a clone is edited, and the trash counts only what its original has to itself", async ({ skip }) => {
  const { box, film, original } = withFilm((folder) => mountCloning(folder, process.env.PLAYFIT_CLONING_DISK));
  if (!box) skip();
  const free = () => statfsSync(box.dir).bavail * statfsSync(box.dir).bsize;
  const sizes = async () => (await surveyTrash([box.dir], keeping(7))).originals.map(({ bytes }) => bytes);
  linkSync(film, box.path("seed"));
  await commit(film, EDITS.unsampled, { by: "clone" });
  expect([await mayClone(film), readFileSync(film).equals(edited(FILM, EDITS.unsampled))]).toEqual([true, true]);
  expect(stateOf(box.path("seed"))).toEqual(original);
  rmSync(box.path("seed"));
  expect(await sizes()).toEqual([4096]);
  expect((await makeRoom(box.dir, free() + 1e6, keeping(7))).deleted).toEqual([]);
  await undo(film);
  expect([stateOf(film), box.files()]).toEqual([original, ["in.mkv"]]);

  await commit(film, EDITS.longer, { by: "clone" });
  rmSync(film);
  expect(await sizes()).toEqual([FILM.length]);
});

test.each(["unsampled", "none"])(
  "a job's record follows the disk where its edit is '%s' and shows in no sample",
  async (name) => {
    const { film } = withFilm();
    const db = Database.inMemory();
    const records = { db, jobs: new JobStore(db), outbox: new Outbox(db) };
    const { id } = records.jobs.add({ path: film, origin: "api", priority: 0 });
    const settled = async (path, fingerprint, becomes) => {
      records.jobs.update(id, { pending: { path, fingerprint, becomes } });
      return (await settlePending(records, id)).status;
    };
    const done = ({ films }) => settled(film, films[0].fingerprint, { status: "done", films });
    const beforeCommit = async (outcome) => expect(await done(outcome)).toBe("queued");
    expect(await done(await commit(film, EDITS[name], { sidecar: ".en.srt", beforeCommit }))).toBe("done");

    const { original } = (await lastSwapOf(film)).record;
    expect(await settled(film, original.fingerprint, { status: "undone" })).toBe("done");
    await undo(film);
    expect(await settled(film, original.fingerprint, { status: "undone" })).toBe("undone");
  },
);
