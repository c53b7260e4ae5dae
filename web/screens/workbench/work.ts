import { type Accessor, createSignal } from "solid-js";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { emptyRecipe, type Recipe } from "../../../shared/convert/mux/recipe.ts";
import { explain } from "../../base/explain.ts";
import { guard } from "../../base/unfinished.ts";
import type { Step } from "../desk/desk.ts";
import type { Bench } from "./bench.ts";
import type { MuxResult } from "./place.ts";

type Made = MuxResult & { recipe: Recipe; isSaved?: boolean };

/** The running of a workbench's mux, which goes on while other screens are shown. */
export type Work = {
  step: Accessor<Step | undefined>;
  error: Accessor<string | undefined>;
  made: Accessor<Made | undefined>;
  overwrite: Accessor<boolean>;
  setOverwrite(overwrite: boolean): void;
  start(): Promise<void>;
  cancel(): void;
  undo(): Promise<void>;
  markSaved(): void;
};

export function createWork(bench: Bench): Work {
  const [step, setStep] = createSignal<Step>();
  const [error, setError] = createSignal<string>();
  const [made, setMade] = createSignal<Made>();
  const [overwrite, setOverwrite] = createSignal(false);
  let stop = new AbortController();
  guard(() => step() !== undefined || (made()?.files[0]?.url !== undefined && !made()?.isSaved));
  /** In a file that was replaced, the same track numbers mean other tracks, so the settings start afresh. */
  const lookAgainAt = ({ files }: MuxResult): void => {
    const isReplaced = (path: string): boolean => files.some(({ name, url }) => !url && name === path);
    const { inputs, output } = bench.recipe();
    if (!inputs.some(isReplaced)) return;
    bench.load({ ...emptyRecipe(), output, inputs: inputs.filter(isReplaced) });
    bench.look(isReplaced);
  };

  return {
    step,
    error,
    made,
    overwrite,
    setOverwrite,
    async start() {
      const plan = bench.plan();
      if (!plan || step()) return;
      stop = new AbortController();
      setError();
      setStep({ label: "Getting ready" });
      try {
        const result = await bench.place.run({ plan, overwrite: overwrite(), signal: stop.signal, report: setStep });
        made()?.release?.();
        const isCurrent = plan.recipe === bench.recipe();
        setOverwrite(false);
        lookAgainAt(result);
        setMade({ ...result, recipe: isCurrent ? bench.recipe() : plan.recipe });
      } catch (failure) {
        if (!hasCode(failure, "cancelled") || !stop.signal.aborted) setError(explain(failure));
      } finally {
        setStep();
      }
    },
    cancel: () => stop.abort(new PlayfitError("cancelled", "Cancelled.")),
    async undo() {
      const last = made();
      await last?.undo?.();
      setMade();
      if (last) lookAgainAt(last);
    },
    markSaved: () => void setMade((last) => last && { ...last, isSaved: true }),
  };
}
