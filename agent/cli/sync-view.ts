import type { ChangeReport, InstanceReport, SyncReport } from "../../shared/stack/sync/schemas.ts";
import { outcomeText, subjectText, valueText } from "../../shared/stack/sync/words.ts";
import { print, printable, printJson, styled } from "../base/log/terminal.ts";

const SIGNS = { create: ["+", "green"], update: ["~", "yellow"], delete: ["-", "red"] } as const;

function changeLines(change: ChangeReport, showsStatus: boolean): string[] {
  const { action, fields, status, error } = change;
  const [sign, colour] = SIGNS[action];
  const outcome = showsStatus ? ` [${status === "skipped" ? "not tried" : status}]` : "";
  return [
    styled(colour, `  ${sign} ${subjectText(change)}${outcome}`),
    ...(error ? [styled("red", `      ${error}`)] : []),
    ...fields.map(({ field, from, to }) =>
      printable(`      ${field}: ${action === "create" ? "" : `${valueText(from)} → `}${valueText(to)}`),
    ),
  ];
}

function instanceLines(report: InstanceReport): string[] {
  const { instance, url, changes, notes, snapshot, error } = report;
  const next = changes.length > 0 ? " Run it again once that is mended, and it does the rest." : "";
  return [
    styled("bold", `${instance} at ${url}`),
    ...changes.flatMap((change) => changeLines(change, report.status === "failed")),
    ...notes.map((note) => styled("yellow", `  Note: ${note}`)),
    printable(`${instance}: ${outcomeText(report)}.${snapshot ? ` The state before is snapshot ${snapshot}.` : ""}`),
    ...(error ? [styled("red", error + next)] : []),
  ];
}

/** Gives the exit code. In JSON the file's notes are on the line of each instance. */
export function printSyncReport({ instances, notes }: SyncReport, json?: boolean): number {
  if (json) for (const report of instances) printJson({ ...report, notes: [...notes, ...report.notes] });
  else {
    const noted = notes.map((note) => styled("yellow", `Note: ${note}`));
    print(
      [noted, ...instances.map(instanceLines)]
        .filter((lines) => lines.length > 0)
        .map((lines) => lines.join("\n"))
        .join("\n\n"),
    );
  }
  return instances.some(({ status }) => status === "failed") ? 1 : 0;
}
