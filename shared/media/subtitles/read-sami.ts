import { parseLanguage } from "../../base/languages/language.ts";
import type { Cue, ParsedCues } from "./cue.ts";
import { formatMarkup } from "./markup.ts";
import { piecesFromHtml } from "./vtt.ts";

/** Shows from its start until the next caption of its class. A class is one language. */
type Caption = { start: number; className: string; text: string };

const SECONDS_WITHOUT_END = 4;

export function readSami(text: string, language?: string): ParsedCues {
  const [head = "", ...syncs] = text.split(/<sync\b/i);
  const timed = syncs.flatMap((sync) => {
    const [, attributes = "", html = ""] = /^([^<>]*)>(.*)/s.exec(sync) ?? [];
    const start = /\bstart ?= ?["']?(-?\d{1,10})/i.exec(attributes)?.[1];
    return start ? [captionsOf(Number(start) / 1000, html)] : [];
  });
  const captions = timed.flat().sort((a, b) => a.start - b.start);

  const notes: string[] = [];
  const classes = [...new Set(captions.flatMap(({ className, text }) => (className && text ? [className] : [])))];
  const languages = languagesOfClasses(head);
  const chosen = classes.find((name) => language && languages.get(name) === language) ?? classes[0];
  if (classes.length > 1) notes.push(`The file holds ${classes.length} languages, of which only ${chosen} was read.`);

  const cues: Cue[] = [];
  let showing: Caption[] = [];
  const endAt = (end: number): void => {
    const texts = showing.map((caption) => caption.text).filter(Boolean);
    if (showing[0] && texts.length > 0) cues.push({ start: showing[0].start, end, text: texts.join("\n") });
    showing = [];
  };
  for (const caption of captions.filter(({ className }) => !className || className === (chosen ?? className))) {
    if (caption.start !== showing[0]?.start) endAt(caption.start);
    showing.push(caption);
  }
  if (showing.some((caption) => caption.text)) {
    notes.push(`The last cue has no end, and was given ${SECONDS_WITHOUT_END} seconds.`);
    endAt((showing[0]?.start ?? 0) + SECONDS_WITHOUT_END);
  }
  return { cues, untimed: syncs.length - timed.length, notes };
}

function captionsOf(start: number, html: string): Caption[] {
  const body = html.replace(/<!--.*?(?:-->|$)/gs, "").split(/<\/body/i, 1)[0] ?? "";
  const captions = body.split(/(?=<p[\s>])/i).map((paragraph) => {
    const opening = /^<p[^<>]*/i.exec(paragraph)?.[0] ?? "";
    const spaced = paragraph.replace(/[ \t\n]+/g, " ").replace(/&nbsp(?!;)/gi, "&nbsp;");
    return {
      start,
      className: /\bclass ?= ?["']?([\w-]{1,40})/i.exec(opening)?.[1]?.toUpperCase() ?? "",
      text: formatMarkup({ top: false, pieces: piecesFromHtml(spaced) }),
    };
  });
  // An empty caption without a class clears every language; the space before a paragraph is no caption.
  const hasClass = captions.some(({ className }) => className);
  return captions.filter(({ className, text }) => className || text || !hasClass);
}

/** From rules such as `.ENUSCC { Name: English; lang: en-US; }`. */
function languagesOfClasses(head: string): Map<string, string | undefined> {
  const rules = Array.from(head.matchAll(/\.([\w-]{1,40})\s{0,20}\{([^{}]{0,400})\}/g));
  return new Map(
    rules.map(([, name = "", rule = ""]) => {
      const tag = /\blang ?: ?([a-z]+)/i.exec(rule)?.[1]?.toLowerCase();
      // Korean files commonly give the country for the language.
      return [name.toUpperCase(), parseLanguage(tag === "kr" ? "ko" : tag)?.code];
    }),
  );
}
