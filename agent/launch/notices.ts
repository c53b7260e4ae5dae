import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";

/** Texts for packages that ship none, or that hold more than their own text covers. One file serves a whole scope. */
const SUPPLIED = "packaging/licenses";

/**
 * Writes the licences of a build's packages into one file. Vite's `build.license` sees neither workers nor the service
 * worker, and passes over a package with no text. `injected` names packages whose code comes in without an import.
 */
export function notices(fileName: string, injected: string[] = []): { collect: Plugin; write: Plugin } {
  const folders = new Set(["rolldown", ...injected].map((name) => join("node_modules", name)));
  const collect: Plugin = {
    name: "collect-notices",
    renderChunk(_, { moduleIds }) {
      for (const id of moduleIds) {
        const folder = /^[^\0]*node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll("\\", "/"))?.[0];
        if (folder) folders.add(folder);
      }
    },
  };
  const write: Plugin = {
    ...collect,
    generateBundle() {
      const sections = [...new Set([...folders].map(noticeOf))].sort();
      const source = `playfit is under the GPL, version 3 or later. It includes these packages.\n\n${sections.join("")}`;
      this.emitFile({ type: "asset", fileName, source });
    },
  };
  return { collect, write };
}

function noticeOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const own = readdirSync(folder).find((file) => /^(licen[cs]e|copying)/i.test(file));
  const path = [join(SUPPLIED, `${name.split("/")[0]}.txt`), own && join(folder, own)].find(
    (each) => each && existsSync(each),
  );
  if (!path) throw new Error(`${name} ships no licence text; add its project's to ${SUPPLIED}.`);
  return `======== ${name} ${version} ========\n\n${readFileSync(path, "utf8").trim()}\n\n`;
}
