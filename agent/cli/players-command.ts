import { PLAYER_PREFIX } from "../../shared/plan/devices/target.ts";
import type { LearnedLimitJson } from "../../shared/plan/playback/player.ts";
import { localDay } from "../../shared/plan/playback/report/tally.ts";
import { listLessons } from "../base/config/lessons.ts";
import { readPlayers } from "../base/config/players.ts";
import { print, printJson, styled } from "../base/log/terminal.ts";
import { runningAgent } from "../server/running-agent.ts";
import type { CommonOptions } from "./options.ts";
import { oneLine } from "./playback-view.ts";
import { shortPath } from "./report.ts";
import { withStack } from "./with-stack.ts";

const NEXT_STEPS = { applied: "undo", proposed: "apply", undone: "apply" };

function limitLines({ id, state, message, evidence }: LearnedLimitJson): string[] {
  return [
    `  ${message} (${state}; "playfit playback ${NEXT_STEPS[state]} ${id}")`,
    ...evidence.map((each) => `    ${localDay(new Date(each.at))}  ${shortPath(each.path)}: ${each.message}`),
  ].map(oneLine);
}

export async function playersCommand({ json }: CommonOptions): Promise<number> {
  const [players, limits] = [await readPlayers(), await listLessons()];
  if (players.length === 0 && !json) print("No media server has seen a player yet.");
  for (const { profile, ...player } of players) {
    const learnedLimits = limits.filter((limit) => limit.player === player.player);
    if (json) {
      printJson({ ...player, learnedLimits });
      continue;
    }
    const model = player.device && `${player.matchedBy === "guess" ? "taken for " : ""}${player.device}`;
    const known = [model, profile ? "its own profile" : undefined].filter(Boolean).join(", with ") || "model unknown";
    print(styled("bold", oneLine(`${player.playerName} (${player.client})`)));
    print([oneLine(`  ${PLAYER_PREFIX}${player.player}: ${known}`), ...learnedLimits.flatMap(limitLines)].join("\n"));
  }
  return 0;
}

const changeLimit =
  (call: "applyLearnedLimit" | "undoLearnedLimit") =>
  (id: string, options: CommonOptions): Promise<number> =>
    withStack(options, async (stack) => {
      const limit = await runningAgent(stack)[call]({ params: { id } });
      if (options.json) printJson(limit);
      else print(limitLines(limit).join("\n"));
      return 0;
    });

export const applyCommand = changeLimit("applyLearnedLimit");
export const undoCommand = changeLimit("undoLearnedLimit");
