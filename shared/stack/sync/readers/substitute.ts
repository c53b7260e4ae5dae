import { childOf, type Leaf, shownKey, type Tree } from "../documents/tree.ts";
import { didYouMean } from "../documents/value.ts";
import type { Origin } from "../problems.ts";
import type { SyncSources } from "./sources.ts";

const TAGS = ["!secret", "!env_var", "!file"];

/** Replaces each `!secret`, `!env_var` and `!file` in the tree with its value. */
export async function substitute(tree: Tree, sources: SyncSources): Promise<void> {
  for (const leaf of taggedLeaves(tree, new Set())) {
    const { tag = "", text } = leaf;
    Object.assign(leaf, { tag: undefined, value: null, text: "", failed: true });
    const [name = "", fallback] = tag === "!env_var" ? text.trim().split(/\s+(.*)/s) : [text.trim()];
    const value = await lookUp(tag, name, fallback, leaf.at, sources);
    if (value !== undefined) Object.assign(leaf, { value, text: value, failed: false, shownAs: `from ${tag} ${name}` });
  }
}

export async function substitutedDocument(
  path: string,
  askedAt: Origin | undefined,
  sources: SyncSources,
): Promise<Tree | undefined> {
  const tree = await sources.document(path, askedAt);
  if (tree) await substitute(tree, sources);
  return tree;
}

/** The secret of that name as a value that no message shows, if there is one. */
export async function findSecret(name: string, sources: SyncSources): Promise<Leaf | undefined> {
  const file = sources.secretsFile;
  const leaf = file === undefined ? undefined : childOf(await sources.document(file), name);
  if (leaf?.kind !== "leaf") return undefined;
  await substitute(leaf, sources);
  return { ...leaf, text: leaf.value === null ? "" : leaf.text, shownAs: `from !secret ${name}` };
}

function taggedLeaves(tree: Tree, found: Set<Leaf>): Set<Leaf> {
  if (tree.kind === "list") for (const item of tree.items) taggedLeaves(item, found);
  else if (tree.kind === "table") for (const entry of tree.entries.values()) taggedLeaves(entry.tree, found);
  else if (tree.tag) found.add(tree);
  return found;
}

async function lookUp(
  tag: string,
  name: string,
  fallback: string | undefined,
  at: Origin,
  sources: SyncSources,
): Promise<string | undefined> {
  const { findings } = sources;
  // The tag is not shown, since it may be a password that starts with "!".
  if (!TAGS.includes(tag))
    return findings.problem(at, `Unknown tag.${didYouMean(tag, TAGS)} Quote a value that starts with "!".`);
  if (!name) return findings.problem(at, `${tag} needs a name after it.`);
  if (tag === "!secret" && at.file === sources.secretsFile)
    return findings.problem(at, "A secret cannot name a secret.");
  if (tag === "!file") return (await sources.text(sources.beside(at.file, name), at))?.trim();
  if (tag === "!secret") return (await findSecret(name, sources))?.text ?? reportMissingSecret(name, at, sources);
  const value = sources.variable(name) || fallback?.replace(/^(["'])(.*)\1$/s, "$2");
  if (value || fallback) return value;
  return findings.problem(at, `The variable ${name} is not set. Set it, or write a default after its name.`);
}

async function reportMissingSecret(name: string, at: Origin, sources: SyncSources): Promise<undefined> {
  const { secretsFile: file, findings } = sources;
  if (file === undefined)
    return findings.problem(at, `The secret "${name}" needs a secrets.yml beside the config, and there is none.`);
  const secrets = await sources.document(file);
  if (!secrets) return undefined;
  const names = secrets.kind === "table" ? [...secrets.entries.keys()].map(shownKey) : [];
  return findings.problem(at, `${file} has no secret "${name}".${didYouMean(name, names)}`);
}
