import { proxy, wrap } from "comlink";
import { throttle } from "es-toolkit";
import { createEffect, createMemo, createRoot, createSignal, on, onCleanup } from "solid-js";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { CustomDevice } from "../../../shared/plan/devices/device.ts";
import { resolveTarget } from "../../../shared/plan/devices/target.ts";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import type { Policy } from "../../../shared/plan/settings/schema.ts";
import { jobChanges, library } from "../../base/connection/live.ts";
import { AGENT_ADDRESS } from "../../base/connection/session.ts";
import { usable, type Values } from "../../settings/fields.tsx";
import { isResolvedHere, withPlayers } from "../../settings/players/known.ts";
import type { LibraryWorker, WhatIf } from "./worker.ts";
import SurveyThread from "./worker.ts?worker";

/** During a scan the index changes all the time. */
const SYNC_PAUSE_MS = 1000;

const thread = new SurveyThread({ name: AGENT_ADDRESS });
const died = new Promise<never>((_, reject) => {
  thread.onerror = () => reject(new PlayfitError("unexpected", "The library's worker stopped; reload the page."));
});

export const surveyor = wrap<LibraryWorker>(thread);

/** Counts the times that the worker has caught up with the agent. */
const [syncs, setSyncs] = createSignal(0);
export const [syncError, setSyncError] = createSignal<string>();
/** Counts the surveys that have finished. */
export const [surveys, setSurveys] = createSignal(0);
/** Present while a long one runs. */
export const [surveyProgress, setSurveyProgress] = createSignal<{ fraction: number }>();

export async function sync(): Promise<void> {
  try {
    await Promise.race([surveyor.sync(), died]);
    setSyncError();
    setSyncs((count) => count + 1);
  } catch (error) {
    setSyncError((error as Error).message);
  }
}

async function survey(choice: WhatIf): Promise<void> {
  let isRunning = true;
  // Progress comes on a channel of its own, so it can arrive after the end.
  const onProgress = proxy((fraction: number) => void (isRunning && setSurveyProgress({ fraction })));
  const hasFinished = await Promise.race([surveyor.survey(choice, onProgress), died]).catch((error: Error) => {
    setSyncError(error.message);
    setSurveyProgress();
  });
  isRunning = false;
  if (!hasFinished) return;
  setSurveyProgress();
  setSurveys((count) => count + 1);
}

/** Keeps the worker's copy and its plans current while the calling component is shown. */
export function followIndex(): void {
  const syncSoon = throttle(sync, SYNC_PAUSE_MS);
  onCleanup(syncSoon.cancel);
  createEffect(on([library, jobChanges], () => syncSoon()));
  createEffect(() => syncs() > 0 && survey(whatIf()));
}

/** What the user is trying, as the config would have it. */
export const [triedDevices, setTriedDevices] = createSignal<string[]>([]);
export const [triedPolicy, setTriedPolicy] = createSignal<Values>({});
export const [customDevices, setCustomDevices] = createSignal<Record<string, CustomDevice>>({});

export const tried = (): Values => ({
  ...usable(triedPolicy()),
  ...(triedDevices().length > 0 && { device: triedDevices() }),
});
export const isTrying = (): boolean => Object.keys(tried()).length > 0;

export const whatIf = createRoot(() =>
  createMemo((): WhatIf => {
    const values = usable(triedPolicy());
    const settings = settingsFrom(values);
    const policy = Object.fromEntries(Object.keys(values).map((key) => [key, settings[key as keyof Policy]]));
    const ids = triedDevices().filter(isResolvedHere);
    return { target: ids.length > 0 ? resolveTarget(ids, withPlayers(customDevices())) : undefined, policy };
  }),
);
