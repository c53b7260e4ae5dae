import type { ArrKind } from "../../../shared/plan/settings/services.ts";
import { arrService } from "../../integrations/arr/client.ts";
import { BACKGROUND, fetchJson } from "../../integrations/services/request.ts";
import { type StackContext, soleInstance } from "../../stack/context.ts";
import { onePage, type Page, pagingOf } from "./pages.ts";
import type { ArrResource } from "./resources.ts";
import { shownOf } from "./secrets.ts";

export type Row = Record<string, unknown>;
type ArrChoice = { stack: StackContext; app: ArrKind; instance?: string };

export async function readArr<Reply>(
  { stack, app, instance }: ArrChoice,
  route: string,
  query: object = {},
): Promise<Reply> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const path = `/api/${app === "prowlarr" ? "v1" : "v3"}/${route}?${new URLSearchParams(given)}`;
  const service = arrService(soleInstance(stack, [app], instance));
  return shownOf(await fetchJson(service, { path }, { ...BACKGROUND, signal: stack.signal })) as Reply;
}

export async function readPage(
  place: ArrChoice,
  resource: ArrResource,
  { page, pageSize, search, ...filters }: Page & { search?: unknown },
): Promise<{ data: Row[]; total: number }> {
  const asked = { page, pageSize };
  const query = { ...resource.query, ...filters };
  if (resource.form === "paged") {
    type Paged = { records?: Row[]; totalRecords?: number };
    const reply = await readArr<Paged>(place, resource.path, { ...query, ...asked });
    const { records = [], totalRecords: total = 0 } = reply;
    // A queue page past the end repeats an earlier one.
    return { data: records.slice(0, Math.max(total - pagingOf(asked).offset, 0)), total };
  }
  const rows = [await readArr<Row | Row[]>(place, resource.path, query)].flat();
  const nameOf = (row: Row): string => String(row.title ?? row.name ?? row.label ?? row.path ?? "").toLowerCase();
  return onePage(search ? rows.filter((row) => nameOf(row).includes(String(search).toLowerCase())) : rows, asked);
}
