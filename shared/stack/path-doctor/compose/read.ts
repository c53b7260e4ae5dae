import { normalizeLines } from "../../../base/text/unicode.ts";
import { refuse } from "../../sync/documents/limits.ts";
import { refuseMispasted } from "../../sync/documents/parse.ts";
import { childOf, isBlank, type Tree } from "../../sync/documents/tree.ts";
import { parseYaml, type Spans } from "../../sync/documents/yaml.ts";
import type { ComposeFile, PathFinding } from "../schemas.ts";
import { mountOf, textAt } from "./mounts.ts";
import { below, HERE, isSamePlace, placeOf } from "./places.ts";
import { appOfImage, type ComposeService, type FilePart, type ParsedFile } from "./services.ts";
import { readEnv, unsetIn } from "./variables.ts";

const MOST_SERVICES = 500;
const MOST_MOUNTS = 100;

const itemsOf = (tree: Tree | undefined): Tree[] => (tree?.kind === "list" ? tree.items : []);

/** Throws a `ProblemsError` for what is not a compose file. `gaps` tells what the files refer to and do not hold. */
export function readCompose(given: readonly ComposeFile[]): { services: ComposeService[]; gaps: PathFinding[] } {
  const files = given.map(sourceOf);
  const gaps: PathFinding[] = [];
  const lacks = (title: string): void =>
    void gaps.push({ kind: "undecided", severity: "note", title, steps: ["Give that file too."] });
  const fileAt = (path: string, from: ParsedFile): ParsedFile | undefined =>
    files.find(({ name }) => isSamePlace(placeOf(name, HERE), placeOf(path, from.folder)));

  /** What a service extends, and then the service itself. */
  function layersOf(name: string, part: FilePart, depth = 0): FilePart[] {
    const { file, tree } = part;
    const base = textAt(file, tree, "extends") ?? textAt(file, tree, "extends", "service");
    if (!base) return [part];
    if (depth > 10) refuse(tree.at, "These services extend each other in a circle.");
    const path = textAt(file, tree, "extends", "file");
    const home = path ? fileAt(path, file) : file;
    const parent = childOf(childOf(home?.root, "services"), base);
    if (home && parent) return [...layersOf(name, { file: home, tree: parent }, depth + 1), part];
    lacks(`${name} extends ${base} of ${path ?? "another file"}, whose volumes are not known`);
    return [part];
  }

  const definitions: { name: string; folder: ParsedFile["folder"]; layers: FilePart[] }[] = [];
  for (const file of files) {
    for (const item of itemsOf(childOf(file.root, "include"))) {
      const path = textAt(file, item) ?? textAt(file, item, "path");
      if (!path || !fileAt(path, file)) lacks(`${file.name} includes ${path ?? "other files"}, which was not read`);
    }
    const services = childOf(file.root, "services");
    for (const [name, { tree, at }] of services?.kind === "table" ? services.entries : []) {
      if (tree.kind !== "table") refuse(at, "A service needs its settings, indented below its name.");
      if (definitions.length > MOST_SERVICES) refuse(at, `There are more than ${MOST_SERVICES} services.`);
      const layers = layersOf(name, { file, tree });
      const amended = definitions.find((each) => each.name === name && isSamePlace(each.folder, file.folder));
      if (amended) amended.layers.push(...layers);
      else definitions.push({ name, folder: file.folder, layers });
    }
  }

  const services = definitions.flatMap(({ name, layers }) => serviceOf(name, layers, files));
  for (const service of services) {
    for (const item of itemsOf(childOf(service.tree, "volumes_from"))) {
      const lender = textAt(service.file, item)?.replace(/^container:|:r[ow]$/g, "");
      const lent = services.find(({ name }) => name === lender)?.mounts;
      if (!lent) lacks(`${service.name} takes the volumes of ${lender}, which are not known`);
      service.mounts.push(...(lent ?? []).filter(({ target }) => !service.mounts.some((own) => own.target === target)));
    }
    if (services.some((other) => other !== service && other.host === service.host && other.name === service.name))
      service.name = `${service.name} of ${service.file.name}`;
  }
  return { services, gaps };
}

function sourceOf({ name, text: sent, env = "" }: ComposeFile): ParsedFile {
  const text = normalizeLines(sent);
  const spans: Spans = new Map();
  refuseMispasted(text, name);
  const root = parseYaml(text, name, spans);
  if (childOf(root, "services")?.kind !== "table" && !childOf(root, "include"))
    refuse({ file: name }, 'It has no "services:" section. Give the whole compose file.');
  const folder = below(placeOf(name, HERE), "..");
  return { name, text, root, spans, folder, variables: readEnv(normalizeLines(env)) };
}

function serviceOf(name: string, layers: FilePart[], files: ParsedFile[]): ComposeService[] {
  const last = (read: (layer: FilePart) => string | undefined): string | undefined =>
    layers.map(read).findLast((value) => value && unsetIn(value).length === 0);
  const field = (key: string): string | undefined => last(({ file, tree }) => textAt(file, tree, key));
  const variable = (key: string): string | undefined => last((layer) => environmentValue(layer, key));
  const own = layers.at(-1);
  if (!own) return [];
  const [user, group] = field("user")?.split(":") ?? [];
  const service: ComposeService = {
    ...own,
    ...appOfImage(field("image") ?? name),
    name,
    host: /^(?:service|container):(.+)/.exec(field("network_mode") ?? "")?.[1] ?? name,
    user: variable("PUID") ?? user,
    group: variable("PGID") ?? group,
    mounts: [],
  };
  for (const { file, tree } of layers) {
    const list = childOf(tree, "volumes");
    if (list && file.spans.get(list)?.tag) service.mounts = [];
    if (!list || isBlank(list)) continue;
    const project = files.filter(({ folder }) => isSamePlace(folder, file.folder));
    // What another kind of service mounts does not matter, unless it lends its volumes.
    const matters = service.role || file.text.includes("volumes_from");
    if (list.kind !== "list" && matters) refuse(list.at, 'Volumes are a list; start each with "- ".');
    if (itemsOf(list).length > MOST_MOUNTS) refuse(list.at, `There are more than ${MOST_MOUNTS} volumes.`);
    service.list = { file, tree: list };
    for (const mount of matters ? itemsOf(list).flatMap((item) => mountOf(file, item, project) ?? []) : [])
      service.mounts = [...service.mounts.filter(({ target }) => target !== mount.target), mount];
  }
  return [service];
}

function environmentValue({ file, tree }: FilePart, key: string): string | undefined {
  const environment = childOf(tree, "environment");
  const line = itemsOf(environment)
    .map((item) => textAt(file, item))
    .findLast((each) => each?.startsWith(`${key}=`));
  return line?.slice(key.length + 1) ?? textAt(file, environment, key);
}
