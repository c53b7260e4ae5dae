import { execFile } from "node:child_process";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { hasCode, PlayfitError } from "../../../../shared/base/errors.ts";

export type Repository = { url: string; reference: string };

const TIMEOUT_SECONDS = 180;
/** The guides are mostly pictures, which are never downloaded. */
const WANTED_FILES = "*.json\n*.yml\n*.yaml\n";
/** A link in someone else's repository must not lead to a file of this machine. */
const SETTINGS = [
  "core.symlinks=false",
  "core.sparseCheckout=true",
  "core.sparseCheckoutCone=false",
  "gc.auto=0",
  "maintenance.auto=false",
];

const isFullHash = (reference: string): boolean => /^([0-9a-f]{40}|[0-9a-f]{64})$/i.test(reference);

/** What the reference points to now. It changes when there is something new to fetch. */
export async function versionOf({ url, reference }: Repository, folder: string, signal?: AbortSignal): Promise<string> {
  if (isFullHash(reference)) return reference;
  const listing = await git(["ls-remote", "--", url, reference], folder, url, signal);
  if (listing) return listing;
  if (/^[0-9a-f]{7,}$/i.test(reference)) return reference;
  throw new PlayfitError("not-found", `it has no branch or tag "${reference}", so set "reference" to one that it has`);
}

/** Leaves the repository's JSON and YAML files in an empty folder. */
export async function fetchRepository(
  { url, reference }: Repository,
  version: string,
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  const run = (...args: string[]): Promise<string> => git(args, folder, url, signal);
  await run("init", "--quiet", "--template=");
  await mkdir(join(folder, ".git", "info"), { recursive: true });
  await writeFile(join(folder, ".git", "info", "sparse-checkout"), WANTED_FILES);
  await run("remote", "add", "--", "origin", url);
  // A server cannot be asked for a shortened hash, so that is looked up in the whole history.
  const isShortHash = version === reference && !isFullHash(reference);
  const wanted = isShortHash ? ["--", "origin"] : ["--depth=1", "--no-tags", "--", "origin", reference];
  await run("fetch", "--quiet", "--filter=blob:none", ...wanted);
  await run("checkout", "--quiet", "--detach", isShortHash ? reference : "FETCH_HEAD", "--");
  await rm(join(folder, ".git"), { recursive: true, force: true });
}

async function git(args: string[], cwd: string, url: string, signal?: AbortSignal): Promise<string> {
  const env = {
    ...process.env,
    // Under a git hook, these name the user's own repository.
    GIT_DIR: undefined,
    GIT_WORK_TREE: undefined,
    GIT_INDEX_FILE: undefined,
    GIT_OBJECT_DIRECTORY: undefined,
    // Other transports, such as `ext::`, run a command.
    GIT_ALLOW_PROTOCOL: process.env.GIT_ALLOW_PROTOCOL ?? "file:git:http:https:ssh",
    GIT_TERMINAL_PROMPT: "0",
    LC_ALL: "C",
  };
  try {
    const options = { cwd, env, signal, timeout: TIMEOUT_SECONDS * 1000, windowsHide: true };
    return (await promisify(execFile)("git", [...SETTINGS.flatMap((each) => ["-c", each]), ...args], options)).stdout;
  } catch (error) {
    signal?.throwIfAborted();
    // The error itself is not passed on, because it quotes the address, which may hold a token.
    throw new PlayfitError("service-unreachable", reasonOf(error, url));
  }
}

function reasonOf(error: unknown, url: string): string {
  if (hasCode(error, "ENOENT")) return "git is not installed";
  const { killed, stderr = "" } = error as { killed?: boolean; stderr?: string };
  if (killed) return `git did not finish in ${TIMEOUT_SECONDS} seconds`;
  const line = /^(?:fatal|error): (.*)/m.exec(stderr)?.[1] ?? "git failed";
  return line
    .replaceAll(url, "…")
    .replace(/\w+:\/\/[^\s']+/g, "…")
    .replace(/\.$/, "");
}
