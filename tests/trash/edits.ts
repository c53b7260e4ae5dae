import { createHash } from "node:crypto";
import fs, { readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { tryEditedClone } from "../../agent/base/files/clone.ts";
import { claimWorkspace } from "../../agent/base/files/workspace.ts";
import { place, preparePlacements } from "../../agent/jobs/place.ts";
import { sandbox } from "../support/cli.ts";

// The commit of an edit never looks inside a film, so any bytes will do for one.

export const noise = (length, seed) => createHash("shake256", { outputLength: length }).update(seed).digest();

/** Large enough to have stretches that no fingerprint samples, such as at `UNSAMPLED`. */
export const FILM = noise(1_200_000, "film");
export const UNSAMPLED = 300_000;
export const patch = (offset, text) => ({ offset, bytes: Buffer.from(text) });

export const EDITS = {
  longer: { size: FILM.length + 9, patches: [patch(4090, "a new title"), patch(FILM.length - 2, "moved tags!")] },
  unsampled: { size: FILM.length, patches: [patch(UNSAMPLED, "deu")] },
  shorter: { size: FILM.length - 5000, patches: [patch(40, "size")] },
  none: { size: FILM.length, patches: [] },
};

export function edited(bytes, { size, patches }) {
  const result = Buffer.alloc(size);
  bytes.copy(result);
  for (const each of patches) result.set(each.bytes, each.offset);
  return result;
}

export const stateOf = (path) => ({
  sha: createHash("sha256").update(readFileSync(path)).digest("hex"),
  date: statSync(path, { bigint: true }).mtimeNs,
});

export function editBox() {
  const box = sandbox();
  vi.stubEnv("PLAYFIT_HOME", box.home);
  onTestFinished(() => vi.unstubAllEnvs());
  return box;
}

/** Replaces a call of `node:fs/promises` until the test ends, as an odd mount would answer it. */
export function standIn(name, call) {
  const real = fs.promises[name];
  const use = (each) => {
    fs.promises[name] = each;
    syncBuiltinESMExports();
  };
  use(call);
  onTestFinished(() => use(real));
}

export function putOldFilm(path, bytes = FILM) {
  writeFileSync(path, bytes);
  utimesSync(path, 1e9, 1e9 + 0.123456);
  return stateOf(path);
}

/** A job's commit. `by` is "journal", "clone", or "rewrite" for an ordinary swap. */
export async function commit(film, edit, { by = "journal", sidecar, keepsDate, beforeCommit } = {}) {
  const replaces = { path: film, stats: statSync(film) };
  const workspace = await claimWorkspace(film);
  try {
    const path = by === "journal" ? film : join(workspace.path, "result.part");
    if (by === "rewrite") writeFileSync(path, edited(readFileSync(film), edit));
    if (by === "clone" && !(await tryEditedClone(film, path, edit))) return undefined;
    const sidecars = sidecar ? [{ path: join(workspace.path, "text.part"), ending: sidecar }] : [];
    for (const each of sidecars) writeFileSync(each.path, sidecar);
    const result = { path, to: film, replaces, sidecars, ownerFrom: film, losses: { languages: [] } };
    const more = { edit: by === "rewrite" ? undefined : edit, dateFrom: keepsDate ? replaces.stats : undefined };
    const { placements, outcome } = await preparePlacements(
      { films: [{ ...result, ...more }], warnings: [] },
      [film],
      workspace,
    );
    await beforeCommit?.(outcome);
    await place(placements, { isAgent: false }, workspace);
    return outcome;
  } finally {
    await workspace.release();
  }
}
