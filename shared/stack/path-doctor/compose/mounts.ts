import { isAbsolute, joinLike } from "../../../base/paths/path-map.ts";
import { refuse } from "../../sync/documents/limits.ts";
import { childOf, type Tree } from "../../sync/documents/tree.ts";
import { below, type HostPath, placeOf, volumePlace } from "./places.ts";
import type { Mount, ParsedFile } from "./services.ts";
import { interpolate, unsetIn } from "./variables.ts";

const typedText = (tree: Tree | undefined): string | undefined =>
  tree?.kind === "leaf" && tree.value !== null ? tree.text : undefined;

export function textAt(file: ParsedFile, tree: Tree | undefined, ...keys: string[]): string | undefined {
  const text = typedText(keys.reduce(childOf, tree));
  return text && interpolate(text, file.variables);
}

/** Splits at each colon that belongs to neither a drive nor a variable. */
const sidesOf = (text: string): string[] => text.match(/(?:^[a-z]:(?=[\\/].*:|\\))?(?:\$\{[^}]*\}+|[^:])+/gi) ?? [];

/** `project` is every file that may declare its volumes. Nothing for a mount that cannot hold shared files. */
export function mountOf(file: ParsedFile, tree: Tree, project: readonly ParsedFile[]): Mount | undefined {
  const field = (...keys: string[]): string | undefined => textAt(file, tree, ...keys);
  const isLong = tree.kind === "table";
  if (isLong && !["bind", "volume"].includes(field("type") ?? "bind")) return undefined;
  const sides = isLong ? [field("source"), field("target")] : sidesOf(field() ?? "");
  const [source, target, flags = "", ...extra] = sides.length === 1 ? [undefined, ...sides] : sides;
  if (target && unsetIn(target).length > 0 && !isAbsolute(target))
    refuse(tree.at, `This volume needs the value of ${unsetIn(target).join(", ")}; give the .env file too.`);
  if (!target || !isAbsolute(target) || extra.length > 0)
    refuse(tree.at, "Write a volume as /on/the/host:/in/the/container, with no space at the colon.");

  const long = [field("read_only") === "true" && "ro", field("bind", "selinux"), field("bind", "propagation")];
  const options = (isLong ? long : flags.split(",")).flatMap((option) => option || []);
  const typed = (isLong ? typedText(childOf(tree, "source")) : sidesOf(typedText(tree) ?? "")[0]) ?? "";
  const mount = { file, tree, target: joinLike(target), typed, options };
  if (!source)
    return { ...mount, typed: "", place: volumePlace(`without a name (${file.name}, line ${tree.at.line})`) };
  const isNamed = field("type") ? field("type") === "volume" : /^\w[\w.-]*$/.test(source);
  if (!isNamed) return { ...mount, place: placeOf(source, file.folder) };
  const subpath = field("volume", "subpath");
  const place = below(namedPlace(source, file, project), ...(subpath?.split("/") ?? []));
  return { ...mount, place, typed: subpath ? "" : typed };
}

function namedPlace(key: string, user: ParsedFile, project: readonly ParsedFile[]): HostPath {
  const declared = (file: ParsedFile): Tree | undefined => childOf(childOf(file.root, "volumes"), key);
  const file = project.findLast(declared) ?? user;
  const field = (...keys: string[]): string | undefined => textAt(file, declared(file), ...keys);
  const [type = "", flags = "", device] = ["type", "o", "device"].map((name) => field("driver_opts", name));
  if (device && /\bbind\b/.test(flags)) return placeOf(device, file.folder);
  if (device && /^(nfs|cifs|smb)/.test(type)) {
    const server = /\baddr=([^,]+)/.exec(flags)?.[1] ?? "server";
    const share = /^[\\/]{2}/.test(device) ? device : `//${device.replace(/^:?(?=\/)/, server).replace(":/", "/")}`;
    return placeOf(share, file.folder);
  }
  // Compose puts the project's name before the key, so two projects share a volume only by its own name.
  const projectName = textAt(file, file.root, "name") ?? file.folder.names.at(-1);
  const isGlobal = field("external") === "true" || !projectName;
  const name = field("name") ?? field("external", "name") ?? (isGlobal ? key : `${projectName}_${key}`);
  return volumePlace(name, (field("driver") ?? "local") !== "local");
}
