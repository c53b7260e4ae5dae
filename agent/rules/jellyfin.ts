import { type JellyfinItem, Watching } from "../../shared/rules/watch-facts.ts";
import { fetchJson, type Service } from "../services/request.ts";
import { eachAtOnce, everyRow, listFrom, type Reading } from "./reading.ts";

type User = { Id: string; Name: string };
type Page = { Items?: JellyfinItem[]; TotalRecordCount?: number };

const PAGE_SIZE = 1000;

/** Users of the same name on two servers are one person. */
export async function readWatching(
  servers: readonly Service[],
  types: readonly string[],
  reading: Reading,
): Promise<Watching> {
  const watching = new Watching();
  for (const server of servers) {
    const get = <Reply>(path: string): Promise<Reply> => fetchJson<Reply>(server, { path }, reading.patience);
    const users = listFrom(server.name, await get<User[]>("/Users?isDisabled=false"));
    await eachAtOnce(reading, users, async ({ Id, Name }) => {
      const query = new URLSearchParams({
        ...{ userId: Id, recursive: "true", fields: "ProviderIds", enableImages: "false" },
        // Else a film in a collection is left out, and an episode that was never there counts as unwatched.
        ...{ collapseBoxSetItems: "false", excludeLocationTypes: "Virtual" },
        limit: String(PAGE_SIZE),
      });
      for (const type of types) query.append("includeItemTypes", type);
      for (const order of ["DateCreated", "SortName"]) query.append("sortBy", order);
      const library = await everyRow(server.name, async (offset) => {
        const page = await get<Page>(`/Items?${query}&startIndex=${offset}`);
        return { rows: page.Items, total: page.TotalRecordCount };
      });
      watching.add(Name, library);
    });
  }
  return watching;
}
