import { formatBytes, formatCount } from "../../shared/base/text/units.ts";
import type { RuleOutcome } from "../../shared/stack/rules/model.ts";
import type { ItemReport, RulesCheck, RulesReport } from "../../shared/stack/rules/schemas.ts";
import {
  conditionText,
  fateText,
  flagsOf,
  lossText,
  OUTCOME_WORDS,
  rulesSummary,
} from "../../shared/stack/rules/words.ts";
import { print, printable, styled, table } from "../base/log/terminal.ts";

const SIGNS: Record<RuleOutcome, string> = { yes: "✓", "by-null": "!", partly: "~", unknown: "?", no: "✗" };

function itemLines(item: ItemReport): string[] {
  const { title, key, bytes, status, reason, files = [], rules } = item;
  const fate = [fateText(item), ...flagsOf(item)].join(", ");
  const about = [...(bytes > 0 ? [formatBytes(bytes)] : []), ...(status === "planned" ? [key] : [])];
  return [
    styled(
      status === "failed" ? "red" : "bold",
      `${title}: ${fate}${about.length > 0 ? ` (${about.join(", ")})` : ""}`,
    ),
    ...[lossText(item), reason].flatMap((note) => (note ? styled("yellow", `  ${note}`) : [])),
    ...files.map((file) => printable(`  ${file}`)),
    ...rules.flatMap(({ name, action, outcome, conditions }) => [
      printable(`  ${action} "${name}" ${OUTCOME_WORDS[outcome]}`),
      ...conditions.map((each) =>
        printable(`${"  ".repeat(each.depth + 2)}${SIGNS[each.outcome]} ${conditionText(each)}`),
      ),
    ]),
  ];
}

const noteLines = (notes: readonly string[]): string[] => notes.map((note) => styled("yellow", `Note: ${note}`));

export function printCheck({ file, rules, notes }: RulesCheck): void {
  const rows = rules.map(({ line, target, action, name }) => [`line ${line}`, target, action, name]);
  const summary = printable(`${file} has ${formatCount(rules.length, "rule")}, and no mistakes.`);
  print([table(rows), ...noteLines(notes), summary].join("\n"));
}

export function printRulesReport(report: RulesReport): void {
  const { items, rules, notes, applied, refusal, error } = report;
  // What changes comes last, where a terminal leaves it in view.
  for (const item of items.toReversed()) print(`${itemLines(item).join("\n")}\n`);
  const rows = rules.map(({ name, action, matched, undecided }) => [action, `${matched}`, `${undecided}`, name]);
  print(`${table([["Action", "Matched", "Undecided", "Rule"], ...rows])}\n`);
  print([...noteLines(notes), rulesSummary(report)].join("\n"));
  const trouble = error ? `${error} The run stopped there.` : refusal;
  if (trouble) print(styled("red", trouble));
  else if (!applied && items.some(({ status }) => status === "planned"))
    print("Nothing was changed. Add --apply to do it.");
}
