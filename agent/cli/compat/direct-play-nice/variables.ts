import { LOG_LEVELS } from "../../../../shared/plan/settings/agent.ts";
import type { Sources } from "../../../base/config/load.ts";
import type { Log } from "../../../base/log/logger.ts";
import { lineLog } from "../script/log.ts";
import { checkedOwn, type OwnSettings } from "./keys.ts";

const isOn = (name: string): boolean => /^(1|true|yes|on|enabled?)$/i.test(process.env[name]?.trim() ?? "");

export const wantsPlexRefresh = (): boolean => isOn("DIRECT_PLAY_NICE_PLEX_REFRESH");

/** What a flag or the file gives for `key`, else its variable with the tool's prefix, else the one without. */
export function ownSetting<Key extends keyof OwnSettings>(own: OwnSettings, key: Key, name: string): OwnSettings[Key] {
  const set = [`DIRECT_PLAY_NICE_${name}`, name].find((each) => process.env[each]?.trim());
  return own[key] ?? (set ? checkedOwn({ [key]: process.env[set] }, () => set)[key] : undefined);
}

export function ocrVariables(): Sources[number] {
  const ocrDevice = isOn("DPN_OCR_FORCE_CPU") ? "cpu" : isOn("DPN_OCR_REQUIRE_GPU") ? "gpu" : undefined;
  return { origin: "variable", folder: ".", values: { ocrDevice }, place: () => "DPN_OCR_REQUIRE_GPU" };
}

/** The variables that choose the tool's own model files. */
export function ocrModelVariables(): string[] {
  const names = /^DPN_OCR_(MODEL_DIR|REC_\w+_MODEL|REC_PROFILE_OVERRIDES|ROUTING_MANIFEST|LANGUAGE_SCRIPT_HINTS)$/;
  return Object.keys(process.env).filter((name) => names.test(name) && process.env[name]);
}

/** Writes to stderr at RUST_LOG's level. The error that ends a run is printed whatever that is. */
export function stderrLog(): Log {
  const directives = (process.env.RUST_LOG ?? "").toLowerCase().split(/\s*,\s*/);
  const own = directives.findLast((each) => each.startsWith("direct_play_nice="))?.split("=")[1];
  const levels = ["trace", ...LOG_LEVELS, "off"];
  const wanted = [own, ...directives.toReversed()].find((each) => each && levels.includes(each)) ?? "info";
  return lineLog((level, line) => {
    if (levels.indexOf(level) >= levels.indexOf(wanted)) process.stderr.write(`[${level.toUpperCase()}] ${line}\n`);
  });
}
