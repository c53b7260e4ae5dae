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
export async function syncScene(name = "sonarr", options = {}) {
  const [box, arr] = [agentBox(), await freshArr(name, options)];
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
