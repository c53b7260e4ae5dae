import { labelOf } from "../../../shared/plan/settings/services.ts";
import type { TagNames } from "../../../shared/stack/rules/arr-facts.ts";
import { type FieldName, usesField } from "../../../shared/stack/rules/fields.ts";
import { type Item, isSeveral, type Rule, type RulesFile } from "../../../shared/stack/rules/model.ts";
import { requestFacts } from "../../../shared/stack/rules/request-facts.ts";
import { problemText } from "../../../shared/stack/sync/problems.ts";
import { type MovieOrSeries, readTags, readTitles } from "../../integrations/arr/read-lists.ts";
import type { ReadLimits } from "../../integrations/services/read-lists.ts";
import type { StackContext } from "../context.ts";
import { addListFacts } from "./import-lists.ts";
import { readWatching } from "./jellyfin.ts";
import { addScanFacts } from "./scan.ts";
import { readRequests } from "./seerr.ts";
import type { Arr, Services } from "./services.ts";
import { itemsOf } from "./titles.ts";

export type RulesRun = ReadLimits & {
  stack: StackContext;
  file: RulesFile;
  services: Services;
  now: number;
  notes: string[];
};

const JELLYFIN_TYPES = { radarr: ["Movie"], sonarr: ["Series", "Episode"] };

/** A misspelt tag, genre or user would leave a keep rule with nothing to keep. */
function noteUnknown(
  { notes }: RulesRun,
  rules: readonly Rule[],
  field: RegExp,
  known: Set<string>,
  lack: string,
): void {
  for (const { names, at } of rules.flatMap(({ tests }) => tests).filter((test) => field.test(test.field))) {
    for (const name of names) if (!known.has(name)) notes.push(problemText({ at, message: `${lack} "${name}".` }));
  }
}

/** Every text that the items have in such a field. */
function namesIn(items: readonly Item[], field: FieldName): Set<string> {
  const facts = items.flatMap(({ facts: { [field]: fact = null } }) => (isSeveral(fact) ? fact.several : [fact]));
  return new Set(facts.flat().filter((fact) => typeof fact === "string"));
}

const rulesFor = ({ file }: RulesRun, { kind }: Arr): Rule[] => file.rules.filter(({ target }) => target === kind);

async function readArr(run: RulesRun, arr: Arr): Promise<Item[]> {
  const rules = rulesFor(run, arr);
  const records = await readTitles(arr, run.limits);
  const tags: TagNames = await readTags(arr, run.limits);
  noteUnknown(run, rules, /\.tags$/, new Set(tags.values()), `${labelOf(arr)} has no tag`);
  const titles = records.map((title): [MovieOrSeries, Item[]] => [title, itemsOf(arr, title, tags)]);
  const items = titles.flatMap(([, own]) => own);
  const genres = namesIn(items, `${arr.kind}.genres`);
  noteUnknown(run, rules, /\.genres$/, genres, `${labelOf(arr)} has no title of the genre`);
  if (usesField(rules, /import_list/)) await addListFacts(run, arr, items);
  if (usesField(rules, /^playfit\./) || rules.some(({ action }) => action === "convert")) {
    await addScanFacts(run, arr, titles);
  }
  return items;
}

/** Every item with all that the rules ask of it. It throws unless every service has answered in full. */
export async function gather(run: RulesRun): Promise<Item[]> {
  const { arrs, jellyfins, seerr } = run.services;
  let items: Item[] = [];
  for (const arr of arrs) items = items.concat(await readArr(run, arr));
  if (jellyfins.length > 0) {
    const asking = arrs.filter((arr) => usesField(rulesFor(run, arr), /^jellyfin\./));
    const types = [...new Set(asking.flatMap(({ kind }) => JELLYFIN_TYPES[kind]))];
    const watching = await readWatching(jellyfins, types, run);
    noteUnknown(run, run.file.rules, /\.watched_by$/, watching.users, "Jellyfin has no active user");
    for (const item of items) Object.assign(item.facts, watching.factsOf(item));
  }
  if (seerr) {
    const factsOf = requestFacts(await readRequests(seerr, run));
    for (const item of items) Object.assign(item.facts, factsOf(item));
    const requesters = namesIn(items, "jellyseerr.requested_by");
    noteUnknown(run, run.file.rules, /\.requested_by$/, requesters, "Nothing here was requested by");
  }
  return items;
}
