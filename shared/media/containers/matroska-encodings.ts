import { joinBytes } from "../../base/bytes/build.ts";
import { bytesIn, child, children, numberIn } from "./ebml.ts";
import { ID } from "./matroska.ts";
import { type Inflate, LARGEST_PACKET } from "./packet.ts";

const ZLIB = 0;
export const HEADER_STRIPPING = 3;
export const SCOPE = { blocks: 1, codecPrivate: 2 } as const;
const MOST_ENCODINGS = 4;

/** Encryption has no `algorithm`. */
export type Encoding = { order: number; scope: number; algorithm?: number; stripped: Uint8Array };

export const canUnpack = (encodings: readonly Encoding[]): boolean =>
  encodings.every(({ algorithm }) => algorithm === ZLIB || algorithm === HEADER_STRIPPING);

/** Those in the data of a track's entry, in the order in which they are undone. */
export function encodingsOf(bytes: Uint8Array): Encoding[] {
  const list = child(bytes, undefined, ID.contentEncodings);
  const encodings = (list ? children(bytes, list).slice(0, MOST_ENCODINGS) : []).map((encoding): Encoding => {
    const number = (id: number): number | undefined => numberIn(bytes, child(bytes, encoding, id));
    const compression = child(bytes, encoding, ID.contentCompression);
    const algorithm = compression && numberIn(bytes, child(bytes, compression, ID.compressionAlgorithm));
    return {
      order: number(ID.contentEncodingOrder) ?? 0,
      scope: number(ID.contentEncodingScope) ?? SCOPE.blocks,
      algorithm: number(ID.contentEncodingType) ? undefined : (algorithm ?? ZLIB),
      stripped: bytesIn(bytes, compression && child(bytes, compression, ID.compressionSettings)),
    };
  });
  return encodings.sort((a, b) => b.order - a.order);
}

export async function unpack(
  packed: Uint8Array,
  encodings: Encoding[],
  scope: number,
  inflate: Inflate,
): Promise<Uint8Array | undefined> {
  let data = packed;
  try {
    for (const { algorithm, stripped } of encodings.filter((encoding) => encoding.scope & scope)) {
      data = algorithm === ZLIB ? await inflate(data, LARGEST_PACKET) : joinBytes([stripped, data]);
    }
    return data;
  } catch {
    return undefined;
  }
}
