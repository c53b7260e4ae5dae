import type {
  AddReport,
  BackfillReport,
  ExplainReport,
  Explanation,
  HealthReport,
  JanitorReport,
} from "../../shared/stack/workflows/schemas.ts";
import { actionText, formatsText, PLAYBACK_TEXTS, STATUS_TEXTS } from "../../shared/stack/workflows/words.ts";
import { printable, styled, table } from "../base/log/terminal.ts";

const PREVIEW = "Nothing was changed. Add --apply to do this.";
const LEVEL_COLOURS = { ok: "green", warning: "yellow", error: "red", down: "red" } as const;

const indented = (...lines: (string | false | undefined)[]): string[] =>
  lines.flatMap((line) => (line ? printable(`  ${line}`) : []));

function ending({ notes, summary, ok }: Pick<JanitorReport, "notes" | "summary" | "ok">, isPreview = false): string[] {
  return [
    ...notes.map((note) => styled("yellow", `Note: ${note}`)),
    ok ? printable(summary) : styled("red", summary),
    ...(isPreview ? [PREVIEW] : []),
  ];
}

export function janitorLines(report: JanitorReport): string[] {
  const lines = report.findings.flatMap((finding) => {
    const { instance, title, items, status, reason, error } = finding;
    return [
      styled("bold", `${instance}: ${title}${items > 1 ? `, ${items} episodes` : ""} [${STATUS_TEXTS[status]}]`),
      ...indented(reason, `${status === "waiting" ? "Once the time is up: " : ""}${actionText(finding)}`, error),
    ];
  });
  const isPreview = report.findings.some(({ status }) => status === "planned");
  return [...lines, ...ending(report, isPreview)];
}

export function backfillLines(report: BackfillReport): string[] {
  const rows = report.searches.map(({ instance, name, status, error = "" }) => [
    instance,
    name,
    STATUS_TEXTS[status],
    error,
  ]);
  return [...(rows.length > 0 ? [table(rows)] : []), ...ending(report, report.state === "estimate" && rows.length > 0)];
}

function releaseLines(release: Explanation): string[] {
  const { title, instance, profile, grade, quality, score, formats, undecided, reasons, advice, playback } = release;
  return [
    styled("bold", title),
    ...indented(
      [grade, quality, `score ${score}`, profile, instance].filter(Boolean).join(" · "),
      formats.length > 0 && `Formats: ${formatsText(formats)}`,
      undecided.length > 0 && `The name cannot settle: ${formatsText(undecided)}`,
      ...reasons,
      `Playback: ${PLAYBACK_TEXTS[playback.verdict]}`,
      ...playback.reasons.map((reason) => `  ${reason}`),
      ...advice.map((each) => `Advice: ${each}`),
    ),
    "",
  ];
}

export const explainLines = (report: ExplainReport): string[] => [
  ...report.releases.flatMap(releaseLines),
  ...ending(report),
];

export const healthLines = ({ services }: HealthReport): string[] =>
  services.flatMap(({ label, version, status, facts, problems }) => [
    styled(LEVEL_COLOURS[status], `${label}${version ? ` ${version}` : ""}: ${status}`),
    ...indented(facts.join(", "), ...problems.map(({ message }) => message)),
  ]);

export function addLines({ status, summary, matches }: AddReport): string[] {
  const rows = matches.map(({ term, name, inLibrary }) => [term, name, inLibrary ? "in the library" : ""]);
  return [
    printable(summary),
    ...(status === "ambiguous" ? [table(rows, "  "), "Run it again with the id in place of the title."] : []),
    ...(status === "needs-choice" ? ["Name it with --profile or --root-folder."] : []),
    ...(status === "planned" ? [PREVIEW] : []),
  ];
}
