import { PlayfitError } from "../../../shared/base/errors.ts";
import { POLL_MS, patiently, pause } from "../../base/connection/patience.ts";
import { api } from "../../base/connection/session.ts";
import { stepOf } from "../plan/progress.ts";
import type { Place } from "./place.ts";

export const inLibrary: Place = {
  describe: async (path) => JSON.parse((await api.muxInput({ query: { path } })).input),
  async run(errand) {
    const { plan, overwrite, signal, report } = errand;
    const params = { id: (await api.addMux({ body: { settings: plan.recipe, overwrite } })).id };
    for (; ; await pause(POLL_MS)) {
      // A mux that has just ended cannot be cancelled, and its result must still be shown.
      const mux = await (signal.aborted ? api.cancelMux({ params }) : patiently(errand, () => api.mux({ params })));
      const { status, outputs, replaced, warnings, progress, error } = mux;
      if (status === "cancelled") throw new PlayfitError("cancelled", error ?? "");
      if (status === "failed") throw new PlayfitError("ffmpeg-failed", error ?? "");
      if (status === "done") {
        const undo = replaced.length > 0 ? () => api.undoMux({ params }) : undefined;
        return { files: outputs.map((name) => ({ name })), warnings, undo };
      }
      report(progress ? stepOf(progress) : { label: "Waiting for the agent" });
    }
  },
};
