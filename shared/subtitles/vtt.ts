const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", nbsp: "\u00a0", lrm: "\u200e", rlm: "\u200f" };

/** Keeps italics, bold and underline; voices, classes and karaoke times go. */
export function markupFromVtt(text: string): string {
  return text
    .replace(/<(?!\/?[biu]>)[^<>]*>/g, "")
    .replace(/&(amp|lt|gt|nbsp|lrm|rlm);/g, (_, name: string) => ENTITIES[name] ?? "");
}
