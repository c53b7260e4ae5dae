import { MOST_INCLUDES } from "../../documents/limits.ts";
import { type MergeRules, mergeTrees } from "../../documents/merge.ts";
import type { Tree } from "../../documents/tree.ts";
import { Value } from "../../documents/value.ts";
import type { SyncSources } from "../sources.ts";
import { substitutedDocument } from "../substitute.ts";

export const BUILDARR_MERGE: MergeRules = { nullReplaces: true };

/** As in Buildarr, an included file overrides the one that includes it, and a later one an earlier one. */
export async function mergeIncludes(root: Tree, sources: SyncSources): Promise<Tree> {
  let merged = root;
  let count = 0;

  async function follow(tree: Tree, chain: string[]): Promise<void> {
    const includes = Value.of(tree, sources.findings)
      .entries()
      .find(({ key }) => key === "includes");
    for (const include of includes?.list() ?? []) {
      const name = include.text();
      if (name === undefined) continue;
      const path = sources.beside(include.at.file, name);
      if (chain.includes(path)) {
        include.problem(`${include.shown} includes itself, directly or through other files.`);
      } else if (++count > MOST_INCLUDES) {
        if (count === MOST_INCLUDES + 1)
          include.problem(`There are more than ${MOST_INCLUDES} includes, which is the limit.`);
      } else {
        const included = await substitutedDocument(path, include.at, sources);
        if (included?.kind === "table") merged = mergeTrees(merged, included, BUILDARR_MERGE);
        if (included) await follow(included, [...chain, path]);
      }
    }
  }

  await follow(root, [root.at.file]);
  return merged;
}
