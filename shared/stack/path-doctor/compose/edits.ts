import { childOf } from "../../sync/documents/tree.ts";
import { type HostPath, isVolume, namesBetween, pathOf } from "./places.ts";
import type { ComposeService, FilePart, Mount, ParsedFile } from "./services.ts";
import { escaped } from "./variables.ts";

export type Volume = { source: string; target: string; options: string[] };

/** With `volume` alone it adds a mount, with `old` alone it removes one, and with both it replaces one. */
export type Edit = { service: ComposeService; old?: Mount; volume?: Volume };

export const volumeText = ({ source, target, options }: Volume): string =>
  [source, escaped(target), options.join(",")].filter(Boolean).join(":");

const fileOf = (service: ComposeService): ParsedFile => (service.list ?? service).file;

/** How `service` must write `place`: with the variables that its file uses for the mounts in `like`, if it can. */
export function sourceFor(place: HostPath, service: ComposeService, like: readonly Mount[]): string | undefined {
  const file = fileOf(service);
  for (const { typed, place: inner } of like.filter((mount) => mount.file === file && mount.typed)) {
    const rest = namesBetween(place, inner);
    const parts = typed.replace(/(?<=[^:])[\\/]+$/, "").split(/(?=[\\/])/);
    const cut = rest && parts.splice(parts.length - rest.length);
    if (parts.length > 0 && cut?.every((part, at) => part.slice(1) === rest?.[at]))
      return parts.join("").replace(/^[a-z]:$/i, "$&/");
  }
  if (isVolume(place) || place.isShare) return undefined;
  if (!place.root.startsWith(".")) return escaped(pathOf(place));
  if (file.folder.root !== ".") return undefined;
  return escaped([...file.folder.names.map(() => ".."), pathOf(place)].join("/").replace("/./", "/"));
}

export function sameMount(mount: Mount, service: ComposeService, target: string): Volume | undefined {
  const source = sourceFor(mount.place, service, [mount]);
  // SELinux's capital Z is for one container alone.
  const options = mount.options.filter((option) => option !== "ro").map((option) => (option === "Z" ? "z" : option));
  return source === undefined ? undefined : { source, target, options };
}

type Splice = { file: ParsedFile; start: number; end: number; text: string };

const spanOf = ({ file, tree }: FilePart): { start: number; end: number } =>
  file.spans.get(tree) ?? { start: 0, end: 0 };

const lineStart = (text: string, offset: number): number => text.slice(0, offset).lastIndexOf("\n") + 1;

function scalar(volume: Volume, isFlow: boolean): string {
  const text = volumeText(volume);
  return !isFlow && /^[\w/.$][\w/.${}:\\-]*$/.test(text) ? text : `'${text.replaceAll("'", "''")}'`;
}

/** Only the edited lines differ, so comments, quotes and indentation stay as they were. */
export function applyEdits(
  edits: readonly Edit[],
  services: readonly ComposeService[],
): { corrected: { name: string; text: string }[]; changes: string[] } {
  const splices = new Map<string, Splice>();
  const changes = new Set<string>();
  for (const edit of edits) {
    const { service, old, volume } = edit;
    const added = edits.flatMap((each) => (!each.old && each.service.tree === service.tree && each.volume) || []);
    const splice = old ? replacement(edit, old) : volume && addition(service, volume, added);
    if (!splice) continue;
    // Services that share a list through an anchor ask for the same edit.
    const key = [splice.file.name, splice.start, old ? "" : service.list ? volume?.target : "list"].join();
    if (!splices.has(key)) splices.set(key, splice);
    const sharers = services.filter(({ list }) => list && list.tree === service.list?.tree);
    const names = (sharers.length > 0 ? sharers : [service]).map(({ name }) => name).join(", ");
    const change = old ? (volume ? `changed ${old.target} to` : `removed ${old.target}`) : "added";
    changes.add(`${names}: ${change}${volume ? ` ${volumeText(volume)}` : ""}`);
  }
  const all = [...splices.values()].reverse().sort((a, b) => b.start - a.start || b.end - a.end);
  const corrected = [...new Set(all.map(({ file }) => file))].map((file) => ({
    name: file.name,
    text: all
      .filter((splice) => splice.file === file)
      .reduce((text, splice) => text.slice(0, splice.start) + splice.text + text.slice(splice.end), file.text),
  }));
  return { corrected, changes: [...changes] };
}

function addition(service: ComposeService, volume: Volume, all: Volume[]): Splice {
  const { file } = service.list ?? service;
  const { start, end } = spanOf(service.list ?? service);
  const insert = (at: number, text: string): Splice => ({ file, start: at, end: at, text });
  const indent = " ".repeat(start - lineStart(file.text, start));
  if (!service.list) {
    const list = `[${[...new Set(all.map((each) => scalar(each, true)))].join(", ")}]`;
    const blank = childOf(service.tree, "volumes");
    if (blank) return { file, ...spanOf({ file, tree: blank }), text: ` ${list} ` };
    return file.text[start] === "{"
      ? insert(start + 1, `volumes: ${list}, `)
      : insert(start, `volumes: ${list}\n${indent}`);
  }
  if (file.text[start] === "[") return insert(start + 1, `${scalar(volume, true)}, `);
  const lineEnd = `${file.text}\n`.indexOf("\n", file.text.slice(0, end).trimEnd().length);
  return insert(lineEnd, `\n${indent}- ${scalar(volume, false)}`);
}

function replacement({ volume }: Edit, old: Mount): Splice | undefined {
  const { file } = old;
  const { start, end: after } = spanOf(old);
  const end = file.text.slice(0, after).trimEnd().length;
  const from = lineStart(file.text, start);
  const isOwnLine = /^ *- +$/.test(file.text.slice(from, start));
  if (volume) {
    const comments = file.text.slice(start, end).match(/(?<=\s)#.*/g) ?? [];
    const text = [scalar(volume, !isOwnLine), ...(old.tree.kind === "table" ? comments : [])].join(" ");
    return { file, start, end, text };
  }
  if (isOwnLine) return { file, start: from, end, text: file.text.slice(from, end).replace(/^( *)(?=\S)/gm, "$1# ") };
  // An item with an anchor cannot go, since others refer to it.
  if (!/[[,]\s*$/.test(file.text.slice(0, start))) return undefined;
  return { file, start, end: end + (/^\s*,/.exec(file.text.slice(end))?.[0].length ?? 0), text: "" };
}
