import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { PlayfitError } from "../../../../shared/base/errors.ts";
import { snakeCase } from "../../../../shared/base/text/case.ts";
import { unknownName } from "../../../../shared/base/text/nearest.ts";
import { spelling } from "../../../../shared/plan/settings/resolve.ts";
import { bitrate } from "../../../../shared/plan/settings/values.ts";
import { fileLayer } from "../../../base/config/load.ts";
import { exists } from "../../../base/files/durable.ts";
import type { Log } from "../../../base/log/logger.ts";
import { checkedOwn, type Given, MISSING_FEATURES, MISSING_TUNING, ownSchema, SHARED_KEYS } from "./keys.ts";

const KEYS = ["streamingDevices", ...SHARED_KEYS, ...Object.keys(ownSchema.shape)];
const RATES = ["maxVideoBitrate", "maxAudioBitrate"];

/** The one config file: the named one, else the one in the usual place, if there is one. */
export async function readToml(flagged: string | undefined, log: Log): Promise<Given | undefined> {
  const { DIRECT_PLAY_NICE_CONFIG, XDG_CONFIG_HOME } = process.env;
  const named = flagged || DIRECT_PLAY_NICE_CONFIG;
  const file = resolve(named || join(XDG_CONFIG_HOME || join(homedir(), ".config"), "direct-play-nice", "config.toml"));
  if (!named && !(await exists(file).catch(() => false))) {
    log.warn(`There is no config at "${file}", so only flags and defaults apply.`);
    return undefined;
  }
  const place = ([key = ""]: string[]): string =>
    `${file}, ${key === "device" ? "streaming_devices" : snakeCase(key).replace(/^plex_/, "plex.")}`;
  const values = knownValues((await fileLayer(file)).values, file, log);
  for (const key of RATES) {
    const problem = typeof values[key] === "string" && bitrate.safeParse(values[key]).error?.issues[0];
    if (!problem) continue;
    log.warn(`${place([key])}: ${problem.message} It is ignored.`);
    values[key] = undefined;
  }
  const shared = Object.fromEntries(SHARED_KEYS.map((key) => [key, values[key]]));
  return {
    layer: { origin: "config", folder: dirname(file), values: { ...shared, device: values.streamingDevices }, place },
    own: checkedOwn(values, place),
  };
}

function knownValues(table: Record<string, unknown>, file: string, log: Log): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  const refuse = (name: string, problem: string): never => {
    throw new PlayfitError("usage", `${file}, ${name}: ${problem}`);
  };
  const entries = Object.entries(table).flatMap(([name, value]): [string, unknown][] => {
    if (spelling(name) !== "plex") return [[name, value]];
    if (typeof value !== "object" || Array.isArray(value)) refuse(name, "Write it as a table, [plex].");
    return Object.entries(value ?? {}).map(([inner, item]) => [`${name}.${inner}`, item]);
  });
  for (const [name, value] of entries) {
    const among = (names: string[]): string | undefined =>
      names.find((each) => spelling(each) === spelling(name.replace(".", "_")));
    const key = among(KEYS);
    if (key && key in values) refuse(name, "It is set twice. Remove one.");
    if (key) values[key] = value;
    else if (among(MISSING_FEATURES)) {
      if (value) refuse(name, "It is newer than direct-play-nice's manual, and playfit lacks it; remove it.");
    } else if (among(MISSING_TUNING)) log.warn(`${file}, ${name}: playfit has no such setting, so it is ignored.`);
    else log.warn(`${file}: ${strayKey(name)} It is ignored.`);
  }
  return values;
}

/** A key that is added at the end of the file lands in `[plex]`. */
function strayKey(name: string): string {
  const inner = /^plex\.(.*)/i.exec(name)?.[1];
  const isMisplaced = inner !== undefined && KEYS.some((key) => spelling(key) === spelling(inner));
  return isMisplaced ? `"${inner}" belongs above [plex].` : unknownName("key", name, KEYS.map(snakeCase));
}
