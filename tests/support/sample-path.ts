import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

export const samplePath = (...names) => resolve(root, process.env.PLAYFIT_SAMPLES || "../shared", ...names);
