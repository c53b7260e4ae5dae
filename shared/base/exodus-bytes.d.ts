// Stands in for the package's own types, which would bring all of Node's into the core and the page.

export const TextDecoder: new (label: string) => { decode(bytes: Uint8Array): string };
export function toBase64(bytes: Uint8Array): string;
export function fromBase64(text: string): Uint8Array;
