import { createSignal } from "solid-js";

const [checks, setChecks] = createSignal<(() => boolean)[]>([]);

/** Names a kind of work that a reload would lose. */
export const warnBeforeUnload = (isUnfinished: () => boolean): void => void setChecks((all) => [...all, isUnfinished]);

export const hasUnfinishedWork = (): boolean => checks().some((check) => check());

addEventListener("beforeunload", (event) => hasUnfinishedWork() && event.preventDefault());
