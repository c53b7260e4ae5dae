import { pickBy } from "es-toolkit";
import * as z from "zod";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { unknownName } from "../../../shared/base/text/nearest.ts";
import { ARR_KINDS, type ArrKind, SERVICE_NAMES } from "../../../shared/plan/settings/services.ts";
import { connectedOf } from "../../stack/context.ts";
import { onePage, pageShape } from "./pages.ts";
import { type Row, readArr, readPage } from "./read-arr.ts";
import { type ArrResource, RESOURCES, toolNameOf } from "./resources.ts";
import { type Hint, hint, type Tool, tool } from "./tool.ts";

const instance = z.string().optional().describe("Needed only where there are several of the app.");
const fields = z.array(z.string()).optional().describe('The fields to show, or ["*"]. arr_describe_fields names them.');
const search = z.string().optional().describe("Only those whose title or name holds this text.");

const picked = (row: Row, names: readonly string[] | undefined): Row =>
  !names || names.includes("*") ? row : pickBy(row, (_, name) => names.includes(name));

const FOLLOW_UPS: Record<string, [tool: string, why: string]> = {
  queue: ["arr_janitor_run", "See which downloads would be cleared."],
  missing: ["arr_backfill", "Estimate a search for these."],
  health: ["arr_health", "See the whole stack."],
  system_status: ["arr_health", "See the whole stack."],
};

function hintsFor(app: ArrKind, { name, item }: ArrResource, named: string | undefined, first?: Row): Hint[] {
  const followUp = FOLLOW_UPS[name];
  const place = { instance: named };
  return [
    ...(item && first?.id ? [hint(`${app}_get_${item}`, "See one whole.", { ...place, id: first.id })] : []),
    ...(followUp ? [hint(...followUp, followUp[0] === "arr_health" ? {} : { instance: named ?? app })] : []),
    hint("arr_describe_fields", "See which fields there are.", { app, resource: name, ...place }),
  ];
}

function toolsFor(app: ArrKind, resource: ArrResource): Tool[] {
  const { about, form, path, item, brief, filters } = resource;
  const common = { app, staysInInstances: true, name: toolNameOf(app, resource) };
  if (form === "single") {
    const single = tool({
      ...common,
      description: `${SERVICE_NAMES[app]}: ${about}.`,
      input: z.strictObject({ instance }),
      run: async ({ stack }, input) => ({
        data: await readArr({ stack, app, ...input }, path),
        hints: hintsFor(app, resource, input.instance),
      }),
    });
    return [single];
  }
  const list = tool({
    ...common,
    description: `${SERVICE_NAMES[app]}: list ${about}.`,
    input: z
      .strictObject({ instance, fields, ...pageShape })
      .extend({ ...filters, ...(form === "list" && { search }) }),
    async run({ stack }, { instance: named, fields: wanted = brief?.split(" "), ...query }) {
      const { data, total } = await readPage({ stack, app, instance: named }, resource, query);
      return { data: data.map((row) => picked(row, wanted)), total, hints: hintsFor(app, resource, named, data[0]) };
    },
  });
  const get = tool({
    ...common,
    name: `${app}_get_${item}`,
    description: `${SERVICE_NAMES[app]}: get one whole record from ${common.name}.`,
    input: z.strictObject({ id: z.number().int().min(1), instance, fields }),
    run: async ({ stack }, input) => ({
      data: picked(await readArr({ stack, app, instance: input.instance }, `${path}/${input.id}`), input.fields),
      hints: hintsFor(app, resource, input.instance),
    }),
  });
  return item ? [list, get] : [list];
}

function resourceNamed(app: ArrKind, typed: string): ArrResource {
  const names = RESOURCES[app].map(({ name }) => name);
  const found = RESOURCES[app].find(({ name, item }) => typed === name || typed === item);
  if (found) return found;
  throw new PlayfitError("usage", unknownName("resource", typed, names));
}

const typeOf = (value: unknown): string => (Array.isArray(value) ? "array" : typeof value);

const DESCRIBING_TOOLS = [
  tool({
    name: "arr_list_instances",
    description: "List the Sonarr, Radarr and Prowlarr instances that this client can reach.",
    input: z.strictObject(pageShape),
    staysInInstances: true,
    async run({ stack }, page) {
      const all = connectedOf(stack, ARR_KINDS).map(({ name, kind, url }) => ({
        name,
        app: kind,
        host: new URL(url).host,
      }));
      const hints = [hint("arr_health", "See how they are."), hint("arr_list_resources", "See what can be read.")];
      return { ...onePage(all, page), hints };
    },
  }),
  tool({
    name: "arr_list_resources",
    description: "List what can be read from each app, with the tool that reads it.",
    input: z.strictObject({ app: z.enum(ARR_KINDS).optional(), ...pageShape }),
    staysInInstances: true,
    async run(_, input) {
      const all = (input.app ? [input.app] : ARR_KINDS).flatMap((app) =>
        RESOURCES[app].map((each) => ({ app, resource: each.name, about: each.about, tool: toolNameOf(app, each) })),
      );
      const first = { app: all[0]?.app, resource: all[0]?.resource };
      return { ...onePage(all, input), hints: [hint("arr_describe_fields", "See one's fields.", first)] };
    },
  }),
  tool({
    name: "arr_describe_fields",
    description: "Name the fields of a resource and their types, as this instance's own records have them.",
    input: z.strictObject({
      app: z.enum(ARR_KINDS),
      resource: z.string().describe("From arr_list_resources."),
      instance,
      filters: z.record(z.string(), z.unknown()).default({}).describe("What its list needs, such as a seriesId."),
    }),
    staysInInstances: true,
    async run({ stack }, { app, instance: named, ...input }) {
      const resource = resourceNamed(app, input.resource);
      const filters = z.object(resource.filters).safeParse(input.filters).data;
      const sample = { ...filters, page: 1, pageSize: 50 };
      const rows = filters ? (await readPage({ stack, app, instance: named }, resource, sample)).data : [];
      const types = Object.fromEntries(rows.flatMap(Object.entries).map(([name, value]) => [name, typeOf(value)]));
      return {
        data: {
          fields: types,
          recordsSeen: rows.length,
          shownByDefault: resource.brief?.split(" ") ?? ["*"],
          filters: z.toJSONSchema(z.object(resource.filters)).properties,
        },
        hints: [hint(toolNameOf(app, resource), "Read it.", { instance: named, ...filters })],
      };
    },
  }),
];

export const ARR_TOOLS: Tool[] = [
  ...DESCRIBING_TOOLS,
  ...ARR_KINDS.flatMap((app) => RESOURCES[app].flatMap((resource) => toolsFor(app, resource))),
];
