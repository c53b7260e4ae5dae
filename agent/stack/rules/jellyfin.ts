import { remembered } from "../../../shared/base/text/remember.ts";
import { type JellyfinItem, Watching } from "../../../shared/stack/rules/watch-facts.ts";
import { eachAtOnce, everyRow, listFrom, type ReadLimits } from "../../integrations/services/read-lists.ts";
import { fetchJson, type Service } from "../../integrations/services/request.ts";

type User = { Id: string; Name: string };
type Page = { Items?: JellyfinItem[]; TotalRecordCount?: number };

const PAGE_SIZE = 1000;

type Account = { server: Service; userId: string };

function readLibrary(account: Account, types: readonly string[], { limits }: ReadLimits): Promise<JellyfinItem[]> {
  const { server, userId } = account;
  const query = new URLSearchParams({
    userId,
    recursive: "true",
    fields: "ProviderIds",
    enableImages: "false",
    limit: String(PAGE_SIZE),
    // Else a film in a collection is left out, and an episode that was never there counts as unwatched.
    collapseBoxSetItems: "false",
    excludeLocationTypes: "Virtual",
  });
  for (const type of types) query.append("includeItemTypes", type);
  for (const order of ["DateCreated", "SortName"]) query.append("sortBy", order);
  return everyRow(server.name, async (offset) => {
    const page = await fetchJson<Page>(server, { path: `/Items?${query}&startIndex=${offset}` }, limits);
    return { rows: page.Items, total: page.TotalRecordCount };
  });
}

/** Users of the same name on two servers are one person. */
export async function readWatching(
  servers: readonly Service[],
  types: readonly string[],
  reading: ReadLimits,
): Promise<Watching> {
  const people = new Map<string, Account[]>();
  for (const server of servers) {
    const users = await fetchJson<User[]>(server, { path: "/Users?isDisabled=false" }, reading.limits);
    for (const { Id, Name } of listFrom(server.name, users))
      remembered(people, Name, () => []).push({ server, userId: Id });
  }
  const watching = new Watching();
  await eachAtOnce(reading, [...people], async ([name, accounts]) => {
    const libraries = await Promise.all(accounts.map((account) => readLibrary(account, types, reading)));
    watching.add(name, libraries.flat());
  });
  return watching;
}
