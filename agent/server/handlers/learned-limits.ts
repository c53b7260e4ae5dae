import type { LEARNED_LIMIT_ROUTES } from "../../../shared/api/players.ts";
import { pageOf } from "../../../shared/api/route.ts";
import { lessonJson } from "../../../shared/plan/playback/learning/lesson.ts";
import type { Learning } from "../../playback/learning.ts";
import type { Handlers } from "../http/handler.ts";

export function learnedLimitHandlers({ learning }: { learning: Learning }): Handlers<typeof LEARNED_LIMIT_ROUTES> {
  return {
    learnedLimits: ({ query }) => {
      const { items, total } = pageOf(
        learning.all().filter(({ player }) => player === (query.player ?? player)),
        query,
      );
      return { items: items.map(lessonJson), total };
    },
    applyLearnedLimit: async ({ params }) => lessonJson(await learning.decide(params.id, "applied")),
    undoLearnedLimit: async ({ params }) => lessonJson(await learning.decide(params.id, "undone")),
  };
}
