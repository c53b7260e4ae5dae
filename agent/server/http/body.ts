import type { IncomingMessage } from "node:http";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { decodeUnicode } from "../../../shared/base/text/unicode.ts";

const LARGEST_BODY = 5e6;
/** A sender that is cut off sees a broken connection, not the answer, so a body is read on up to here. */
const LARGEST_DISCARDED = 64e6;

/** Whatever its content type says: subtitle-pruner's users send JSON under any. */
export async function readBody(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      if (size <= LARGEST_BODY) chunks.push(chunk);
      else if (size > LARGEST_DISCARDED) break;
    }
  } catch (cause) {
    throw new PlayfitError("bad-request", "body: The connection ended before it was whole.", { cause });
  }
  if (size > LARGEST_BODY) throw new PlayfitError("too-large", "The body is over 5 MB; send a path, not the file.");
  return Buffer.concat(chunks);
}

/** PowerShell sends UTF-16 or a byte-order mark. */
export function jsonIn(body: Buffer): unknown {
  const text = decodeUnicode(body);
  if (text === undefined) throw new PlayfitError("bad-request", "body: It is not Unicode text; send it as UTF-8.");
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message would quote the body, which may hold a password.
    throw new PlayfitError("bad-request", "body: It is not valid JSON.");
  }
}
