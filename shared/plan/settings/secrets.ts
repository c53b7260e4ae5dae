import { PlayfitError } from "../../base/errors.ts";
import { snakeCase } from "../../base/text/case.ts";

export const MASK = "********";

/** An alert webhook's address is its own password. */
const SECRET_KEYS = ["apiKey", "token", "plexToken", "tautulliApiKey", "password", "webhook"];
const PASSWORD_IN_ADDRESS = /^((?:https?|rediss?|valkeys?):\/\/[^/:@]*:)([^/]+)(?=@)/i;

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A copy that can be shown. */
export function masked(value: unknown, key = ""): unknown {
  if (isTable(value))
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, masked(item, name)]));
  if (SECRET_KEYS.includes(key) && value !== undefined) return MASK;
  return typeof value === "string" ? value.replace(PASSWORD_IN_ADDRESS, `$1${MASK}`) : value;
}

export function secretsIn(value: unknown, key = ""): string[] {
  if (typeof value === "object") return Object.entries(value ?? {}).flatMap(([name, item]) => secretsIn(item, name));
  if (typeof value !== "string") return [];
  return SECRET_KEYS.includes(key) ? [value] : (PASSWORD_IN_ADDRESS.exec(value)?.slice(2) ?? []);
}

/** Puts back the secrets that were sent as they are shown. One is kept only for the address that it was given for. */
export function unmasked(value: unknown, old: unknown, path: string[] = []): unknown {
  if (isTable(value)) {
    const before = isTable(old) ? old : {};
    const isSameAddress = ["url", "host", "port"].every(
      (key) => String(masked(value[key])) === String(masked(before[key])),
    );
    const restored = Object.entries(value).map(([key, item]) => [
      key,
      unmasked(item, isSameAddress ? before[key] : undefined, [...path, key]),
    ]);
    return Object.fromEntries(restored);
  }
  if (typeof value !== "string" || !value.includes(MASK)) return value;
  if (old !== undefined && masked(old, path.at(-1)) === value) return old;
  throw new PlayfitError(
    "usage",
    `${path.map(snakeCase).join(".")}: Type the secret again; none is saved for this address.`,
  );
}
