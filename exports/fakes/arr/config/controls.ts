import { jsonWithoutNulls, route } from "../../server.ts";
import { addLanguageProfile, addQualityProfile } from "../profiles.ts";
import { definitionsOf } from "../qualities.ts";
import { defaultProfiles } from "./default-profiles.ts";
import { defaultMediaManagement } from "./media-management.ts";
import { defaultNaming } from "./naming.ts";
import { summaryOf } from "./summary.ts";

const TABLES = "tags customFormats qualityProfiles languageProfiles releaseProfiles indexers definitions".split(" ");

/** The configuration that an instance starts with. */
export function install(arr) {
  arr.definitions.push(...definitionsOf(arr.app, arr.isV3));
  arr.settings = { naming: defaultNaming(arr), mediaManagement: defaultMediaManagement(arr) };
  if (!arr.defaultProfiles) addQualityProfile(arr, { name: "Any" });
  else for (const row of defaultProfiles(arr)) arr.qualityProfiles.push({ ...row, id: arr.nextId("qualityProfiles") });
  addLanguageProfile(arr, { name: "English" });
}

const save = (arr) =>
  structuredClone({
    settings: arr.settings,
    tables: TABLES.map((name) => ({ name, rows: arr[name], lastId: arr.lastIds[name] })),
  });

function restore(arr, saved) {
  const { settings, tables } = structuredClone(saved);
  Object.assign(arr, { settings, cachedSizes: undefined });
  for (const { name, rows, lastId } of tables) {
    // The routes hold on to these arrays.
    arr[name].splice(0, Infinity, ...rows);
    arr.lastIds[name] = lastId;
  }
}

function addIndexer(arr, { name, tags = [] }) {
  const indexer = { id: arr.nextId("indexers"), name, implementation: "Newznab", protocol: "usenet", fields: [], tags };
  arr.indexers.push(indexer);
  return indexer;
}

function call(arr, routes, line, body) {
  const [method, path] = line.split(" ");
  const request = { method, path: `/api/v3/${path}`, query: {}, body: structuredClone(body) };
  let result: unknown;
  try {
    result = route(routes, request, arr.violations);
  } catch (error) {
    if (error instanceof Error) throw error;
    result = error;
  }
  if (result?.status >= 400) throw new Error(`${line} gave ${result.status}: ${JSON.stringify(result.body)}`);
  const answer = result?.status ? result.body : result;
  return answer && JSON.parse(jsonWithoutNulls(answer));
}

export function configControls(arr, routes, server) {
  const installed = save(arr);
  return {
    config: () => summaryOf(arr),
    addIndexer: (fields) => addIndexer(arr, fields),
    /** Runs a request such as "POST tag" under the same rules, without HTTP, the log or faults. A refusal throws. */
    call: (line, body?) => call(arr, routes, line, body),
    save: () => save(arr),
    /** Puts back the first configuration, or a saved one, and clears the log and faults. Titles and violations stay. */
    reset(saved = installed) {
      restore(arr, saved);
      server.requests.length = 0;
      server.up();
    },
  };
}
