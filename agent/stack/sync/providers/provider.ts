import { type Dirent, existsSync, statSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import type { z } from "zod";
import { clause, msg } from "../../../../shared/base/text/message.ts";
import { remembered } from "../../../../shared/base/text/remember.ts";
import { refuse } from "../../../../shared/stack/sync/documents/limits.ts";
import type { ProblemLog } from "../../../../shared/stack/sync/documents/problem-log.ts";
import type { GuideSource } from "../../../../shared/stack/sync/guides/guide.ts";
import { parseJson, parseResources } from "../../../../shared/stack/sync/guides/json.ts";
import { type GuideItem, metadataSchema, type ResourceKind } from "../../../../shared/stack/sync/guides/resources.ts";
import type { SyncedApp } from "../../../../shared/stack/sync/model.ts";
import { ProblemsError } from "../../../../shared/stack/sync/problems.ts";
import { explain } from "../../../base/files/explain.ts";
import { listFolder, walk } from "../../../base/files/walk.ts";
import { readText } from "../files.ts";
import { cachedCopy, currentCopy } from "./cache.ts";
import type { Repository } from "./git.ts";
import type { ProviderSettings } from "./settings.ts";

type Context = { findings: ProblemLog; cache: string; offline?: boolean; signal?: AbortSignal };

/** A folder or a repository of resources. Nothing is fetched or read until it is asked for, and then only once. */
export class Provider implements GuideSource {
  private readonly known = new Map<string, Promise<unknown[] | undefined>>();
  private opened: Promise<string | undefined> | undefined;

  constructor(
    readonly settings: ProviderSettings,
    private readonly context: Context,
  ) {}

  resources<Kind extends ResourceKind>(app: SyncedApp, kind: Kind): Promise<GuideItem<Kind>[] | undefined> {
    const read = () => this.context.findings.attempt(() => this.read(app, kind));
    return remembered(this.known, `${app} ${kind}`, read) as Promise<GuideItem<Kind>[] | undefined>;
  }

  /** Nothing where it cannot be had, which is reported. */
  root(): Promise<string | undefined> {
    this.opened ??= this.open();
    return this.opened;
  }

  /** Reads a file that says where the provider's other files are. */
  index<Schema extends z.ZodType>(root: string, name: string, schema: Schema): z.output<Schema> {
    const file = join(root, name);
    if (existsSync(file)) return parseJson(schema, readText(file), file);
    const { name: provider, type, at } = this.settings;
    throw new ProblemsError([
      { at, message: `The provider "${provider}" has no ${name} at its root, which the type ${type} needs.` },
    ]);
  }

  private async open(): Promise<string | undefined> {
    const { source, at, name } = this.settings;
    if (typeof source !== "string") return source && this.fetch(source);
    if (existsSync(source) && statSync(source).isDirectory()) return source;
    return this.context.findings.problem(
      at,
      `The folder "${source}" of the provider "${name}" does not exist. Check "path".`,
    );
  }

  private async fetch(repository: Repository): Promise<string | undefined> {
    const { findings, cache, offline, signal } = this.context;
    const { name, at } = this.settings;
    let why = "this run is offline";
    try {
      if (!offline) return await currentCopy(cache, repository, signal);
    } catch (error) {
      signal?.throwIfAborted();
      why = clause(explain(error)).message;
    }
    const copy = await cachedCopy(cache, repository);
    const failure = `The provider "${name}" was not fetched: ${why}.`;
    if (!copy) return findings.problem(at, `${failure} There is no earlier copy to use.`);
    findings.note(at, `${failure} Its copy of ${copy.checked.toISOString().slice(0, 10)} is used.`);
    return copy.path;
  }

  private async read<Kind extends ResourceKind>(app: SyncedApp, kind: Kind): Promise<GuideItem<Kind>[] | undefined> {
    const folders = await this.foldersOf(app, kind);
    const files = folders && (await Promise.all(folders.map(jsonFilesIn)));
    return files?.flat().flatMap((file) => {
      try {
        return parseResources(kind, readText(file), file);
      } catch (error) {
        if (!(error instanceof ProblemsError)) throw error;
        const { findings } = this.context;
        // The user can mend a file in a folder. One in someone else's repository must not stop every sync.
        for (const { at, message } of error.problems) {
          if (typeof this.settings.source === "string") findings.problem(at, message);
          else findings.note(at, `${message} The file is left out.`);
        }
        return [];
      }
    });
  }

  private async foldersOf(app: SyncedApp, kind: ResourceKind): Promise<string[] | undefined> {
    const { type, service } = this.settings;
    const offers = {
      "trash-guides": true,
      "config-templates": false,
      "custom-formats": kind === "custom_formats" && app === service,
      "retired-release-profiles": kind === "release_profiles" && app === "sonarr",
    };
    if (!offers[type]) return [];
    const root = await this.root();
    if (root === undefined) return undefined;
    if (type === "custom-formats") return [root];
    if (type === "retired-release-profiles") return [join(root, "docs/json/sonarr/rp")];
    const paths = this.index(root, "metadata.json", metadataSchema).json_paths[app]?.[kind] ?? [];
    return paths.map((path) => inside(root, path, "metadata.json"));
  }
}

/** A provider's index may only name the provider's own files. */
export function inside(root: string, path: string, index: string): string {
  const steps = relative(root, resolve(root, path));
  if (isAbsolute(steps) || steps.split(sep)[0] === "..")
    refuse({ file: join(root, index) }, `"${path}" leads out of the provider's folder.`);
  return join(root, steps);
}

/** git keeps no empty folder, so one that is missing is empty. */
async function jsonFilesIn(folder: string): Promise<string[]> {
  if (!existsSync(folder)) return [];
  const files: string[] = [];
  const takes = (entry: Dirent): boolean =>
    !entry.name.startsWith(".") && (entry.isDirectory() || /\.json$/i.test(entry.name));
  for await (const { path, entries, error } of walk(folder, { list: listFolder, takes })) {
    if (error) throw new ProblemsError([msg`${explain(error)}`]);
    if (!entries) files.push(path);
  }
  return files.sort();
}
