import { type AssScript, type AssStyle, isTopAlignment, markupFromAss } from "./ass.ts";
import { type AssEvent, cuesOfEvents } from "./ass-events.ts";
import { parseClock } from "./clock.ts";
import type { ParsedCues } from "./cue.ts";

type Fields = Map<string, string>;

const columnsOf = (format: string): string[] => format.split(",", 64).map((name) => name.trim().toLowerCase());

// What renderers assume when a section has no Format line.
const EVENT_COLUMNS = columnsOf("Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text");
const FONT_COLUMNS = "Name, Fontname, Fontsize, Colour1, Colour2, Colour3, Colour4, Bold, Italic";
const STYLE_COLUMNS = {
  ssa: columnsOf(`${FONT_COLUMNS}, BorderStyle, Outline, Shadow, Alignment, Rest`),
  ass: columnsOf(
    `${FONT_COLUMNS}, Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, Rest`,
  ),
};

export function readAss(text: string): ParsedCues {
  const styles = new Map<string, AssStyle>();
  const script: AssScript = { styleNamed: (name) => styles.get(styleKey(name)), softBreak: " " };
  const events: Fields[] = [];
  let numbering: "ass" | "ssa" = "ass";
  let styleColumns: string[] | undefined;
  let eventColumns = EVENT_COLUMNS;

  // Lines are told apart by their keys. Embedded fonts hold no lower case, so none of their lines passes for one.
  for (const line of text.split("\n").map((each) => each.trim())) {
    if (/^\[v4\+{0,2} styles\]$/i.test(line)) numbering = line.includes("+") ? "ass" : "ssa";
    const key = /^[a-z]+(?= ?:)/i.exec(line)?.[0].toLowerCase();
    const value = line.slice(line.indexOf(":") + 1).trim();
    if (key === "playresy") script.height = Number(value);
    else if (key === "wrapstyle") script.softBreak = value === "2" ? "\n" : " ";
    else if (key === "dialogue") events.push(fieldsOf(value, eventColumns));
    else if (key === "format") {
      const columns = columnsOf(value);
      if (columns.includes("text")) eventColumns = columns;
      else styleColumns = columns;
    } else if (key === "style") {
      const fields = fieldsOf(value, styleColumns ?? STYLE_COLUMNS[numbering]);
      styles.set(styleKey(fields.get("name") ?? ""), styleOf(fields, numbering));
    }
  }

  const timed = events.flatMap((fields): AssEvent[] => {
    const start = parseClock(fields.get("start") ?? "");
    const end = parseClock(fields.get("end") ?? "");
    const written = fields.get("text");
    if (start === undefined || end === undefined || written === undefined) return [];
    const style = fields.get("style") ?? "";
    const text = markupFromAss(written, script.styleNamed(style) ?? script.styleNamed("Default"), script);
    const margins = { x: Number(fields.get("marginl")), y: Number(fields.get("marginv")) };
    return [{ start, end, text, written, style, effect: fields.get("effect") ?? "", margins }];
  });
  return { cues: cuesOfEvents(timed), untimed: events.length - timed.length, notes: [] };
}

/** The text takes the commas that are left over, wherever its column stands. */
function fieldsOf(line: string, columns: string[]): Fields {
  const values = line.split(",");
  const textAt = columns.indexOf("text");
  const spare = values.length - columns.length;
  if (textAt >= 0 && spare > 0) values.splice(textAt, spare + 1, values.slice(textAt, textAt + spare + 1).join(","));
  return new Map(columns.slice(0, values.length).map((column, at) => [column, values[at] ?? ""]));
}

function styleOf(fields: Fields, numbering: "ass" | "ssa"): AssStyle {
  const isSet = (column: string): boolean => Boolean(Number(fields.get(column)));
  const top = isTopAlignment(Number(fields.get("alignment")), numbering);
  // A bold style is the choice of a typeface for all the dialogue, not emphasis.
  return { i: isSet("italic"), b: false, u: isSet("underline"), top };
}

function styleKey(name: string): string {
  return name.trim().replace(/^\*/, "").toLowerCase();
}
