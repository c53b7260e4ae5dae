import { execFile, spawn } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished } from "vitest";
import { LINES, putPictureFilm } from "../agent/pictures.ts";
import { until } from "../support/agent.ts";
import { ROOT, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { textsIn } from "../support/drawn-text.ts";
import { probe } from "../support/films.ts";
import { git } from "../sync/guides.ts";

/** A stranger's shell: nothing of this npm run, and no compiler. */
function stranger() {
  const [folder, broken] = [tempFolder(), tempFolder()];
  for (const name of ["cc", "c++", "gcc", "g++", "clang", "make", "python", "python3"])
    writeFileSync(join(broken, name), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(PLAYFIT_|NODE_ENV|VITEST|INIT_CWD|npm_(?!config_(registry|cache|userconfig)))/.test(name),
  );
  const paths = process.env.PATH.split(delimiter).filter((path) => !path.includes("node_modules"));
  const PATH = [broken, join(folder, "prefix/bin"), join(folder, "node_modules/.bin"), ...paths].join(delimiter);
  const env = {
    ...Object.fromEntries(own),
    PATH,
    PLAYFIT_HOME: join(folder, "home"),
    NODE_EXTRA_CA_CERTS: process.env.INSTALL_CA_CERTS,
    npm_config_prefer_offline: "true",
  };
  const run = async (command, ...args) =>
    (await promisify(execFile)(command, args, { cwd: folder, env, maxBuffer: 1e8 })).stdout;
  return { folder, env, run };
}

async function expectTheMainJob({ folder, env, run }) {
  await putPictureFilm(join(folder, "in.mkv"));
  await run("playfit", "convert", "in.mkv", "out.mp4", "--device", "chromecast_3rd_gen");
  expect((await probe(join(folder, "out.mp4"))).video.codec_name).toBe("h264");
  expect(textsIn(join(folder, "out.en.srt"))).toEqual(LINES);
  expect(JSON.parse(await run("playfit", "plan", "out.mp4", "--ffmpeg", "wasm", "--json")).action).toBe("none");

  const agent = spawn("playfit", ["serve", "--json", "--host", "127.0.0.1", "--port", "0"], { cwd: folder, env });
  onTestFinished(() => agent.kill());
  let said = "";
  agent.stdout.on("data", (chunk) => (said += chunk));
  const { url } = await until(() => JSON.parse(said));
  const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())[1];
  expect((await fetch(new URL(script, url))).headers.get("content-type")).toMatch(/javascript/);
  expect(await run("playfit", "ping")).toContain(url);
  expect(await (await fetch(new URL("licenses.txt", url))).text()).toContain("@ffmpeg/core");

  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport({ command: "playfit", args: ["mcp"], cwd: folder, env }));
  onTestFinished(() => client.close());
  expect((await client.listTools()).tools.length).toBeGreaterThan(0);
}

thorough(
  "installed from its tarball, as the Dockerfile does, it converts, reads subtitles and serves the page",
  async () => {
    const shell = stranger();
    const tarball = (await shell.run("npm", "pack", ROOT, "--silent")).trim();
    await shell.run(
      "npm",
      "install",
      "--global",
      "--ignore-scripts",
      "--prefix",
      join(shell.folder, "prefix"),
      `./${tarball}`,
    );
    await expectTheMainJob(shell);
    // Most of the server's libraries load only when they are used, so each is loaded here from where it was installed.
    const built = join(shell.folder, "prefix/lib/node_modules/playfit/dist/agent");
    const code = readdirSync(built).flatMap((name) =>
      name.endsWith(".js") ? readFileSync(join(built, name), "utf8") : [],
    );
    const imported = new Set(code.join().match(/(?<=(?:\bfrom|import\()["`])[@a-z][\w./-]*(?=["`][;)])/g));
    expect([...imported]).toEqual(expect.arrayContaining(["bullmq", "jose", "nodemailer", "selfsigned"]));
    writeFileSync(join(built, "load.js"), [...imported].map((name) => `import "${name}";`).join(""));
    await shell.run(process.execPath, join(built, "load.js"));
    const scripts = join(shell.folder, "prefix/lib/node_modules/playfit/public/scripts");
    expect(await shell.run(join(scripts, "striptracks.sh"), "--help")).toMatch(/--audio/);
  },
  600_000,
);

thorough(
  "installed from a git URL, it does the same, and its exports work with their types",
  async () => {
    const [shell, repository] = [stranger(), tempFolder()];
    cpSync(ROOT, repository, {
      recursive: true,
      filter: (path) => !["node_modules", "dist", ".git"].includes(basename(path)),
    });
    for (const command of ["init -q", "add -A", "commit -qm playfit"]) git(repository, ...command.split(" "));
    writeFileSync(join(shell.folder, "package.json"), '{ "type": "module" }');
    await shell.run("npm", "install", "--no-audit", `git+${pathToFileURL(repository)}`);
    await expectTheMainJob(shell);

    writeFileSync(join(shell.folder, "use.ts"), readFileSync(new URL("./use-exports.ts", import.meta.url)));
    const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
    await shell.run(join(ROOT, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", ...types, "use.ts");
    expect(await shell.run(process.execPath, "use.js")).toBe("Every export works.\n");
  },
  600_000,
);
