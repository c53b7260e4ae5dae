import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, normalize, resolve } from "node:path";
import { remembered } from "../../../shared/base/text/remember.ts";
import { parseDocument } from "../../../shared/stack/sync/documents/parse.ts";
import { ProblemLog } from "../../../shared/stack/sync/documents/problem-log.ts";
import type { Tree } from "../../../shared/stack/sync/documents/tree.ts";
import { Guide } from "../../../shared/stack/sync/guides/guide.ts";
import type { SyncFile } from "../../../shared/stack/sync/model.ts";
import { readSyncFile } from "../../../shared/stack/sync/readers/read.ts";
import type { SyncSources } from "../../../shared/stack/sync/readers/sources.ts";
import { playfitHome } from "../../base/config/home.ts";
import { readText } from "./files.ts";
import { Provider } from "./providers/provider.ts";
import { readProviderSettings } from "./providers/settings.ts";
import { findTemplate } from "./providers/templates.ts";

export type LoadOptions = { settingsFile?: string; secretsFile?: string; offline?: boolean; signal?: AbortSignal };

/** Reads a file of any dialect, with all that it refers to. Throws a `ProblemsError` with every problem found. */
export async function loadSyncFile(path: string, options: LoadOptions = {}): Promise<SyncFile> {
  const { offline, signal } = options;
  const findings = new ProblemLog();
  const folder = dirname(path);
  // Recyclarr keeps further configs one folder below its settings, secrets and includes.
  const folders = basename(resolve(folder)) === "configs" ? [folder, join(folder, "..")] : [folder];
  const findBeside = (name: string): string | undefined =>
    folders.flatMap((each) => [join(each, `${name}.yml`), join(each, `${name}.yaml`)]).find(existsSync);
  const secretsFile = options.secretsFile ?? findBeside("secrets");

  let providers: Promise<Provider[]> | undefined;
  function allProviders(): Promise<Provider[]> {
    const context = { findings, cache: join(playfitHome(), "sync", "providers"), offline, signal };
    providers ??= readProviderSettings(options.settingsFile ?? findBeside("settings"), sources).then((all) =>
      all.map((settings) => new Provider(settings, context)),
    );
    return providers;
  }

  const documents = new Map<string, Promise<Tree | undefined>>();
  const sources: SyncSources = {
    findings,
    text: (file, askedAt) => findings.attempt(async () => readText(file, askedAt)),
    document: (file, askedAt) =>
      remembered(documents, file, () => {
        signal?.throwIfAborted();
        return findings.attempt(async () => parseDocument(readText(file, askedAt), file));
      }),
    beside: (file, other) => (isAbsolute(other) ? normalize(other) : join(dirname(file), other)),
    includePath(include) {
      if (isAbsolute(include)) return include;
      // Before there was an includes folder, they lay among the configs.
      const places = ["includes", "", "configs"].flatMap((inner) => folders.map((each) => join(each, inner, include)));
      return places.find(existsSync) ?? join(folders.at(-1) ?? folder, "includes", include);
    },
    templatePath: async (app, id) => findTemplate(await allProviders(), app, id),
    secretsFile,
    variable: (name) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined),
    guide: (app) => new Guide(app, allProviders),
  };

  // A file that was named outright is checked even if nothing needs it.
  if (options.settingsFile) await allProviders();
  if (options.secretsFile) await sources.document(options.secretsFile);
  return readSyncFile(normalize(path), sources);
}
