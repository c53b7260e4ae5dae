import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { API, ModuleKind, SignatureKind, SymbolFlags, TypeFlags } from "typescript/sync";
import { onTestFinished } from "vitest";
import { manifestOf } from "./release.ts";

const entriesOf = (root) =>
  Object.entries(manifestOf(root).exports)
    .filter(([, files]) => files.types)
    .map(([path, files]) => ({
      name: `playfit${path.slice(1)}`,
      types: join(root, files.types),
      code: join(root, files.default),
    }));

/** The built declarations as a user's compiler sees them, however the source spells or spreads a type. */
function declarations(root) {
  const api = new API({ cwd: root });
  onTestFinished(() => api.close());
  const options = { strict: true, module: ModuleKind.NodeNext, skipLibCheck: true, types: ["node"] };
  const program = api.createProgram(
    entriesOf(root).map(({ types }) => types),
    options,
  );
  const { checker } = program.getProject();
  const exportsOf = (file) => {
    const module = checker.getSymbolOfSourceFile(file);
    return module ? checker.getExportsOfModule(module) : [];
  };

  /** `around` holds the types on the way here, so that one that holds itself ends. */
  function* typeFacts(at, type, depth, around = []) {
    for (const part of type.isUnionType() ? type.getTypes() : [type]) {
      if (part.flags & TypeFlags.Undefined) continue;
      if (part.isStringLiteralType()) yield `${at} = ${JSON.stringify(part.value)}`;
      if (depth === 0 || around.includes(part) || !(part.isObjectType() || part.isIntersectionType())) continue;
      const inside = (step, inner) => typeFacts(at + step, inner, depth - 1, [...around, part]);
      if (checker.isArrayType(part)) yield* inside("[]", checker.getTypeArguments(part)[0]);
      else if (checker.getSignaturesOfType(part, SignatureKind.Call).length === 0) {
        for (const { valueType } of checker.getIndexInfosOfType(part)) yield* inside(".*", valueType);
        for (const member of checker.getPropertiesOfType(part).filter(isOwn)) {
          yield `${at}.${member.name}`;
          yield* inside(`.${member.name}`, checker.getTypeOfSymbol(member));
        }
      }
    }
  }
  const resolved = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const declared = (at, symbol, depth) => [...typeFacts(at, checker.getDeclaredTypeOfSymbol(resolved(symbol)), depth)];
  return { files: program.getSourceFileNames(), exportsOf, resolved, declared };
}

/** Not a member of one of the language's own types. */
const isOwn = ({ name, declarations }) =>
  !name.startsWith("__@") && !declarations.some(({ path }) => /\/lib\.[\w.]+\.d\.ts$/.test(path));

/** These come from the Arrs' OpenAPI files, and follow them. */
const GENERATED = ["Sonarr", "Radarr", "Prowlarr", "ArrClient"];

/** With the error, reason and warning codes, which are values of `ErrorCode` and `PlanJson`. */
export async function exported(root) {
  const { exportsOf, resolved, declared } = declarations(root);
  const facts = Object.keys(manifestOf(root).exports).map((path) => `export playfit${path.slice(1)}`);
  for (const { name, types, code } of entriesOf(root)) {
    facts.push(...Object.keys(await import(pathToFileURL(code))).map((key) => `export ${name} value ${key}`));
    for (const symbol of exportsOf(types)) {
      const isType = resolved(symbol).flags & SymbolFlags.Type;
      const at = `export ${name} ${isType ? "type" : "declares"} ${symbol.name}`;
      facts.push(at, ...(isType ? declared(at, symbol, GENERATED.includes(symbol.name) ? 1 : 8) : []));
    }
  }
  return facts;
}

export function settings(root) {
  const { files, exportsOf, declared } = declarations(root);
  const symbol = files
    .filter((file) => file.startsWith(join(root, "dist")) && file.includes("/settings/"))
    .flatMap(exportsOf)
    .find(({ name }) => name === "Settings");
  const snakeCase = (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return declared("", symbol, 8).map((fact) => `setting ${fact.slice(1).replace(/^\S+/, snakeCase)}`);
}
