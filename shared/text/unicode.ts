// UTF-32 comes first, because its little-endian mark begins with UTF-16's.
const BYTE_ORDER_MARKS = [
  { encoding: "utf-32le", mark: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32be", mark: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-16le", mark: [0xff, 0xfe] },
  { encoding: "utf-16be", mark: [0xfe, 0xff] },
];

/** Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Gives nothing for any other encoding. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, at) => bytes[at] === byte));
  const encoding = marked?.encoding ?? encodingFromZeros(bytes);
  try {
    if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le");
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Line ends become `\n`, and the end-of-file marks that old editors append are dropped. */
export function normalizeLines(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === "\x1a" || text[end - 1] === "\0")) end--;
  return text
    .slice(0, end)
    .replace(/\r*\n|\r/g, "\n")
    .replaceAll("\ufeff", "");
}

/** Without a mark, wide encodings show in the zero bytes of the ASCII that every text format opens with. */
function encodingFromZeros(bytes: Uint8Array): string {
  const zeros = Array.from(bytes.subarray(0, 4), (byte) => (byte === 0 ? "0" : "x")).join("");
  return { x000: "utf-32le", "000x": "utf-32be", x0x0: "utf-16le", "0x0x": "utf-16be" }[zeros] ?? "utf-8";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text.replace(/^\ufeff/, "");
}
