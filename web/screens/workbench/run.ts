import { type Accessor, createSignal } from "solid-js";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { emptyMuxSettings, type MuxSettings } from "../../../shared/convert/mux/settings.ts";
import { explainOnPage } from "../../base/explain.ts";
import { warnBeforeUnload } from "../../base/unfinished.ts";
import type { TaskProgress } from "../../kit/charts.tsx";
import type { MuxResult } from "./backend.ts";
import type { MuxDraft } from "./draft.ts";

type Made = MuxResult & { settings: MuxSettings; isSaved?: boolean };

/** The running of a workbench's mux, which goes on while other screens are shown. */
export type MuxRun = {
  step: Accessor<TaskProgress | undefined>;
  error: Accessor<string | undefined>;
  made: Accessor<Made | undefined>;
  overwrite: Accessor<boolean>;
  setOverwrite(overwrite: boolean): void;
  start(): Promise<void>;
  cancel(): void;
  undo(): Promise<void>;
  markSaved(): void;
};

export function createMuxRun(draft: MuxDraft): MuxRun {
  const [step, setStep] = createSignal<TaskProgress>();
  const [error, setError] = createSignal<string>();
  const [made, setMade] = createSignal<Made>();
  const [overwrite, setOverwrite] = createSignal(false);
  let stop = new AbortController();
  const isUnsaved = (): boolean => !made()?.isSaved && Boolean(made()?.files.some(({ url, folder }) => url && !folder));
  warnBeforeUnload(() => step() !== undefined || isUnsaved());
  /** In a file that was replaced, the same track numbers mean other tracks, so the settings start afresh. */
  const probeAgain = ({ files }: MuxResult): void => {
    const isReplaced = (path: string): boolean => files.some(({ name, url }) => !url && name === path);
    const { inputs, output } = draft.settings();
    if (!inputs.some(isReplaced)) return;
    draft.load({ ...emptyMuxSettings(), output, inputs: inputs.filter(isReplaced) });
    draft.probe(isReplaced);
  };

  return {
    step,
    error,
    made,
    overwrite,
    setOverwrite,
    async start() {
      const plan = draft.plan();
      if (!plan || step()) return;
      stop = new AbortController();
      setError();
      setStep({ label: "Getting ready" });
      try {
        const result = await draft.backend.run({ plan, overwrite: overwrite(), signal: stop.signal, report: setStep });
        made()?.release?.();
        const isCurrent = plan.settings === draft.settings();
        setOverwrite(false);
        probeAgain(result);
        setMade({ ...result, settings: isCurrent ? draft.settings() : plan.settings });
      } catch (failure) {
        if (!hasCode(failure, "cancelled") || !stop.signal.aborted) setError(explainOnPage(failure));
      } finally {
        setStep();
      }
    },
    cancel: () => stop.abort(new PlayfitError("cancelled", "Cancelled.")),
    async undo() {
      const last = made();
      await last?.undo?.();
      setMade();
      if (last) probeAgain(last);
    },
    markSaved: () => void setMade((last) => last && { ...last, isSaved: true }),
  };
}
