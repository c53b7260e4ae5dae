// Writes the Arr API types from the OpenAPI files in the samples folder.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { root } from "../../agent/launch/prepare.mjs";

const specs = resolve(root, process.env.PLAYFIT_SAMPLES || "../shared", "arr/openapi");
// The generator needs TypeScript 5's compiler API, so it is not among the project's own packages.
const generator = [
  "exec",
  "--yes",
  "--package=openapi-typescript@7",
  "--package=typescript@5",
  "--",
  "openapi-typescript",
];

for (const name of ["sonarr-v3", "radarr-v3", "prowlarr-v1"]) {
  const [spec, types] = [resolve(specs, `${name}.json`), resolve(root, `shared/stack/arr/generated/${name}.d.ts`)];
  execFileSync("npm", [...generator, spec, "-o", types], { cwd: specs, stdio: "inherit" });
}
