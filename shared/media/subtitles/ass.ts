import { cuesOfEvents } from "./ass-events.ts";
import type { Cue } from "./cue.ts";
import { EMPHASES, type Emphasis, formatMarkup, type Piece, WORD_JOINER } from "./markup.ts";

/** The fields before the text in a Matroska ASS packet: order, layer, style, name, three margins and effect. */
const PACKET_FIELDS = 8;

export type AssStyle = Record<Emphasis | "top", boolean>;
export type AssScript = { styleNamed(name: string): AssStyle | undefined; height?: number; softBreak: " " | "\n" };

const PLAIN: AssStyle = { i: false, b: false, u: false, top: false };
const NO_SCRIPT: AssScript = { styleNamed: () => undefined, softBreak: " " };

export function textOfAssPacket(packet: string): string {
  return markupFromAss(packet.split(",").slice(PACKET_FIELDS).join(","));
}

/** The cues of a Matroska ASS track, from cues whose text is a whole packet. */
export function cuesOfAssPackets(packets: readonly Cue[]): Cue[] {
  const events = packets.map((packet) => {
    const fields = packet.text.split(",");
    const [order, , style = "", , left, , vertical, effect = ""] = fields;
    const written = fields.slice(PACKET_FIELDS).join(",");
    const margins = { x: Number(left), y: Number(vertical) };
    return { ...packet, order: Number(order) || 0, text: markupFromAss(written), written, style, effect, margins };
  });
  return cuesOfEvents(events.sort((a, b) => a.order - b.order));
}

/** Keeps what SRT can say (italics, bold, underline, the top of the screen) and leaves out vector drawings. */
export function markupFromAss(text: string, style: AssStyle = PLAIN, script: AssScript = NO_SCRIPT): string {
  const pieces = switchesTo(style);
  let drawing = false;
  let overrides = "";
  for (const [at, part] of text.split(/(?<!\\)\{([^{}]*)\}/).entries()) {
    if (at % 2 === 0) {
      if (!drawing) pieces.push(unescaped(part, script.softBreak));
      continue;
    }
    overrides += part;
    for (const tag of part.split("\\").slice(1)) {
      const scale = /^p(\d+)/.exec(tag)?.[1];
      if (scale) drawing = Number(scale) > 0;
      else if (tag.startsWith("r")) pieces.push(...switchesTo(script.styleNamed(tag.slice(1)) ?? style));
      else pieces.push(...switchOfOverride(tag, style));
    }
  }
  return formatMarkup({
    top: isPlacedAtTop(overrides, script.height) ?? isAlignedToTop(overrides) ?? style.top,
    pieces,
  });
}

/** The switch that one override tag, without its backslash, stands for. A tag with no value returns to the style. */
export function switchOfOverride(tag: string, style: AssStyle = PLAIN): Piece[] {
  const emphasis = EMPHASES.find((each) => each === tag[0]);
  const value = tag.slice(1).trim();
  if (!emphasis || !/^\d*$/.test(value)) return [];
  // Bold also takes a font weight, of which 400 is regular.
  return [{ emphasis, on: value === "" ? style[emphasis] : Number(value) === 1 || Number(value) > 500 }];
}

/** Renderers obey the first alignment in a cue. */
export function isAlignedToTop(overrides: string): boolean | undefined {
  const match = /\\a(n?)(\d+)/.exec(overrides);
  return match ? isTopAlignment(Number(match[2]), match[1] ? "ass" : "ssa") : undefined;
}

/** ASS numbers its alignments like a keypad; SSA adds 4 for the top and 8 for the middle. */
export function isTopAlignment(alignment: number, numbering: "ass" | "ssa"): boolean {
  return numbering === "ass" ? alignment >= 7 && alignment <= 9 : alignment >= 5 && alignment <= 7;
}

/** A place in the middle third of the picture leaves it to the alignment. */
function isPlacedAtTop(overrides: string, height: number | undefined): boolean | undefined {
  const y = /\\(?:pos|move)\([-\d. ]{1,20},([-\d. ]{1,20})[,)]/.exec(overrides)?.[1];
  if (!y || !height) return undefined;
  const third = Math.floor((Number(y) / height) * 3);
  return third === 1 ? undefined : third < 1;
}

function switchesTo(style: AssStyle): Piece[] {
  return EMPHASES.map((emphasis) => ({ emphasis, on: style[emphasis] }));
}

function unescaped(text: string, softBreak: string): string {
  const meanings: Record<string, string> = { N: "\n", n: softBreak, h: "\u00a0", [WORD_JOINER]: "\\" };
  return text.replace(/\\([Nnh{}\u2060])/g, (_, letter: string) => meanings[letter] ?? letter);
}
