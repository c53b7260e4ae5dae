import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { build } from "vite";
import { root } from "../../agent/launch/prepare.mjs";
import { folder, median, report } from "./measure.mjs";

/** Each round is a process of its own, so that none runs on code that an earlier one has warmed. */
export async function run() {
  const outDir = join(folder, "rules");
  await build({
    configFile: false,
    logLevel: "error",
    publicDir: false,
    ssr: { noExternal: true },
    build: {
      ssr: join(root, "tests/bench/rules-round.mjs"),
      outDir,
      rollupOptions: { output: { entryFileNames: "round.mjs" } },
    },
  });
  const rounds = Array.from({ length: 5 }, () => {
    const { status, stdout, stderr } = spawnSync(process.execPath, ["--expose-gc", join(outDir, "round.mjs")], {
      encoding: "utf8",
    });
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  });
  const [{ rules, examined, listed }] = rounds;
  const joining = median(rounds.map((round) => round.joining));
  report(
    `${rules} rules over ${examined} items`,
    `read, decided and ${listed} explained; joining the services' answers into items took ${joining.toFixed(2)} s more`,
    median(rounds.map(({ cpu }) => cpu)),
    1,
    " s of CPU",
  );
}
