import type { Waiting } from "../../shared/api/jobs.ts";
import { type Message, msg } from "../../shared/base/text/message.ts";
import type { Lane } from "./job.ts";

/** A stage's answer that the job must be tried again: at this time in ms, and perhaps in another lane. */
export type Wait = { status: "wait"; until: number; waiting?: Waiting; lane?: Lane };

const LOOK_AGAIN_MS = 15_000;
export const VIEWER_POLL_MS = 5000;

export function waitFor(reason: Waiting["reason"], why: string | Message, until = Date.now() + LOOK_AGAIN_MS): Wait {
  return { status: "wait", until, waiting: { reason, ...msg`${why}` } };
}

export const waitInLane = (lane: Lane): Wait => ({ status: "wait", until: 0, lane });

export const isWait = (answer: object): answer is Wait => "status" in answer && answer.status === "wait";
