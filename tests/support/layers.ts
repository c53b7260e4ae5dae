import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";

/** Each layer's folders, lowest first. A folder may import only those before it; a file beside them may import all. */
export const FOLDER_ORDER = {
  shared: ["base", "media", "plan", "convert", "stack", "api"],
  agent: ["base", "engine", "integrations", "library", "jobs", "playback", "stack", "server", "cli", "launch"],
  web: ["kit", "base", "engines", "plan", "settings", "subtitles", "tasks", "screens", "app"],
};

const MOST_FOLDERS = 10;
/** Any quoted relative path, so that types, `import()`, workers' URLs and style sheets count as well. */
const RELATIVE_PATH = /(?<=["'`])\.\.?\/[^"'`\s?]+/g;

/** What breaks the order in one layer of the tree at `root`. */
export function orderFaults(root: string, layer: string, order: string[]): string[] {
  const folders = readdirSync(join(root, layer), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const faults = folders.flatMap(({ name }) =>
    order.includes(name) ? [] : `${layer}/${name} has no place in the order`,
  );
  if (folders.length > MOST_FOLDERS) faults.push(`${layer} has more than ${MOST_FOLDERS} folders`);

  const rankOf = (path: string): number => [...order, path].indexOf(path.split("/")[0]);
  const names = readdirSync(join(root, layer), { recursive: true, encoding: "utf8" });
  for (const file of names.filter((name) => /\.(m?[jt]sx?|css)$/.test(name)).map((name) => name.replaceAll(sep, "/"))) {
    if (rankOf(file) < 0) continue;
    for (const [relative] of readFileSync(join(root, layer, file), "utf8").matchAll(RELATIVE_PATH)) {
      const target = posix.relative(`/${layer}`, posix.join("/", layer, posix.dirname(file), relative));
      if (target && !target.startsWith("..") && rankOf(target) > rankOf(file))
        faults.push(`${layer}/${file} imports ${layer}/${target}`);
    }
  }
  return faults;
}
