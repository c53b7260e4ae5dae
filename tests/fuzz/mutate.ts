const NAMES = ["__proto__", "constructor", "toString", "valueOf", "hasOwnProperty", "prototype", "length", "then"];
const NUMBERS = ["0", "-1", "0.0", "1e999", "NaN", "255", "65536", "2147483648", "9007199254740993", "9".repeat(400)];
const SIGNS = [
  ..." \t\n\r\0\\/\"'`$&*+-.,:;=?!#%|@^_~<>()[]{}01aé\u00a0\u2028\ufeff😀İ",
  "<!--",
  "${",
  "&#",
  "*a",
  "&a ",
];
const NESTS = ["[ ]", "( )", "{ }", '{"a": }', "<i> </i>", `\${A:- }`, "(?: )*", "[a- ]", "-\t "].map((each) =>
  each.split(" "),
);
const ODD_VALUES = [
  null,
  true,
  0,
  -1,
  0.5,
  1e308,
  "",
  " ",
  [],
  {},
  [null],
  [[]],
  { toString: 0 },
  ...NAMES,
  ...NUMBERS,
];
const DEEPEST = 10_000;

/** Mulberry32. The same text gives the same numbers. */
function dice(text) {
  let state = [...text].reduce((hash, sign) => Math.imul(hash ^ sign.charCodeAt(0), 16_777_619), 2_166_136_261);
  function below(limit) {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  }
  return { below, pick: (items) => items[below(items.length)] };
}

function changedBytes(file, { below, pick }) {
  // Headers and indexes lie at the ends of a file.
  const near = below(Math.min(1000, file.length) + 1);
  const at = pick([near, file.length - near, below(file.length + 1), below(file.length + 1)]);
  const noise = Buffer.from(Array.from({ length: 1 + below(6) }, () => pick([0, 1, 0x7f, 0x80, 0xff, below(256)])));
  const length = Buffer.alloc(pick([2, 4, 8]), pick([0, 0xff]));
  const spliced = (removed, added) => Buffer.concat([file.subarray(0, at), added, file.subarray(at + removed)]);
  const piece = file.subarray(at, at + 1 + below(64));
  return pick([
    ...Array(5).fill(() => spliced(noise.length, noise)),
    () => spliced(length.length, length),
    () => spliced(0, noise),
    () => spliced(noise.length, Buffer.alloc(0)),
    () => spliced(0, Buffer.concat(Array(pick([1, 20, 1000])).fill(piece))),
    () => file.subarray(0, at),
  ])();
}

function changedText(text, { below, pick }, longest) {
  const at = below(text.length + 1);
  const spliced = (removed, added) => text.slice(0, at) + added + text.slice(at + removed);
  const piece = text.slice(at, at + 1 + below(pick([2, 6, 40]))) || "a";
  const room = Math.max(longest - text.length, 0);
  const many = (unit) => unit.repeat(pick([Math.min(room, 200), room]) / unit.length);
  const swapped = (pattern, other) => {
    const found = pick([...text.matchAll(pattern)]);
    return found ? text.slice(0, found.index) + other + text.slice(found.index + found[0].length) : other;
  };
  const [open, close] = pick(NESTS);
  const depth = Math.min(pick([30, DEEPEST]), room / (open + close).length);
  return pick([
    () => spliced(below(2), pick(SIGNS)),
    () => spliced(piece.length, ""),
    () => text.slice(0, at),
    () => swapped(/\w+/g, pick(NAMES)),
    () => swapped(/\w+/g, pick(text.match(/\w+/g) ?? NAMES)),
    () => swapped(/\d+/g, pick(NUMBERS)),
    () => swapped(/(?<=[:=] ).+/g, JSON.stringify(pick(ODD_VALUES))),
    () => swapped(/^.*\n/gm, pick(["", pick(text.match(/^.*\n/gm) ?? [""])])),
    // A pattern backtracks on a long run that ends in something it does not expect.
    () => spliced(0, many(piece) + pick(["", ...SIGNS])),
    () => {
      const { 0: token = "a", index = 0 } = pick([...text.matchAll(/<!--|<\w+>|\w+|\W/g)]) ?? {};
      return text.slice(0, index) + many(token) + pick(SIGNS) + pick(["", text.slice(index)]);
    },
    () => spliced(0, many(pick(SIGNS)) + pick(["x", "!"])),
    () => spliced(piece.length, open.repeat(depth) + piece + pick([close, ""]).repeat(depth)),
  ])();
}

/** Changes one value or key, so that the text stays JSON and reaches the code behind the syntax. */
function changedData(value, random, longest, keepsTypes) {
  const { below, pick } = random;
  const isTable = typeof value === "object" && value !== null;
  if (isTable && Object.keys(value).length > 0 && below(10) > 0) {
    const entries = Object.entries(value);
    const at = below(entries.length);
    const [key, item] = entries[at];
    const deeper = () => [[key, changedData(item, random, longest, keepsTypes)]];
    const others = [() => [], () => [[pick(NAMES), item]], () => [entries[at], [`${key}2`, item]]];
    const changed = entries.toSpliced(at, 1, ...(below(6) > 0 ? deeper : pick(others))());
    return Array.isArray(value) ? changed.map(([, each]) => each) : Object.fromEntries(changed);
  }
  if (typeof value === "string" && (keepsTypes || below(3) > 0)) return changedText(value, random, longest / 2);
  if (typeof value === "number" && (keepsTypes || below(2) > 0)) return pick([0, -1, 1, 255, 2 ** 31 - 1, -(2 ** 31)]);
  return keepsTypes ? value : pick(ODD_VALUES);
}

/** A seed is bytes, text, or data that stands for its JSON. The same `label` gives the same input. */
export function mutated({ seeds, longest, keepsTypes }, label) {
  const random = dice(label);
  let input = random.pick(seeds);
  for (let left = random.pick([1, 1, 1, 2, 3, 6]); left > 0; left--) {
    if (input instanceof Uint8Array) input = changedBytes(input, random);
    else if (typeof input === "string") input = changedText(input, random, longest);
    else if (keepsTypes || random.below(8) > 0) input = changedData(input, random, longest, keepsTypes);
    else input = changedText(JSON.stringify(input), random, longest);
  }
  return bytesOf(input);
}

export const bytesOf = (seed) =>
  Buffer.from(seed instanceof Uint8Array || typeof seed === "string" ? seed : JSON.stringify(seed));
