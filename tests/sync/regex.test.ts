import { expect, test } from "vitest";
import { regexProblem } from "../../shared/stack/sync/regex.ts";

test.each([
  "[])]x",
  "(?i)dv",
  "(?>a+)b",
  "\\A\\p{L}+\\z",
  "(?<a>x)|(?<a>y)\\k<a>",
  "(?'n'x)(?(n)a|b)",
  "[a-z-[aeiou]]",
  "a{,",
  "\\'s",
  "\\b?x",
  "(?#note)a",
  "(?x) a # (",
])(".NET takes %s, so playfit does", (pattern) => expect(regexProblem(pattern)).toBeUndefined());

test.each([
  ["\\b(x265", "\\b(x265)"],
  ["[abc", "[abc]"],
  ["*.mkv", ".*.mkv"],
  ["a\\_b", "a_b"],
  ["DD++", "DD\\++"],
  ["x)", "x\\)"],
])("%s is refused, and %s is offered", (pattern, repair) =>
  expect(regexProblem(pattern)).toContain(`Did you mean "${repair}"?`),
);

test.each(["[z-a]", "(a)\\2x(", "a{3,1}"])("%s is refused", (pattern) =>
  expect(regexProblem(pattern)).toContain("not a valid"),
);
