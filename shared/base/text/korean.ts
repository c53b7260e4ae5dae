const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

let addedSyllables: Map<number, string> | undefined;

/** Korean Windows (code page 949) adds 8822 syllables to EUC-KR. Browsers decode them; Node does not. */
export function decodeKorean(bytes: Uint8Array): string {
  const decoder = new TextDecoder("euc-kr");
  addedSyllables ??= listAddedSyllables();
  let text = "";
  let start = 0;
  for (let at = 0; at < bytes.length; at++) {
    const lead = bytes[at] ?? 0;
    if (lead <= 0x80) continue;
    const syllable = addedSyllables.get(lead * 256 + (bytes[at + 1] ?? 0));
    if (syllable) {
      text += decoder.decode(bytes.subarray(start, at)) + syllable;
      start = at + 2;
    }
    at++;
  }
  return text + decoder.decode(bytes.subarray(start));
}

/** The syllables that EUC-KR lacks fill the byte pairs that it leaves free, both in order. */
function listAddedSyllables(): Map<number, string> {
  const standardPairs = range(0xb0, 0xc8).flatMap((lead) => range(0xa1, 0xfe).flatMap((trail) => [lead, trail]));
  const standard = new Set(new TextDecoder("euc-kr").decode(Uint8Array.from(standardPairs)));
  const freePairs = range(0x81, 0xc6).flatMap((lead) =>
    [...range(0x41, 0x5a), ...range(0x61, 0x7a), ...range(0x81, lead < 0xa1 ? 0xfe : 0xa0)].map(
      (trail) => lead * 256 + trail,
    ),
  );
  const added = range(0xac00, 0xd7a3)
    .map((code) => String.fromCharCode(code))
    .filter((syllable) => !standard.has(syllable));
  return new Map(added.map((syllable, at) => [freePairs[at] ?? 0, syllable]));
}
