import { decodeEntities } from "./entities.ts";
import { formatMarkup, type Piece, switchOf } from "./markup.ts";

/** Keeps italics, bold and underline; voices, classes and karaoke times go. */
export function markupFromVtt(text: string, top = false): string {
  return formatMarkup({ top, pieces: piecesFromHtml(text) });
}

/** For WebVTT and SAMI, where every tag is markup and text is escaped with entities. */
export function piecesFromHtml(html: string): Piece[] {
  let inRubyText = false;
  return html.split(/<(\/?[a-z][^<>]*|\d[\d:.]*)>/i).flatMap((part, at): Piece[] => {
    if (at % 2 === 0) return [decodeEntities(part)];
    const closing = part.startsWith("/");
    const name = /[a-z]+/i.exec(part)?.[0].toLowerCase() ?? "";
    if (name === "br") return ["\n"];
    // A pronunciation that stood above its word follows it in brackets. Its closing tag is optional.
    if ((name === "rt" && inRubyText === closing) || (name === "ruby" && inRubyText)) {
      inRubyText = !inRubyText;
      return [inRubyText ? "(" : ")"];
    }
    return switchOf(name, !closing);
  });
}
