import { mappingText } from "../../shared/stack/path-doctor/mappings.ts";
import type {
  CheckReport,
  ComposeReport,
  Diagnosis,
  FixReport,
  PathFinding,
} from "../../shared/stack/path-doctor/schemas.ts";
import { printable, styled, table } from "../base/log/terminal.ts";

const COLOURS = { error: "red", warning: "yellow", note: "cyan" } as const;

const indented = (lines: string[]): string[] => lines.map((line) => `  ${printable(line)}`);
const section = (title: string, lines: string[]): string[] =>
  lines.length > 0 ? [[styled("bold", title), ...indented(lines)].join("\n")] : [];

function findingText({ severity, title, steps, offers = [] }: PathFinding): string {
  const choices = offers.map((offer) =>
    offer.isCertain ? "Run this again with --apply to add it." : `--apply --only ${offer.key}  ${mappingText(offer)}`,
  );
  return [`${styled(COLOURS[severity], `${severity}:`)} ${printable(title)}`, ...indented([...steps, ...choices])].join(
    "\n",
  );
}

export const diagnosisText = ({ findings }: Diagnosis): string => findings.map(findingText).join("\n\n");

export function checkText({ findings, folders, unread, failures }: CheckReport): string {
  const rows = folders.map((each) => [
    each.instance,
    each.client,
    each.remotePath,
    each.localPath,
    each.isSeen ? "seen" : "not seen",
  ]);
  return [
    ...(rows.length > 0 ? [table([["Instance", "Client", "Saves in", "Looked for in", ""], ...rows])] : []),
    ...findings.map(findingText),
    ...(findings.length + failures.length === 0 ? ["No fault was found."] : []),
    ...(unread.length > 0
      ? [printable(`The folders of ${unread.join(", ")} were not read; see download_clients in the config.`)]
      : []),
  ].join("\n\n");
}

export function fixText({ mappings, findings }: FixReport): string {
  const outcomes = mappings.flatMap((each) => section(`${each.outcome}: ${mappingText(each)}`, [each.detail]));
  return [...(outcomes.length > 0 ? outcomes : ["No mapping was added."]), ...findings.map(findingText)].join("\n\n");
}

/** With `output`, the corrected file has been written there, and is not shown. */
export function composeText(report: ComposeReport, output?: string): string {
  const rows = report.mounts.map(({ service, source, target, isNas }) => [service, source, target, isNas ? "NAS" : ""]);
  return [
    table([["Service", "On the host", "In the container", ""], ...rows]),
    ...(report.findings.length > 0 ? report.findings.map(findingText) : ["The mounts agree, and allow hard links."]),
    ...section("Corrections", report.changes),
    ...section("With the corrected file", report.afterwards),
    ...report.corrected.map(({ name, text }) =>
      output
        ? printable(`Wrote ${output}.`)
        : `${styled("bold", `# ${name}, corrected`)}\n${text.split("\t").map(printable).join("\t").trimEnd()}`,
    ),
  ].join("\n\n");
}
