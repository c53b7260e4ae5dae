import { resolve } from "node:path";
import { SERVICE_NAMES } from "../../../../shared/plan/settings/services.ts";
import type { ImportFacts } from "../../../../shared/stack/arr/records.ts";
import type { Log } from "../../../base/log/logger.ts";
import { type ArrScript, arrScript } from "../script/variables.ts";
import { EXIT, ExitError } from "./exit-codes.ts";
import type { Transfer } from "./import-script.ts";
import type { StripOptions } from "./options.ts";

/** A file to work on. Batch mode has no `script`, and only an import script has a `transfer`. */
export type Video = { path: string; script?: ArrScript; facts?: ImportFacts; transfer?: Transfer };

/** The Arr gives an import script the two paths as arguments too. */
export function withoutTransferPaths(args: string[]): string[] {
  const script = arrScript("transfermode");
  const paths = [script?.read("sourcepath"), script?.read("destinationpath")];
  return args.filter((arg) => !paths.includes(arg));
}

/** What the flags, or else the Arr's variables, name. None for the Arr's test. */
export function videosNamed({ file }: StripOptions, log: Log): Video[] {
  if (file) return [{ path: resolve(file) }];
  const script = arrScript("transfermode") ?? arrScript("eventtype");
  if (!script) {
    throw new ExitError(
      EXIT.noArr,
      "Neither Radarr nor Sonarr started this; to work on one video, give -f FILE -a CODES.",
    );
  }
  const unset = (name: string): never => {
    throw new ExitError(
      EXIT.noVideo,
      `${script.kind}_${name} is not set, so no video is named; check the Arr's connection.`,
    );
  };
  const mode = script.read("transfermode");
  if (mode) {
    const pathIn = (name: string): string => resolve(script.read(name) ?? unset(name));
    const transfer = { source: pathIn("sourcepath"), destination: pathIn("destinationpath"), mode };
    return [{ path: transfer.source, script, facts: script.facts([transfer.source])[0], transfer }];
  }
  const event = script.read("eventtype")?.trim() ?? "";
  if (event.toLowerCase() === "test") {
    log.info(`${SERVICE_NAMES[script.kind]}'s test reached the script.`);
    return [];
  }
  if (event.toLowerCase() !== "download") {
    throw new ExitError(EXIT.other, `The event "${event}" is not supported; switch on only On Import and On Upgrade.`);
  }
  const paths = script.paths(`${script.words.file}_path`);
  if (paths.length === 0) unset(`${script.words.file}_path`);
  const facts = script.facts(paths);
  return paths.map((path, at) => ({ path: resolve(path), script, facts: facts[at] }));
}
