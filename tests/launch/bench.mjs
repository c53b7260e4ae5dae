import { cpus } from "node:os";
import { prepare } from "../../agent/launch/prepare.mjs";
import { installPrograms } from "./programs.mjs";

const SUITES = [
  "plan",
  "audio",
  "transcode",
  "memory",
  "ocr",
  "ocr-engines",
  "extract",
  "scan",
  "rescan",
  "mux",
  "remux",
  "header",
  "tidy",
  "sync",
  "rules",
  "agent",
  "page",
  "page-large",
  "workers",
  "scale",
];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : SUITES.filter((name) => name !== "ocr-engines");
const unknown = wanted.find((name) => !SUITES.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${SUITES.join(", ")}.`);
  process.exit(2);
}

prepare();
installPrograms();
console.log(`${cpus().length} cores (${cpus()[0]?.model.trim()}), Node ${process.versions.node}\n`);
for (const name of wanted) await (await import(`../bench/${name}.mjs`)).run();
