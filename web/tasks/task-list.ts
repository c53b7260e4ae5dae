import pLimit from "p-limit";
import { type Accessor, createRoot, createSignal, type JSX, type Setter } from "solid-js";
import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import { explainOnPage } from "../base/explain.ts";
import { warnBeforeUnload } from "../base/unfinished.ts";
import type { TaskProgress } from "../kit/charts.tsx";

export const WAITING = { label: "Waiting for its turn" };

/** One dropped file, and the work that it calls for. */
export type FileTask = {
  /** `optional` work starts only where no other file needs any. */
  need: Accessor<"work" | "optional" | "nothing">;
  /** What the start button says. */
  verb: Accessor<string>;
  /** It holds a result that a reload would lose. */
  isUnsaved?: Accessor<boolean>;
  work(signal: AbortSignal, report: (step: TaskProgress) => void): Promise<void>;
  view(listed: ListedTask): JSX.Element;
};

/** A task with its state in a list. */
export type ListedTask = {
  task: FileTask;
  /** Present while it waits for its turn, or runs. */
  step: Accessor<TaskProgress | undefined>;
  error: Accessor<string | undefined>;
  start(): void;
  cancel(): void;
  remove(): void;
};

/** Sorts files into tasks. Each is made by a function, so that its effects end when it leaves the list. */
type TaskFactory = (files: File[]) => Promise<(() => FileTask)[]>;

/** One task runs at a time in the whole page, since each takes all the memory or all the cores that it can. */
const inTurn = pLimit(1);

/** The files that someone has dropped on a screen. They stay while other screens are visited. */
export class TaskList {
  readonly tasks: Accessor<ListedTask[]>;
  private readonly setTasks: Setter<ListedTask[]>;

  constructor(private readonly makeTasks: TaskFactory) {
    [this.tasks, this.setTasks] = createSignal<ListedTask[]>([]);
    warnBeforeUnload(() => this.tasks().some(({ step, task }) => step() || task.isUnsaved?.()));
  }

  async add(files: File[]): Promise<void> {
    const added = (await this.makeTasks(files)).map((make) => createRoot((dispose) => this.listed(make(), dispose)));
    this.setTasks((tasks) => [...tasks, ...added]);
  }

  /** Those that the start button would start. */
  due(): ListedTask[] {
    const idle = this.tasks().filter(({ step }) => !step());
    const hasWork = this.tasks().some(({ task }) => task.need() === "work");
    return idle.filter(({ task }) => task.need() === (hasWork ? "work" : "optional"));
  }

  private listed(task: FileTask, dispose: () => void): ListedTask {
    const [step, setStep] = createSignal<TaskProgress>();
    const [error, setError] = createSignal<string>();
    let stop: AbortController | undefined;
    const cancel = (): void => {
      stop?.abort(new PlayfitError("cancelled", "Cancelled."));
      setStep();
    };
    const run = async ({ signal }: AbortController): Promise<void> => {
      const report = (next?: TaskProgress): void => void (signal.aborted || setStep(next));
      try {
        signal.throwIfAborted();
        await task.work(signal, report);
      } catch (failure) {
        if (!signal.aborted && !hasCode(failure, "cancelled")) setError(explainOnPage(failure));
      }
      report();
    };
    const listed: ListedTask = {
      task,
      step,
      error,
      cancel,
      start() {
        const own = new AbortController();
        stop = own;
        setError();
        setStep(WAITING);
        inTurn(() => run(own));
      },
      remove: () => {
        cancel();
        dispose();
        this.setTasks((tasks) => tasks.filter((each) => each !== listed));
      },
    };
    return listed;
  }
}
