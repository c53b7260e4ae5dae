import { decodeEntities } from "./entities.ts";
import { formatMarkup, type Piece, switchOf } from "./markup.ts";

/** The tags that are markup even where nothing closes them. */
const OPEN_TAG = /^<((v|lang|font|span)\b|(c|i|b|u|ruby|rt|br|em|strong)(\.| ?\/?>))/i;

/** Keeps italics, bold and underline; voices, classes and karaoke times go. */
export function markupFromVtt(text: string, top = false): string {
  // Writers often leave the brackets of `<Radio>` or `a <b and c> d` unescaped.
  const closed = new Set(text.toLowerCase().match(/(?<=<\/)\w+/g));
  const escaped = text.replace(/<([a-z]\w*)([^<>]*)>/gi, (whole, name: string, rest: string) =>
    closed.has(name.toLowerCase()) || OPEN_TAG.test(whole) ? whole : `&lt;${name}${rest}>`,
  );
  return formatMarkup({ top, pieces: piecesFromHtml(escaped) });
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
