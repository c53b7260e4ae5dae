// Plain JavaScript with no dependencies, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const program = join(root, "dist/agent/playfit.js");

const BUILD_INPUTS = [
  "agent",
  "shared",
  "web",
  "exports",
  "public/page",
  "packaging/licenses",
  "package.json",
  "package-lock.json",
  "vite.config.ts",
];
const buildStamp = join(root, "dist/.playfit-build");

/** Installs and builds whatever is missing or out of date. */
export function prepare() {
  install();
  if (textOf(buildStamp) !== digest(BUILD_INPUTS)) build();
}

export function install() {
  if (isInstalled()) return;
  // npm names its own script, which avoids the shell that `npm.cmd` needs on Windows.
  const npm = process.env.npm_execpath;
  // No package needs its script, and this one's own would start the build twice. `npm install -g` hands its mode down.
  const args = [
    "ci",
    "--include=dev",
    "--no-audit",
    "--ignore-scripts",
    "--no-global",
    "--no-dry-run",
    "--prefix",
    root,
  ];
  if (npm) step("Installing packages", process.execPath, [npm, ...args]);
  else step("Installing packages", "npm", args);
}

/** npm records what it has installed, whichever command did it. Optional packages are for other systems. */
function isInstalled() {
  /** @type {(path: string) => Record<string, { version?: string, optional?: boolean }>} */
  const packagesIn = (path) => JSON.parse(textOf(join(root, path)) ?? "{}").packages ?? {};
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

export function build() {
  const vite = [join(root, "node_modules/vite/bin/vite.js"), "build", "--logLevel", "warn"];
  rmSync(join(root, "dist"), { recursive: true, force: true });
  step("Building the commands", process.execPath, vite);
  step("Building the threads and exports", process.execPath, [...vite, "--mode", "threads"]);
  step("Building the page", process.execPath, [...vite, "--mode", "page"]);
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), "-p", "exports", "--noCheck"];
  step("Writing the types", process.execPath, [...tsc, "--noEmit", "false", "--emitDeclarationOnly"]);
  const generated = "shared/stack/arr/generated";
  cpSync(join(root, generated), join(root, "dist/types", generated), { recursive: true });
  for (const bin of [program, join(root, "dist/agent/direct-play-nice.js")]) chmodSync(bin, 0o755);
  writeFileSync(buildStamp, digest(BUILD_INPUTS));
}

/**
 * @param {string} title
 * @param {string} command
 * @param {string[]} args
 */
function step(title, command, args) {
  console.error(`${title}…`);
  // Everything goes to stderr, so that stdout carries only playfit's own output.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2] });
  if (status === 0) return;
  console.error(`${title} failed. Fix the error above, then run the same command again.`);
  process.exit(1);
}

/** @param {string} path */
function textOf(path) {
  return existsSync(path) ? readFileSync(path, "utf8") : undefined;
}

/** @param {string[]} paths */
function digest(paths) {
  const hash = createHash("sha1");
  for (const file of paths.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest("hex");
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesUnder(`${path}/${name}`));
}
