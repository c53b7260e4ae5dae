import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, tempFolder } from "./support/cli.ts";

/** The project's own settings, applied to a tree with one file in it. */
function check(file, code, tool, ...args) {
  const tree = tempFolder();
  const write = (name, save) => {
    mkdirSync(dirname(join(tree, name)), { recursive: true });
    save(join(tree, name));
  };
  const rules = ["web/kit/colours-in-styles.grit", "web/kit/colours-in-code.grit"];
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
