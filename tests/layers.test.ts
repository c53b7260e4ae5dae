import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, tempFolder } from "./support/cli.ts";
import { FOLDER_ORDER, orderFaults } from "./support/layers.ts";

/** The project's own settings, applied to a tree with one file in it. */
function check(file, code, tool, ...args) {
  const tree = tempFolder();
  const write = (name, save) => {
    mkdirSync(dirname(join(tree, name)), { recursive: true });
    save(join(tree, name));
  };
  const rules = ["literal-spreads.grit", "web/kit/colours-in-styles.grit", "web/kit/colours-in-code.grit"];
  for (const name of ["biome.json", ".gitignore", "tsconfig.base.json", "shared/tsconfig.json", ...rules]) {
    write(name, (to) => copyFileSync(join(ROOT, name), to));
  }
  write(file, (to) => writeFileSync(to, code));
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(ROOT, "node_modules", tool), ...args], {
    cwd: tree,
    encoding: "utf8",
  });
  return status === 0 ? "passes" : stdout + stderr;
}

test.each([
  ["shared/a/b.ts", 'export * from "node:fs";', /noNodejsModules/],
  ["shared/a/b.ts", 'export * from "../../agent/main.ts";', /noRestrictedImports/],
  ["agent/a/b.ts", 'export * from "../../web/app.ts";', /noRestrictedImports/],
  ["web/a/b.ts", 'export * from "../../agent/main.ts";', /noRestrictedImports/],
  ["web/a/b.ts", 'export * from "../../shared/base/errors.ts";', /^passes$/],
  ["web/a/b.tsx", 'export const b = <button type="button">Go</button>;', /Use Button from the kit/],
  ["web/kit/b.tsx", 'export const b = <button type="button">Go</button>;', /^passes$/],
  ["web/a/b.tsx", 'export const b = <p style={{ color: "red" }}>Go</p>;', /belong to the kit/],
  ["web/a/b.ts", 'export const b = "#ff0000";', /belong to the kit/],
  ["web/a/b.css", ".b { color: #f00; }", /belong to the kit/],
  ["web/a/b.css", ".b { border: 1px solid red; }", /belong to the kit/],
  ["web/a/b.css", ".b { color: var(--text); border: 0; }", /^passes$/],
  ["web/kit/b.css", ".b { color: #f00; }", /^passes$/],
  ["agent/a/b.ts", "export const b = (c, d) => ({ e: 1, ...{ c, d } });", /only pleases the formatter/],
  ["shared/a/b.ts", "export const b = (c, d) => [1, ...[c, d]];", /only pleases the formatter/],
  ["shared/a/b.ts", "export const b = { c: 1, ...({ d: 2 } as const) };", /only pleases the formatter/],
  ["tests/a/b.ts", "export const b = (c, d) => Math.max(1, ...[c, d]);", /only pleases the formatter/],
  ["web/a/b.tsx", "export const b = (C, d) => <C {...{ d }} />;", /only pleases the formatter/],
  ["agent/a/b.ts", "export const b = (c, d) => [{ ...(c && { d }) }, ...[c, d].map(String)];", /^passes$/],
])("linting %s with %s gives %s", (file, code, outcome) => {
  expect(check(file, code, "@biomejs/biome/bin/biome", "lint", file)).toMatch(outcome);
});

test.each([
  ["process.pid", /Cannot find name 'process'/],
  ["localStorage.length", /Cannot find name 'localStorage'/],
  ["Math.PI", /^passes$/],
])("type-checking %s in the core gives %s", (expression, outcome) => {
  expect(check("shared/a.ts", `export const a: number = ${expression};`, "typescript/bin/tsc", "-p", "shared")).toMatch(
    outcome,
  );
});

test.each(Object.entries(FOLDER_ORDER))("each folder of %s imports only those below it", (layer, order) => {
  expect(orderFaults(ROOT, layer, order)).toEqual([]);
});

test("only the composition root names the whole agent", () => {
  const names = readdirSync(join(ROOT, "agent"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const naming = names.filter((name) => /(?<!")\bAgent\b/.test(readFileSync(join(ROOT, "agent", name), "utf8")));
  expect(naming.sort()).toEqual([join("server", "agent.ts"), join("server", "serve.ts")]);
});

function faultsOf(files, order = ["low", "high"]) {
  const tree = tempFolder();
  for (const [name, code] of Object.entries(files)) {
    mkdirSync(dirname(join(tree, "agent", name)), { recursive: true });
    writeFileSync(join(tree, "agent", name), code);
  }
  return orderFaults(tree, "agent", order);
}

test.each([
  'import { a } from "../../high/a.ts";',
  'import type { A } from "../../high/a.ts";',
  'import "../../high/a.ts";',
  'export * from "../../high/a.ts";',
  'const a = await import("../../high/a.ts");',
  'type A = import("../../high/a.ts").A;',
  'new Worker(new URL("../../high/a.ts", import.meta.url));',
  'import { a } from "../../../agent/high/a.ts";',
])("%s is refused upwards, and allowed downwards", (code) => {
  const files = { "low/deep/b.ts": code };
  expect(faultsOf(files)).toEqual(["agent/low/deep/b.ts imports agent/high/a.ts"]);
  expect(faultsOf(files, ["high", "low"])).toEqual([]);
});

test("an entry point may import any folder, and no folder may import it", () => {
  const files = { "main.ts": 'import "./high/a.ts";', "high/a.ts": 'import "../main.ts";' };
  expect(faultsOf(files)).toEqual(["agent/high/a.ts imports agent/main.ts"]);
});

test("a new folder needs a place in the order, and an eleventh gets none", () => {
  expect(faultsOf({ "new/a.ts": "" })).toEqual(["agent/new has no place in the order"]);
  const eleven = [..."abcdefghijk"];
  const files = Object.fromEntries(eleven.map((name) => [`${name}/a.ts`, ""]));
  expect(faultsOf(files, eleven)).toEqual(["agent has more than 10 folders"]);
});
