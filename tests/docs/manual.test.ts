import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.ts";
import * as references from "./references.ts";

test.each(Object.entries(references))(
  "the reference of %s is current, or else run npm run docs",
  async (name, write) => {
    await expect(write()).toMatchFileSnapshot(join(ROOT, "docs/reference", `${name}.md`));
  },
);

const anchorsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link in the manual leads somewhere", () => {
  const pages = ["README.md", ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`)];
  const broken = pages
    .filter((name) => name.endsWith(".md"))
    .flatMap((name) =>
      [...readFileSync(join(ROOT, name), "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
        ([link, to, anchor]) => {
          const file = to ? join(ROOT, dirname(name), to) : join(ROOT, name);
          return existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)) ? [] : `${name}: ${link}`;
        },
      ),
    );
  expect(broken).toEqual([]);
});
