import { createHash, randomBytes } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { attempt } from "es-toolkit";
import { hasCode } from "../../../shared/base/errors.ts";

export const shortHash = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 12);

const orBlank = (read: () => string): string => attempt(read)[1] ?? "";

/** Process ids mean something only within one machine and one container. */
const here = (): string => shortHash(hostname() + orBlank(() => readlinkSync("/proc/self/ns/pid")));

/** Linux's state letter and start time of a process. The start time tells a reused id from its first holder. */
function processFacts(pid: number): { state?: string; started: string } {
  const stat = orBlank(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return { state: fields[0], started: fields[19] ?? "0" };
}

/** Names this process, uniquely for each call. */
export function newOwnerName(): string {
  return [here(), process.pid, processFacts(process.pid).started, randomBytes(4).toString("hex")].join("-");
}

/** "unknown" for a process elsewhere, or where the system cannot tell a reused id. */
export function ownerState(name: string): "alive" | "dead" | "unknown" {
  const [place, pid, started] = name.split("-");
  if (place !== here()) return "unknown";
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (!hasCode(error, "EPERM")) return "dead";
  }
  const now = processFacts(Number(pid));
  if (now.started === "0") return "unknown";
  return now.state !== "Z" && now.started === started ? "alive" : "dead";
}
