import { execFileSync } from "node:child_process";
import {
  closeSync,
  mkdirSync,
  openSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { tempFolder } from "../support/cli.ts";
import { mountSmallDisk } from "../support/privileges.ts";

export const DAY_MS = 86_400_000;
export const TINY = { seconds: 1, size: "64x48" };
export const WITH_SIDECAR = { ...TINY, subtitles: [{ language: "eng" }] };

export const daysOf = ({ swappedAt, expiresAt }) => (Date.parse(expiresAt) - Date.parse(swappedAt)) / DAY_MS;

/** Rewrites the record of each original of that name. */
export function editRecord(box, name, edit) {
  for (const path of box.files().filter((each) => each.endsWith("record.json"))) {
    const record = JSON.parse(readFileSync(box.path(path), "utf8"));
    if (record.original.name === name) writeFileSync(box.path(path), JSON.stringify(edit(record)));
  }
}

/** Leaves only the fields that the first release wrote. */
export const asReleased = ({ trashDays, keptByAgent, original: { modifiedMs, ...original }, ...record }) => ({
  ...record,
  original,
});

export const aged = (days) => (record) => {
  const earlier = (time) => new Date(Date.parse(time) - days * DAY_MS).toISOString();
  return { ...record, swappedAt: earlier(record.swappedAt), expiresAt: earlier(record.expiresAt) };
};

/** Pads a Matroska file with a Void element, as a preallocated copy has room that is yet to be filled. */
export function padded(path, bytes = 2e6) {
  const header = Buffer.from([0xec, 0x10, 0, 0, 0]);
  header.writeUIntBE(bytes, 2, 3);
  writeFileSync(path, Buffer.concat([readFileSync(path), header, Buffer.alloc(bytes, 1)]));
  return path;
}

/** Writes between the stretches that a fingerprint samples, and keeps the size. */
export function writeUnseen(path) {
  const file = openSync(path, "r+");
  writeSync(file, "late", Math.floor(statSync(path).size / 4));
  closeSync(file);
}

function mounted(folder, mount) {
  try {
    mount((command, ...args) => execFileSync(command, args, { encoding: "utf8", stdio: "pipe" }).trim());
  } catch {
    return false;
  }
  onTestFinished(() => execFileSync("umount", ["-l", folder]));
  return true;
}

/** Makes the folder a mergerfs pool that preserves paths, and gives its disks. New files go to the roomy one. */
export function mountPool(folder, ...options) {
  const [full, roomy] = [tempFolder(), tempFolder()];
  if (!mountSmallDisk(full, "20m") || !mountSmallDisk(roomy, "80m")) return undefined;
  for (const disk of [full, roomy]) mkdirSync(join(disk, "S1"));
  // It is the default policy up to version 2.40.
  const all = ["category.create=epmfs", "minfreespace=1M", ...options].join();
  return mounted(folder, (run) => run("mergerfs", "-o", all, `${full}:${roomy}`, folder)) ? { full, roomy } : undefined;
}

export function mountExfat(folder) {
  const image = join(tempFolder(), "disk.img");
  writeFileSync(image, "");
  truncateSync(image, 30e6);
  return mounted(folder, (run) => {
    run("mkfs.exfat", image);
    const device = run("losetup", "--find", "--show", image);
    try {
      run("mount.exfat-fuse", device, folder);
    } finally {
      // It goes once it is no longer in use.
      run("losetup", "--detach", device);
    }
  });
}

/** A disk with clones. Its image is sparse, and `mkfs.xfs` takes none under 300 MB. */
export function mountCloning(folder, type = "xfs") {
  const image = join(tempFolder(), "disk.img");
  writeFileSync(image, "");
  truncateSync(image, 320e6);
  return mounted(folder, (run) => {
    run(`mkfs.${type}`, image);
    run("mount", "-o", "loop", image, folder);
  });
}
