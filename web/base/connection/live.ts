import { throttle } from "es-toolkit";
import { createEffect, createMemo, createSignal, onCleanup } from "solid-js";
import { createStore } from "solid-js/store";
import type { AgentEvent } from "../../../shared/api/events.ts";
import type { QueueJson } from "../../../shared/api/jobs.ts";
import type { LibrarySummary } from "../../../shared/api/library.ts";
import { ROUTES } from "../../../shared/api/routes.ts";
import type { ProgressWithEta } from "../../../shared/convert/pipeline/eta.ts";
import { askForSession, HAS_AGENT, isSignedIn } from "./session.ts";
import { keepOpen } from "./socket.ts";

const GATHER_MS = 250;
const RETRY_MS = 3000;

export const [queue, setQueue] = createSignal<QueueJson>();
export const [library, setLibrary] = createSignal<LibrarySummary>();
export const [isCutOff, setCutOff] = createSignal(false);
/** By job. */
export const [progress, setProgress] = createStore<Record<string, ProgressWithEta | undefined>>({});
/** It counts up when some job has changed, or may have while the connection was lost. */
export const [jobChanges, setJobChanges] = createSignal(0);
/** The same for the record of playback. */
export const [playChanges, setPlayChanges] = createSignal(0);

const noteJobChange = throttle(() => setJobChanges((count) => count + 1), GATHER_MS, { edges: ["trailing"] });

function take(event: AgentEvent): void {
  if (event.type === "queue") setQueue(event.queue);
  else if (event.type === "library") setLibrary(event.library);
  else if (event.type === "progress") setProgress({ [event.id]: event });
  else if (event.type === "playback") setPlayChanges((count) => count + 1);
  else {
    if (event.job.status !== "running") setProgress(event.job.id, undefined);
    noteJobChange();
  }
}

function findAgent(): void {
  askForSession().then(
    () => setCutOff(false),
    () => {
      setCutOff(true);
      setTimeout(findAgent, RETRY_MS);
    },
  );
}

/** Follows the agent's events for as long as someone is signed in. */
export function followAgent(): void {
  if (HAS_AGENT) findAgent();
  const isFollowing = createMemo(isSignedIn);
  createEffect(() => {
    if (!isFollowing()) return void setCutOff(false);
    const stop = keepOpen(ROUTES.events.path, {
      onMessage: take,
      onOpen() {
        setCutOff(false);
        noteJobChange();
      },
      onClose() {
        setCutOff(true);
        // A browser does not say why a socket was refused.
        askForSession().catch(() => {});
      },
    });
    onCleanup(stop);
  });
}
