import pLimit from "p-limit";
import { type Accessor, createMemo, createSignal } from "solid-js";
import { extensionOf, nameOf, stemOf } from "../../../shared/base/paths/names.ts";
import type { MuxInput } from "../../../shared/convert/mux/inputs.ts";
import { type MuxPlan, planMux } from "../../../shared/convert/mux/plan.ts";
import { emptyMuxSettings, type MuxSettings, withoutInput } from "../../../shared/convert/mux/settings.ts";
import { explainOnPage } from "../../base/explain.ts";
import type { MuxBackend } from "./backend.ts";

/** Neither is set while the file is being probed. */
type InputProbe = { input?: MuxInput; error?: string };

/** The settings of one mux while they are being made. */
export type MuxDraft = {
  backend: MuxBackend;
  settings: Accessor<MuxSettings>;
  change(changes: Partial<MuxSettings>): void;
  /** Takes settings from elsewhere. Each time, `generation` grows, and the fields start afresh. */
  load(settings: MuxSettings): void;
  generation: Accessor<number>;
  probeOf(path: string): InputProbe;
  /** Probes again those that `isStale` picks, and at those that failed. */
  probe(isStale?: (path: string) => boolean): void;
  addInputs(paths: string[]): void;
  removeInput(at: number): void;
  attach(paths: string[]): void;
  plan: Accessor<MuxPlan | undefined>;
  /** Why the mux cannot start. */
  obstacles: Accessor<string[]>;
  /** A field whose text cannot be read says so here, under a key of its own. */
  setFieldError(key: string, message?: string): void;
};

export function createMuxDraft(backend: MuxBackend): MuxDraft {
  const [settings, setSettings] = createSignal(emptyMuxSettings());
  const [generation, setGeneration] = createSignal(0);
  const [probes, setProbes] = createSignal<ReadonlyMap<string, InputProbe>>(new Map());
  const [fieldErrors, setFieldErrors] = createSignal<Record<string, string | undefined>>({});
  const probeOf = (path: string): InputProbe => probes().get(path) ?? {};
  const change = (changes: Partial<MuxSettings>): void => void setSettings((now) => ({ ...now, ...changes }));

  /** Each probe starts ffmpeg, so they take turns. */
  const inTurn = pLimit(1);
  const probe = (isStale?: (path: string) => boolean): void => {
    const isDue = (path: string): unknown => !probes().has(path) || probeOf(path).error || isStale?.(path);
    for (const path of settings().inputs.filter(isDue)) {
      const waiting: InputProbe = {};
      const settle = (found: InputProbe): unknown =>
        setProbes((all) => (all.get(path) === waiting ? new Map(all).set(path, found) : all));
      setProbes((all) => new Map(all).set(path, waiting));
      inTurn(() => backend.describe(path)).then(
        (input) => settle({ input }),
        (error: unknown) => settle({ error: explainOnPage(error) }),
      );
    }
  };

  const planned = createMemo((): { plan?: MuxPlan; error?: string } => {
    const inputs = settings().inputs.flatMap((path) => probeOf(path).input ?? []);
    if (inputs.length === 0 || inputs.length < settings().inputs.length) return {};
    try {
      return { plan: planMux(settings(), inputs) };
    } catch (error) {
      return { error: explainOnPage(error) };
    }
  });
  const load = (loaded: MuxSettings): void => {
    const [first] = loaded.inputs;
    setSettings({ ...loaded, output: loaded.output || (first ? outputFor(first) : "") });
    setGeneration((count) => count + 1);
    probe();
  };

  return {
    backend,
    settings,
    change,
    load,
    generation,
    probeOf,
    probe,
    addInputs(paths) {
      const inputs = [...new Set([...settings().inputs, ...paths])];
      change({ inputs, output: settings().output || (inputs[0] ? outputFor(inputs[0]) : "") });
      probe((path) => paths.includes(path));
    },
    removeInput(at) {
      const rest = withoutInput(settings(), at);
      load(rest.inputs.length > 0 ? rest : emptyMuxSettings());
    },
    attach(paths) {
      const fresh = paths.filter((path) => !settings().attachments.some((each) => each.path === path));
      change({ attachments: [...settings().attachments, ...fresh.map((path) => ({ path }))] });
    },
    plan: () => planned().plan,
    obstacles() {
      const { plan, error } = planned();
      const found = [
        ...Object.values(fieldErrors()),
        error,
        ...(plan?.refusals ?? []),
        plan && backend.obstacle?.(plan),
      ];
      return found.filter((each) => each !== undefined);
    },
    setFieldError: (key, message) => void setFieldErrors((all) => ({ ...all, [key]: message })),
  };
}

/** Beside the first input, and never under its own name. */
function outputFor(input: string): string {
  const folder = input.slice(0, -nameOf(input).length);
  return `${folder}${stemOf(input)}${extensionOf(input) === "mkv" ? " (playfit)" : ""}.mkv`;
}
