import { randomUUID } from "node:crypto";

/** Past this, reading the whole index is no more work. */
const MOST_CHANGES = 1000;

/** Which paths of the index have changed since a reader last looked. It starts afresh with each run. */
export class ChangeLog {
  private readonly run = randomUUID();
  private readonly changedAt = new Map<string, number>();
  private now = 0;
  private forgottenUntil = 0;

  get cursor(): string {
    return `${this.run}.${this.now}`;
  }

  note(path: string): void {
    this.changedAt.delete(path);
    this.changedAt.set(path, ++this.now);
    const [oldest] = this.changedAt;
    if (!oldest || this.changedAt.size <= MOST_CHANGES) return;
    this.changedAt.delete(oldest[0]);
    this.forgottenUntil = oldest[1];
  }

  noteEverything(): void {
    this.forgottenUntil = ++this.now;
  }

  /** Nothing where that is no longer known. */
  since(cursor: string): string[] | undefined {
    const [run, time] = cursor.split(".");
    if (run !== this.run || !(Number(time) >= this.forgottenUntil)) return undefined;
    return [...this.changedAt].flatMap(([path, at]) => (at > Number(time) ? path : []));
  }
}
