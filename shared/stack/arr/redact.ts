import { MASK } from "../../plan/settings/secrets.ts";

const SECRET_NAME = /api_?key|passkey|rsskey|password|passphrase|secret|token|cookie/i;
/** A tracker puts the user's key in any part of these. */
const DOWNLOAD_LINKS = ["downloadUrl", "magnetUrl", "nzbInfoUrl", "url", "guid"];
const SECRET_IN_ADDRESS =
  /([?&][\w.-]*(?:key|token|pass|password|auth|secret)=)[^&\s"']+|(:\/\/[^/\s:@]*:)[^/\s@]+(?=@)/gi;
const DEEPEST_SHOWN = 100;

/** An Arr hands its key's holder the passwords of its indexers and clients. A model's provider should not get them. */
export function redacted(value: unknown, name = "", depth = 0): unknown {
  if (depth > DEEPEST_SHOWN) return MASK;
  if (Array.isArray(value)) return value.map((item) => redacted(item, name, depth + 1));
  if (typeof value === "string") {
    const isLink = DOWNLOAD_LINKS.includes(name) && /^(https?|magnet):/i.test(value);
    return value && (isLink || SECRET_NAME.test(name)) ? MASK : value.replace(SECRET_IN_ADDRESS, `$1$2${MASK}`);
  }
  if (typeof value !== "object" || value === null) return value;
  // A provider's settings are a list of `{ name, value, privacy }`.
  const isPrivate = "privacy" in value && value.privacy !== "normal";
  const nameOfValue = isPrivate ? "secret" : "name" in value && typeof value.name === "string" ? value.name : "value";
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, redacted(item, key === "value" ? nameOfValue : key, depth + 1)]),
  );
}
