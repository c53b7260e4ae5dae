import type { JOB_ROUTES } from "../../../shared/api/jobs.ts";
import type { Agent } from "../agent.ts";
import type { Handlers } from "../http/handler.ts";

export function jobHandlers({ context: { jobs }, controls, intake, dispatcher }: Agent): Handlers<typeof JOB_ROUTES> {
  return {
    addJob: async ({ body }) => controls.view(await intake.fromRequest(body)),
    addJobs: ({ body }) => intake.fromBatch(body.paths, body.priority),
    jobs({ query }) {
      const { items, total } = jobs.page(query);
      return { items: items.map((job) => controls.view(job)), total };
    },
    job: ({ params }) => controls.view(jobs.get(params.id)),
    changeJob: async ({ params, body }) => controls.view(await controls.setPriority(params.id, body.priority)),
    retryJob: async ({ params }) => controls.view(await controls.retry(params.id)),
    cancelJob: async ({ params }) => controls.view(await controls.cancel(params.id)),
    undoJob: async ({ params }) => controls.view(await controls.undo(params.id)),
    queue: () => dispatcher.state(),
    pause() {
      dispatcher.setPaused(true);
      return dispatcher.state();
    },
    async resume() {
      dispatcher.setPaused(false);
      await dispatcher.hasten();
      return dispatcher.state();
    },
  };
}
