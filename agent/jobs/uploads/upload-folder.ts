import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import type { NewUpload } from "../../../shared/api/uploads.ts";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { snakeCase } from "../../../shared/base/text/case.ts";
import type { Recognised } from "../../../shared/convert/pipeline/recognised.ts";
import { isProfileFile } from "../../../shared/plan/devices/target.ts";
import { policyShape } from "../../../shared/plan/settings/policy.ts";
import { canonicalValues, resolveSettings } from "../../../shared/plan/settings/resolve.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { type Config, loadTarget } from "../../base/config/load.ts";
import { writeDurably } from "../../base/files/durable.ts";
import type { Opened } from "../queue/open-job.ts";

// An upload is a folder that holds its request, the bytes that have arrived, and in the end its result.

const SENDERS_OWN = [
  "device",
  "customDevices",
  "ocrDefaultLanguage",
  ...Object.keys(policyShape),
] as (keyof Settings)[];

export const sourceIn = (folder: string): string => join(folder, "source");
const requestIn = (folder: string): string => join(folder, "request.json");

export async function createUpload(folder: string, request: NewUpload): Promise<void> {
  await mkdir(folder);
  await writeFile(sourceIn(folder), "");
  await writeDurably(requestIn(folder), JSON.stringify(request));
}

export const readUpload = async (folder: string): Promise<NewUpload> =>
  JSON.parse(await readFile(requestIn(folder), "utf8"));

/** The sender's name for the file never becomes part of a path. */
export const uploadStem = (name: string): string => parse(name.replace(/^.*[/\\]/s, "")).name;

export async function openUpload(agents: Settings, folder: string): Promise<Opened> {
  const {
    name,
    settings,
    tracks,
    texts = {},
  } = await readUpload(folder).catch((cause: unknown) => {
    throw hasCode(cause, "ENOENT") ? uploadIsGone() : cause;
  });
  const knownTexts: Recognised = new Map(
    Object.entries(texts).map(([index, { language, cues }]) => [
      Number(index),
      { language, cues: cues.map((cue) => ({ ...cue, confidence: 1 })), warnings: [] },
    ]),
  );
  const request = { name: uploadStem(name), tracks };
  return { ...(await uploadConfig(agents, settings)), knownTexts, request, destination: { type: "download", folder } };
}

export const uploadIsGone = (): PlayfitError =>
  new PlayfitError("not-found", "The agent no longer has that file; send it again.");

/** The sender says what the file must become, and the agent's settings how the work is done. */
export async function uploadConfig(agents: Settings, values: Record<string, unknown>): Promise<Config> {
  const layer = { values, place: (path: string[]): string => ["settings", ...path.map(snakeCase)].join(".") };
  const other = (Object.keys(canonicalValues(layer)) as (keyof Settings)[]).find((key) => !SENDERS_OWN.includes(key));
  const given = resolveSettings([layer]);
  const refused = other ?? (given.device?.some(isProfileFile) ? "device" : undefined);
  if (refused)
    throw new PlayfitError(
      "forbidden",
      `${layer.place([refused])}: Only the agent's config can set that; leave it out.`,
    );
  const settings = {
    ...agents,
    ...Object.fromEntries(SENDERS_OWN.map((key) => [key, given[key]])),
    validateOutput: true,
    workDir: undefined,
  };
  return { settings, target: await loadTarget(settings, ".") };
}
