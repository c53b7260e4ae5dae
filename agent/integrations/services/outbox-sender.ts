import { hasCode } from "../../../shared/base/errors.ts";
import { explain } from "../../base/files/explain.ts";
import type { Log } from "../../base/log/logger.ts";
import { CLAIM_MS, type Outbox, type OutboxMessage } from "./outbox.ts";
import { hasStatus } from "./request.ts";

/** Where a service's messages go. */
export type Recipient = {
  service: string;
  /** Gives a time in ms if it wants to be called again. It may change `message.data`, and `save` makes that last. */
  deliver(message: OutboxMessage, save: () => Promise<void>, signal: AbortSignal): Promise<number | undefined>;
  /** After every try. */
  tried?(message: OutboxMessage): Promise<void> | void;
};

const LONGEST_PAUSE_MS = 300_000;
/** About a month of tries for a service that is down or refuses the key, and half an hour for any other refusal. */
const MOST_FAILURES = { passing: 8640, refused: 14 };
/** Another process, such as `playfit undo`, may add a message. */
const LOOK_EVERY_MS = 3000;

/** Delivers the outbox: in order for each service, and the services side by side, so that one being down delays no other. */
export class OutboxSender {
  private readonly rounds = new Map<string, Promise<void>>();
  private readonly stopping = new AbortController();
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly outbox: Outbox,
    private readonly recipients: () => Recipient[],
    private readonly log?: Log,
  ) {}

  /** Sends what is due now, and goes on sending until stopped. */
  wake(): void {
    clearTimeout(this.timer);
    if (this.stopping.signal.aborted) return;
    let soonest = Date.now() + LOOK_EVERY_MS;
    for (const { service } of this.recipients()) {
      const due = this.rounds.has(service) ? undefined : this.outbox.nextDue(service);
      if (due === undefined) continue;
      if (due > Date.now()) soonest = Math.min(soonest, due);
      else this.rounds.set(service, this.round(service));
    }
    this.timer = setTimeout(() => this.wake(), soonest - Date.now());
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    clearTimeout(this.timer);
    await Promise.all(this.rounds.values());
  }

  private async round(service: string): Promise<void> {
    let pause = 0;
    try {
      // Yield first, so that `rounds` has this one before it can end.
      await Promise.resolve();
      const recipient = this.recipients().find((each) => each.service === service);
      const message = recipient && this.outbox.claim(service);
      if (message) await this.attempt(recipient, message);
    } catch (error) {
      this.log?.errorWithTrace(`The outbox of ${service} could not be worked on`, error);
      pause = LOOK_EVERY_MS;
    }
    this.rounds.delete(service);
    if (pause === 0) this.wake();
  }

  private async attempt(recipient: Recipient, message: OutboxMessage): Promise<void> {
    const { signal } = this.stopping;
    const save = (): Promise<void> => {
      this.outbox.save(message, CLAIM_MS);
      return this.outbox.flush();
    };
    let wait: number | undefined;
    try {
      wait = await recipient.deliver(message, save, signal);
      // The service is back, so those behind this one need wait no longer.
      if (message.failures > 0) this.outbox.hasten(message.service);
      Object.assign(message, { state: wait === undefined ? "done" : "due", error: null, failures: 0 });
    } catch (thrown) {
      if (signal.aborted) return this.outbox.save({ ...message, state: "due" });
      const error = explain(thrown);
      const passing = error.code === "service-unreachable" || hasStatus(error, 401, 403);
      const allowed = hasCode(error, "path-not-found") ? 1 : MOST_FAILURES[passing ? "passing" : "refused"];
      wait = Math.min(1000 * 2 ** message.failures, LONGEST_PAUSE_MS);
      message.failures += 1;
      message.state = message.failures < allowed ? "due" : "failed";
      const next = message.state === "due" ? "It will be tried again." : "It will not be tried again.";
      this.log?.[message.error === error.message && message.state === "due" ? "debug" : "warn"](
        `${error.message} ${next}`,
      );
      message.error = error.message;
    }
    this.outbox.save(message, wait);
    await recipient.tried?.(message);
  }
}
