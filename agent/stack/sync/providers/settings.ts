import { isAbsolute, resolve } from "node:path";
import { childOf } from "../../../../shared/stack/sync/documents/tree.ts";
import { Value } from "../../../../shared/stack/sync/documents/value.ts";
import { SYNCED_APPS, type SyncedApp } from "../../../../shared/stack/sync/model.ts";
import type { Origin } from "../../../../shared/stack/sync/problems.ts";
import type { SyncSources } from "../../../../shared/stack/sync/readers/sources.ts";
import { substitute } from "../../../../shared/stack/sync/readers/substitute.ts";
import type { Repository } from "./git.ts";

const TYPES = ["trash-guides", "config-templates", "custom-formats"] as const;

export type ProviderSettings = {
  name: string;
  type: (typeof TYPES)[number] | "retired-release-profiles";
  at?: Origin;
  service?: SyncedApp;
  /** A folder or a repository. There is none where the settings are wrong. */
  source?: string | Repository;
};

const GUIDES = "https://github.com/TRaSH-Guides/Guides.git";
const TEMPLATES = "https://github.com/recyclarr/config-templates.git";

/** The guides dropped Sonarr 3's release profiles in March 2025. Configs still name them, and this commit has them. */
const RETIRED: ProviderSettings = {
  name: "official-release-profiles",
  type: "retired-release-profiles",
  source: { url: GUIDES, reference: "66475db8ed73051316f196773d2d409164a18f73" },
};

const OFFICIAL = [
  { name: "official-guides", type: "trash-guides", source: { url: GUIDES, reference: "master" } },
  { name: "official-templates", type: "config-templates", source: { url: TEMPLATES, reference: "master" } },
] as const;

const KEYS = ["resource_providers", "repositories", "repository"] as const;
const UNMANAGED = ["enable_ssl_certificate_validation", "git_path", "log_janitor", "notifications"];

type Listed = ProviderSettings & { replacesDefault?: boolean };

/** Every provider, the one that wins last. */
export async function readProviderSettings(
  file: string | undefined,
  sources: SyncSources,
): Promise<ProviderSettings[]> {
  const problems = sources.findings.problems.length;
  const listed = file === undefined ? [] : await readListed(file, sources);
  // Wrong settings may have meant to replace any official provider, so none is fetched.
  if (sources.findings.problems.length > problems) return TYPES.map((type) => ({ name: type, type }));

  const isKept = ({ type }: ProviderSettings): boolean =>
    !listed.some((each) => each.type === type && each.replacesDefault);
  return [...(isKept(OFFICIAL[0]) ? [RETIRED] : []), ...OFFICIAL.filter(isKept), ...listed];
}

async function readListed(file: string, sources: SyncSources): Promise<Listed[]> {
  const tree = await sources.document(file);
  if (!tree) return [];
  // Only these, so that the secrets of Recyclarr's notifications need not be there.
  for (const section of KEYS.flatMap((key) => childOf(tree, key) ?? [])) await substitute(section, sources);
  const fields = Value.of(tree, sources.findings).fields(KEYS, { unmanaged: UNMANAGED });

  const older = fields.repositories.fields(["trash_guides", "config_templates"]);
  const listed = [
    ...readOlderForm(older.trash_guides.or(fields.repository), OFFICIAL[0], sources),
    ...readOlderForm(older.config_templates, OFFICIAL[1], sources),
  ];
  for (const value of fields.resource_providers.list()) {
    const provider = readProvider(value, sources);
    if (!provider) continue;
    if (listed.some(({ name }) => name === provider.name))
      value.problem(`There is a provider named "${provider.name}" already.`);
    const hasRival = listed.some(({ type, replacesDefault }) => replacesDefault && type === provider.type);
    if (provider.replacesDefault && hasRival)
      value.problem(`Only one provider of the type ${provider.type} can have "replace_default".`);
    listed.push(provider);
  }
  return listed;
}

function readProvider(value: Value, sources: SyncSources): Listed | undefined {
  const fields = value.fields(["name", "type", "clone_url", "reference", "path", "service", "replace_default"]);
  const name = fields.name.required().text();
  if (name && !/^[\w-]+$/.test(name))
    fields.name.problem("A provider's name may have letters, digits, hyphens and underscores.");
  const type = fields.type.required().oneOf(TYPES);
  const service = (type === "custom-formats" ? fields.service.required() : fields.service).oneOf(SYNCED_APPS);

  const place = fields.clone_url.or(fields.path);
  const text = place.given ? place.required().text() : value.problem('A provider needs "clone_url" or "path".');
  if (place === fields.path && fields.reference.given) fields.reference.note('"reference" has no effect on a folder.');
  const replacesDefault = fields.replace_default.flag();
  if (!name || !type || !text) return undefined;
  const source =
    place === fields.path ? sources.beside(place.at.file, text) : repositoryOf(text, place, fields.reference, sources);
  return { name, type, at: value.at, service, source, replacesDefault };
}

/** Before there were providers, the settings could point each official repository elsewhere. */
function readOlderForm(value: Value, official: (typeof OFFICIAL)[number], sources: SyncSources): Listed[] {
  if (!value.given) return [];
  const { clone_url, branch, sha1 } = value.fields(["clone_url", "branch", "sha1"], { unmanaged: ["git_path"] });
  const source = repositoryOf(clone_url.text() ?? official.source.url, clone_url, sha1.given ? sha1 : branch, sources);
  return [{ name: value.key, type: official.type, at: value.at, source, replacesDefault: true }];
}

function repositoryOf(url: string, place: Value, referenceField: Value, sources: SyncSources): Repository {
  const reference = referenceField.text() ?? "master";
  // git would take anything else for an option, a pattern or a refspec.
  if (!/^[^-+\s:*?[\\^~][^\s:*?[\\^~]*$/.test(reference)) {
    referenceField.problem(`"${referenceField.key}" must be the name of a branch or a tag, or a commit's hash.`);
  }
  if (/^-|\p{Cc}/u.test(url)) place.problem(`"${place.key}" must be the address or the path of a git repository.`);
  const isRelativePath = !url.includes(":") && !isAbsolute(url);
  return { url: isRelativePath ? resolve(sources.beside(place.at.file, url)) : url, reference };
}
