import { setTimeout as sleep } from "node:timers/promises";
import { ServiceError } from "../services/request.ts";
import type { ArrApi, Command } from "./arr-api.ts";
import { recordOf } from "./client.ts";

/** Three threads serve the whole Arr, so a command can wait long behind imports. */
const LONGEST_WAIT_MS = 600_000;

/** Runs a command that starts after this call, and waits for its end. */
export async function runCommand(arr: ArrApi, command: Command): Promise<void> {
  // An equal command is returned in place of a new one. If it is running, it may have listed the folder already.
  if (await postAndWait(arr, command)) await postAndWait(arr, command);
}

/** Gives whether the command was already running when it was posted. */
export async function postAndWait(arr: ArrApi, command: Command): Promise<boolean> {
  const { data: posted } = await arr.api.POST("/api/v3/command", { body: command });
  const deadline = Date.now() + LONGEST_WAIT_MS;
  let state = posted;
  for (let pause = 50; state?.status === "queued" || state?.status === "started"; pause = Math.min(pause * 1.5, 3000)) {
    if (Date.now() > deadline) throw new ServiceError(`${arr.label} has not finished ${command.name} in 10 minutes.`);
    await sleep(pause, undefined, { signal: arr.signal });
    state = await recordOf(arr.api.GET("/api/v3/command/{id}", { params: { path: { id: posted?.id ?? 0 } } }));
  }
  if (state?.status === "completed" && state.result !== "unsuccessful") return posted?.status === "started";
  const ending = state?.status === "completed" ? "unsuccessful" : (state?.status ?? "lost");
  throw new ServiceError(`${command.name} in ${arr.label} ended as ${ending}; its own log says why.`, 500);
}
