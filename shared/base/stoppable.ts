/** A signal for one piece of work, which `stop` ends, and so does the wider work's signal. */
export function stoppable(wider?: AbortSignal): { signal: AbortSignal; stop(reason?: unknown): void } {
  const own = new AbortController();
  return { signal: AbortSignal.any([own.signal, ...(wider ? [wider] : [])]), stop: (reason) => own.abort(reason) };
}
