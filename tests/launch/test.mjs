import { spawnSync } from "node:child_process";
import { prepare, root } from "../../agent/launch/prepare.mjs";
import { installPrograms } from "./programs.mjs";

prepare();
installPrograms();
const args = ["node_modules/vitest/vitest.mjs", "run", ...process.argv.slice(2)];
process.exit(spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" }).status ?? 1);
