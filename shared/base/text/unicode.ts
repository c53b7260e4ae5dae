// UTF-32 comes first, because its little-endian mark begins with UTF-16's.
const BYTE_ORDER_MARKS = [
  { encoding: "utf-32le", mark: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32be", mark: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-16le", mark: [0xff, 0xfe] },
  { encoding: "utf-16be", mark: [0xfe, 0xff] },
];

const SAMPLED_BYTES = 1024;

/** Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Gives nothing for any other encoding. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  const encoding = unicodeEncodingOf(bytes);
  try {
    if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le", true);
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** As `decodeUnicode`, but what is invalid becomes U+FFFD, and a character cut off at the end is dropped. */
export function decodeUnicodeLoosely(bytes: Uint8Array): string {
  const encoding = unicodeEncodingOf(bytes);
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le", false);
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

/** The encoding that the bytes are in if they are Unicode at all. */
export function unicodeEncodingOf(bytes: Uint8Array): string {
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, at) => bytes[at] === byte));
  return marked?.encoding ?? encodingFromZeros(bytes.subarray(0, SAMPLED_BYTES));
}

/** Line ends become `\n`, and the end-of-file marks that old editors append are dropped. */
export function normalizeLines(text: string): string {
  let end = text.length;
  while (end > 0 && (text[end - 1] === "\x1a" || text[end - 1] === "\0")) end--;
  return text
    .slice(0, end)
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)))
    .replaceAll("\ufeff", "");
}

/** Without a mark, wide encodings show in the zero bytes of the ASCII that every text format is full of. */
function encodingFromZeros(sample: Uint8Array): string {
  if (!sample.includes(0)) return "utf-8";
  const groups = Math.floor(sample.length / 4);
  const [first = 0, second = 0, third = 0, fourth = 0] = [0, 1, 2, 3].map(
    (place) => sample.filter((byte, at) => byte === 0 && at % 4 === place && at < groups * 4).length / groups,
  );
  if (fourth === 1 && third > 0.8 && first < 0.5) return "utf-32le";
  if (first === 1 && second > 0.8 && fourth < 0.5) return "utf-32be";
  const oddLead = (second + fourth - first - third) / 2;
  if (oddLead > 0.2) return "utf-16le";
  return oddLead < -0.2 ? "utf-16be" : "utf-8";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean, fatal: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const codes = Uint32Array.from({ length: Math.floor(bytes.length / 4) }, (_, at) => {
    const code = view.getUint32(at * 4, littleEndian);
    return code > 0x10ffff && !fatal ? 0xfffd : code;
  });
  let text = "";
  for (let at = 0; at < codes.length; at += 4096) text += String.fromCodePoint(...codes.subarray(at, at + 4096));
  return text.replace(/^\ufeff/, "");
}
