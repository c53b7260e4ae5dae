import { inTerminal, type Message, msg } from "../../../shared/base/text/message.ts";
import { type ArrInstance, labelOf, SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import { secret, webAddress } from "../../../shared/plan/settings/values.ts";
import type { SyncedApp, SyncInstance } from "../../../shared/stack/sync/model.ts";
import { type Problem, ProblemsError } from "../../../shared/stack/sync/problems.ts";
import { isLibraryArr, type LibraryArr } from "../../integrations/arr/arr-api.ts";
import { byNameOrApp, called } from "../context.ts";

/** An Arr to sync. Where `app` is left out, the Arr says which it is. */
export type SyncDestination = { name: string; app?: SyncedApp; url: string; apiKey: string };

export const labelOfDestination = ({ name, app }: Pick<SyncDestination, "name" | "app">): string =>
  app ? labelOf({ name, kind: app }) : `"${name}"`;

/** One spelling for each address, without a proxy's password, so that it can be shown and stored. */
export function plainUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname.replace(/\/+$/, "");
}

const destinationOf = ({ name, kind, url, apiKey }: LibraryArr): SyncDestination => ({ name, app: kind, url, apiKey });

export const configuredDestinations = (arrs: readonly ArrInstance[]): SyncDestination[] =>
  arrs.filter(isLibraryArr).map(destinationOf);

const OR_CHOOSE = inTerminal(", or choose one with --instance");

/** Gives a sentence where it cannot be told. A configured key goes only to its own address. */
function complete(instance: SyncInstance, configured: readonly SyncDestination[]): SyncDestination | Message {
  const { name, app, apiKey } = instance;
  const prefix = (app ?? "sonarr").toUpperCase();
  const what = app ? SERVICE_NAMES[app] : "Sonarr or Radarr";
  const ofApp = configured.filter((each) => !app || each.app === app);
  if (instance.url === undefined) {
    const named = ofApp.filter((each) => each.name.toLowerCase() === name?.toLowerCase());
    const [only, ...others] = named.length > 0 ? named : ofApp;
    if (!only)
      return msg`There is no address for ${what}. Write it here${inTerminal(`, or set ${prefix}_BASE_URL and ${prefix}_API_KEY`)}.`;
    if (others.length === 0) return { ...only, name: name ?? only.name, apiKey: apiKey ?? only.apiKey };
    return msg`There is no address here, and playfit knows ${ofApp.map((each) => `"${each.name}"`).join(", ")}. Write the address${OR_CHOOSE}.`;
  }
  const { data: url, error } = webAddress.safeParse(instance.url);
  if (url === undefined) return { message: error?.issues[0]?.message ?? "That is no address." };
  const key = apiKey ?? ofApp.find((each) => plainUrl(each.url) === plainUrl(url))?.apiKey;
  if (key === undefined)
    return msg`There is no API key for ${plainUrl(url)}. Copy it from Settings, General in ${what}.`;
  if (!secret.safeParse(key).success)
    return msg`The API key for ${plainUrl(url)} has a character that no key has. Copy it again.`;
  return { name: name ?? app ?? new URL(url).host, app, url, apiKey: key };
}

type Addressed = { instance: SyncInstance; destination: SyncDestination };

/** `typed` picks among the file's instances, or for a file with no address, among the configured ones. */
export function addressed(
  instances: readonly SyncInstance[],
  arrs: readonly ArrInstance[],
  typed?: string,
): Addressed[] {
  const all = configuredDestinations(arrs);
  const [first] = instances;
  const isAimed = typed !== undefined && instances.length === 1 && !first?.url && byNameOrApp(all, typed).length > 0;
  const configured = isAimed ? called(all, typed) : all;
  const found: Addressed[] = [];
  const problems: Problem[] = [];
  for (const instance of isAimed ? instances : called(instances, typed)) {
    const destination = complete(instance, configured);
    const twin =
      "url" in destination && found.find((each) => plainUrl(each.destination.url) === plainUrl(destination.url));
    if ("message" in destination) problems.push({ at: instance.at, ...destination });
    else if (!twin) found.push({ instance, destination });
    else {
      const said = msg`"${destination.name}" and "${twin.destination.name}" are both at ${plainUrl(destination.url)}, and would undo each other's work. Merge them, correct an address${OR_CHOOSE}.`;
      problems.push({ at: instance.at, ...said });
    }
  }
  if (problems.length > 0) throw new ProblemsError(problems);
  return found;
}
