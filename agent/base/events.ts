import type { AgentEvent } from "../../shared/api/events.ts";

const GATHER_MS = 250;

/** Tells whoever is watching of each change. With nobody watching, nothing is worked out. */
export class Events {
  private readonly listeners = new Set<(event: AgentEvent) => void>();
  private readonly pending = new Set<string>();

  get isWatched(): boolean {
    return this.listeners.size > 0;
  }

  /** Gives the function that ends it. */
  subscribe(listener: (event: AgentEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  publish(event: AgentEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** For a state that changes in bursts: one event stands for all of a topic's changes in a moment. */
  publishSoon(topic: string, current: () => AgentEvent): void {
    if (!this.isWatched || this.pending.has(topic)) return;
    this.pending.add(topic);
    setTimeout(() => {
      this.pending.delete(topic);
      if (this.isWatched) this.publish(current());
    }, GATHER_MS).unref();
  }
}
