import { type Accessor, createRoot, createSignal, type JSX, type Setter } from "solid-js";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { explain } from "../../base/explain.ts";
import { guard } from "../../base/unfinished.ts";

export type Step = { label: string; detail?: string; fraction?: number };

/** One dropped file, and the work that it calls for. */
export type Piece = {
  /** `optional` work starts only where no other file needs any. */
  need: Accessor<"work" | "optional" | "nothing">;
  /** What the start button says. */
  verb: Accessor<string>;
  /** It holds a result that a reload would lose. */
  isUnsaved?: Accessor<boolean>;
  work(signal: AbortSignal, report: (step: Step) => void): Promise<void>;
  view(slot: Slot): JSX.Element;
};

/** A piece on a desk. */
export type Slot = {
  piece: Piece;
  /** Present while it waits for its turn, or runs. */
  step: Accessor<Step | undefined>;
  error: Accessor<string | undefined>;
  start(): void;
  cancel(): void;
  remove(): void;
};

/** Sorts files into pieces. Each is made by a function, so that its effects end when it leaves the desk. */
export type Intake = (files: File[]) => Promise<(() => Piece)[]>;

/** One piece runs at a time in the whole page, since each takes all the memory or all the cores that it can. */
let line: Promise<void> = Promise.resolve();

/** The files that someone has dropped on a screen. They stay while other screens are visited. */
export class Desk {
  readonly slots: Accessor<Slot[]>;
  private readonly setSlots: Setter<Slot[]>;
  private readonly intake: Intake;

  constructor(intake: Intake) {
    [this.slots, this.setSlots] = createSignal<Slot[]>([]);
    this.intake = intake;
    guard(() => this.slots().some(({ step, piece }) => step() || piece.isUnsaved?.()));
  }

  async add(files: File[]): Promise<void> {
    const added = (await this.intake(files)).map((make) => createRoot((dispose) => this.slotOf(make(), dispose)));
    this.setSlots((slots) => [...slots, ...added]);
  }

  /** Those that the start button would start. */
  due(): Slot[] {
    const idle = this.slots().filter(({ step }) => !step());
    const hasWork = this.slots().some(({ piece }) => piece.need() === "work");
    return idle.filter(({ piece }) => piece.need() === (hasWork ? "work" : "optional"));
  }

  private slotOf(piece: Piece, dispose: () => void): Slot {
    const [step, setStep] = createSignal<Step>();
    const [error, setError] = createSignal<string>();
    let stop: AbortController | undefined;
    const cancel = (): void => {
      stop?.abort(new PlayfitError("cancelled", "Cancelled."));
      setStep();
    };
    const run = async ({ signal }: AbortController): Promise<void> => {
      const report = (next?: Step): void => void (signal.aborted || setStep(next));
      try {
        signal.throwIfAborted();
        await piece.work(signal, report);
      } catch (failure) {
        if (!signal.aborted && !hasCode(failure, "cancelled")) setError(explain(failure));
      }
      report();
    };
    const slot: Slot = {
      piece,
      step,
      error,
      cancel,
      start() {
        const own = new AbortController();
        stop = own;
        setError();
        setStep({ label: "Waiting for its turn" });
        line = line.then(() => run(own));
      },
      remove: () => {
        cancel();
        dispose();
        this.setSlots((slots) => slots.filter((each) => each !== slot));
      },
    };
    return slot;
  }
}
