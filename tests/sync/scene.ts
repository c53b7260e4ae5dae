import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { agentBox, arrVariables } from "../support/agent.ts";
import { freshArr } from "./arrs.ts";

export const PLAIN_FILE = `
tags: [uhd]
custom_formats:
  - name: x265
    specifications:
      - name: x265
        implementation: ReleaseTitleSpecification
        required: true
        fields: [{ name: value, value: "[xh].?265" }]
quality_profiles:
  - name: HD-1080p
    upgradeAllowed: true
    cutoff: 7
    formatItems:
      - { name: x265, score: -100 }
`;

/** The built program, an Arr that its variables name, and a folder for sync files. */
export async function syncScene(name = "sonarr", options = {}, root?) {
  const [box, arr] = [agentBox(root), await freshArr(name, options)];
  const env = arrVariables(arr, arr.app.toUpperCase());
  function write(file, text) {
    mkdirSync(dirname(box.path(file)), { recursive: true });
    writeFileSync(box.path(file), text);
  }
  write("sync.yml", PLAIN_FILE);
  return {
    box,
    arr,
    env,
    write,
    sync: (args) => box.run(`sync ${args}`, { env }),
    syncJson: (args) => box.json(`sync ${args}`, { env }),
  };
}

/** A guide of the test's own, as a local resource provider. */
export function writeGuide(write, formats) {
  const paths = (app) => ({
    custom_formats: [`${app}/cf`],
    qualities: [],
    naming: [],
    quality_profiles: [],
    custom_format_groups: [],
  });
  write("guide/metadata.json", JSON.stringify({ json_paths: { sonarr: paths("sonarr"), radarr: paths("radarr") } }));
  for (const app of ["sonarr", "radarr"]) {
    for (const [id, name] of Object.entries(formats)) {
      const specifications = [
        {
          name: "Title",
          implementation: "ReleaseTitleSpecification",
          negate: false,
          required: true,
          fields: { value: `word${id}` },
        },
      ];
      write(
        `guide/${app}/cf/${id}.json`,
        JSON.stringify({ trash_id: id.repeat(32), name, trash_scores: { default: 10 }, specifications }),
      );
    }
  }
  write(
    "settings.yml",
    "resource_providers:\n  - { name: own, type: trash-guides, path: guide, replace_default: true }\n",
  );
}

export const recyclarrInstance = (arr, ids, more = "") => `${arr.app}:
  ${arr.app}-main:
    base_url: ${arr.url}
    api_key: ${arr.apiKey}
    ${more}
    custom_formats:
      - trash_ids: [${ids.map((id) => id.repeat(32))}]
        assign_scores_to: [{ name: HD-1080p }]
`;
