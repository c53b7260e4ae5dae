export const TOP = "{\\an8}";

/** Invisible. Where a format has no escape, it keeps text that resembles markup from being read as markup. */
export const WORD_JOINER = "\u2060";

export const EMPHASES = ["i", "b", "u"] as const;
export type Emphasis = (typeof EMPHASES)[number];

/** A run of text, or the place where an emphasis starts or stops. */
export type Piece = string | { emphasis: Emphasis; on: boolean };
export type Markup = { top: boolean; pieces: Piece[] };

/** The switch that an HTML tag stands for, if any. */
export function switchOf(tagName: string, on: boolean): Piece[] {
  const name = tagName.toLowerCase();
  const emphasis = name === "em" ? "i" : name === "strong" ? "b" : EMPHASES.find((each) => each === name);
  return emphasis ? [{ emphasis, on }] : [];
}

/** Takes a cue's text apart for a writer. Its tags come out balanced and nested, with no blank line between them. */
export function parseMarkup(text: string): Markup {
  const top = text.startsWith(TOP);
  const pieces = text
    .slice(top ? TOP.length : 0)
    .split(/(<\/?[ibu]>)/i)
    .flatMap((part, at) => (at % 2 === 0 ? [part] : switchOf(part.charAt(part.length - 2), part[1] !== "/")));
  return { top, pieces: tidyPieces(pieces) };
}

/** The text of a cue; empty if nothing in it would show. */
export function formatMarkup({ top, pieces }: Markup): string {
  const text = joinPieces(tidyPieces(pieces), (run) => run.replace(/<(?=\/?[ibu]>)/gi, `<${WORD_JOINER}`));
  return text && `${top ? TOP : ""}${text.replaceAll("{\\", `{${WORD_JOINER}\\`)}`;
}

export function joinPieces(pieces: readonly Piece[], escaped: (run: string) => string): string {
  return pieces
    .map((piece) => (typeof piece === "string" ? escaped(piece) : `<${piece.on ? "" : "/"}${piece.emphasis}>`))
    .join("");
}

/** Trims every line, drops blank lines and idle switches, and closes what was left open. */
function tidyPieces(pieces: readonly Piece[]): Piece[] {
  const tidy: Piece[] = [];
  const open: Emphasis[] = [];
  let wanted: Emphasis[] = [];
  let gap = "";
  const add = (text: string): void => {
    if (typeof tidy.at(-1) === "string") tidy.push(tidy.pop() + text);
    else if (text) tidy.push(text);
  };
  const closeUnwanted = (): void => {
    const first = open.findIndex((emphasis) => !wanted.includes(emphasis));
    if (first >= 0) for (const emphasis of open.splice(first).reverse()) tidy.push({ emphasis, on: false });
  };

  for (const piece of pieces) {
    if (typeof piece !== "string") {
      if (!piece.on) wanted = wanted.filter((emphasis) => emphasis !== piece.emphasis);
      else if (!wanted.includes(piece.emphasis)) wanted.push(piece.emphasis);
      continue;
    }
    for (const [, space, word] of piece.matchAll(/([ \t\r\n]+)|([^ \t\r\n]+)/g)) {
      if (space !== undefined) gap = gap === "\n" || /[\r\n]/.test(space) ? "\n" : gap + space;
      if (word === undefined) continue;
      closeUnwanted();
      if (tidy.length > 0) add(gap);
      for (const emphasis of wanted.filter((each) => !open.includes(each))) {
        open.push(emphasis);
        tidy.push({ emphasis, on: true });
      }
      add(word);
      gap = "";
    }
  }
  wanted = [];
  closeUnwanted();
  return tidy.some((piece) => typeof piece === "string" && piece.trim() !== "") ? tidy : [];
}
