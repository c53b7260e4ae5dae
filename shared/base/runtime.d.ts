// The core is compiled without Node's or the DOM's types. These are the globals that a page, a worker and Node all have.

declare class TextDecoder {
  constructor(label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean });
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string;
}

declare class TextEncoder {
  encode(text: string): Uint8Array;
}

declare const URL: { canParse(text: string): boolean };

declare const crypto: { getRandomValues(bytes: Uint8Array): Uint8Array };

interface AbortSignal {
  readonly aborted: boolean;
  throwIfAborted(): void;
}

declare const AbortSignal: { any(signals: AbortSignal[]): AbortSignal };

declare class AbortController {
  readonly signal: AbortSignal;
  abort(reason?: unknown): void;
}
