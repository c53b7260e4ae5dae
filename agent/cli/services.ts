import { messageOf } from "../../shared/base/errors.ts";
import type { Settings } from "../../shared/plan/settings/schema.ts";
import { arrInstances, mediaServerInstances, type ServiceInstances } from "../base/config/instances.ts";
import { printable } from "../base/log/terminal.ts";

/** The Arrs and media servers that a command keeps in step. A fault in their settings is said, and stops no work. */
export function configuredServices(settings: Settings): ServiceInstances {
  const orNone = <Instance>(instancesOf: (settings: Settings) => Instance[]): Instance[] => {
    try {
      return instancesOf(settings);
    } catch (error) {
      process.stderr.write(`${printable(`Not every service can be told of changes. ${messageOf(error)}`)}\n`);
      return [];
    }
  };
  return { arrs: orNone(arrInstances), mediaServers: orNone(mediaServerInstances) };
}
