import { dropWhile } from "es-toolkit";
import type { PlaybackFix, PlaybackReport } from "../../shared/api/playback.ts";
import { formatCount } from "../../shared/base/text/units.ts";
import { lossNames } from "../../shared/plan/planner/loss-words.ts";
import { type Counts, inSpans } from "../../shared/plan/playback/report/tally.ts";
import { styled, table } from "../base/log/terminal.ts";
import { shortPath } from "./report.ts";

const MOST_ROWS = 15;
const BAR_WIDTH = 20;
const NAME_WIDTH = 32;
const WORK = { none: "", refuse: "", remux: "remux", audio: "new sound", transcode: "new picture" };

/** A name may hold a line break, with which it could pass for a line of the report. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, "\ufffd");

const rows = (cells: string[][]): string[] =>
  cells.length > 0
    ? table(
        cells.map((row) => row.map(oneLine)),
        "  ",
      ).split("\n")
    : [];

const section = (heading: string, lines: string[], more = 0): string[] =>
  lines.length > 0 ? ["", styled("bold", heading), ...lines, ...(more > 0 ? [`  and ${more} more`] : [])] : [];

/** Rounded down, so that 100% means every play. */
const shareOf = ({ plays, direct }: Counts): string => (plays > 0 ? `${Math.floor((direct * 100) / plays)}%` : "-");

function shareRow(name: string, counts: Counts): string[] {
  const { plays, direct, logged } = counts;
  const filled = plays > 0 ? Math.floor((direct * BAR_WIDTH) / plays) : 0;
  const bar = plays > 0 ? "#".repeat(filled).padEnd(BAR_WIDTH, ".") : "";
  const ofLogs = logged > 0 ? `, and ${logged} in logs` : "";
  // One long name would push every row's figures off the screen.
  const letters = [...name];
  const shown = letters.length > NAME_WIDTH ? `${letters.slice(0, NAME_WIDTH - 1).join("")}…` : name;
  return [shown, bar, shareOf(counts).padStart(4), `of ${formatCount(plays, "play")}${ofLogs}`];
}

function fixLines({
  path,
  version,
  action,
  losses,
  saves,
  plays,
  players,
  causes,
  problem,
  job,
}: PlaybackFix): string[] {
  const how = version === null ? `in place, ${WORK[action]}` : `the version "${version}"`;
  const gain = saves > 0 ? `Would have saved ${formatCount(saves, "play")}: ${how}` : formatCount(plays, "play");
  return [
    `  ${oneLine(shortPath(path))}`,
    oneLine(`    ${gain}${job ? `, queued as job ${job}` : ""}. ${causes.join(", ")}, on ${players.join(", ")}.`),
    ...(losses.length > 0 && !problem ? [styled("yellow", `    The original loses: ${lossNames(losses)}.`)] : []),
    ...(problem ? [styled("yellow", oneLine(`    ${problem.message}`))] : []),
  ];
}

function outcomeOf({ next, player, causes, choseOriginal }: PlaybackReport["fixed"][number]): string {
  if (next === null) return "not played since";
  if (next === "direct") return `played directly on ${player}`;
  return `still a ${next} on ${player}${choseOriginal ? ", which chose the original" : ""}: ${causes.join(", ")}`;
}

function summaryOf(report: PlaybackReport, days: number): string[] {
  const { plays, direct, remux, transcode, logged, recording, sources } = report;
  const span = days === 1 ? "Today" : `In the last ${days} days`;
  const counts = `${direct} of ${formatCount(plays, "play")} (${shareOf(report)}) were direct; ${remux} remuxed, ${transcode} transcoded`;
  return [
    plays > 0 ? `${span}, ${counts}.` : `${span}, no play was seen.`,
    ...(logged > 0
      ? [
          `${logged} more are known only from transcode logs. The share leaves them out, since direct plays leave no log.`,
        ]
      : []),
    ...(recording ? [] : [styled("yellow", "Nothing new is recorded, since record_playback is off.")]),
    ...sources.flatMap(({ name, error }) => (error ? styled("yellow", oneLine(`${name}: ${error}`)) : [])),
  ];
}

export function reportLines(report: PlaybackReport, days: number): string[] {
  const { players, causes, fixes, fixed, suggestions, moreFilms } = report;
  const first = <Item>(items: Item[]): Item[] => items.slice(0, MOST_ROWS);
  const past = (items: unknown[]): number => Math.max(items.length - MOST_ROWS, 0);
  const [ready, held] = [fixes.filter(({ problem }) => !problem), fixes.filter(({ problem }) => problem)];
  const spans =
    report.plays > 0
      ? inSpans(
          dropWhile(report.days, ({ plays }) => plays === 0),
          10,
        )
      : [];
  const waiting = ready.filter(({ job }) => !job).length;
  const again = `playfit playback${days === 30 ? "" : ` --days ${days}`} --fix`;
  return [
    ...summaryOf(report, days),
    ...section("Direct plays over time", rows(spans.map((span) => shareRow(span.day, span)))),
    ...section("By player", rows(first(players).map((player) => shareRow(player.name, player))), past(players)),
    ...section("Why not direct", rows(first(causes).map(({ cause, plays }) => [`${plays}`, cause])), past(causes)),
    ...section("Fixes", first(ready).flatMap(fixLines), past(ready) + moreFilms),
    ...section("These need you", first(held).flatMap(fixLines), past(held)),
    ...section(
      "Suggested versions",
      suggestions.map(({ message }) => oneLine(`  ${message}`)),
    ),
    ...section("After a fix", rows(first(fixed).map((each) => [shortPath(each.path), outcomeOf(each)])), past(fixed)),
    ...(waiting > 0 ? ["", `"${again}" queues ${formatCount(waiting, "job")}.`] : []),
  ];
}
