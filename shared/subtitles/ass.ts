/** The fields before the text in a Matroska ASS packet: order, layer, style, name, three margins and effect. */
const PACKET_FIELDS = 8;

export function textOfAssPacket(packet: string): string {
  return markupFromAss(packet.split(",").slice(PACKET_FIELDS).join(","));
}

/** Keeps what SRT can say (italics, bold, underline, the top of the screen) and leaves out vector drawings. */
export function markupFromAss(text: string): string {
  const open: string[] = [];
  let drawing = false;
  let top = false;
  let markup = "";
  for (const part of text.split(/(\{[^{}]*\})/)) {
    if (!part.startsWith("{") || !part.endsWith("}")) {
      if (!drawing) markup += part.replace(/\\N/g, "\n").replace(/\\n/g, " ").replace(/\\h/g, "\u00a0");
      continue;
    }
    for (const [, tag = "", value] of part.matchAll(/\\(an|[ibup])(\d+)/g)) {
      const on = Number(value) > 0;
      if (tag === "an") top = Number(value) >= 7;
      else if (tag === "p") drawing = on;
      else if (on !== open.includes(tag)) {
        markup += on ? `<${tag}>` : `</${tag}>`;
        if (on) open.push(tag);
        else open.splice(open.indexOf(tag), 1);
      }
    }
  }
  if (markup.replace(/<\/?[ibu]>/g, "").trim() === "") return "";
  const closing = open.reverse().map((tag) => `</${tag}>`);
  return `${top ? "{\\an8}" : ""}${markup.trim()}${closing.join("")}`;
}
