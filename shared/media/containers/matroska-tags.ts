import { child, children, type Element, numberIn, textIn } from "./ebml.ts";
import { ID, type Section, TARGET_UIDS } from "./matroska.ts";

/** The names of the file's tags that have several values, such as two actors. ffmpeg keeps only the last. */
export function repeatedTags(info: Section | undefined, tags: Section | undefined): string[] {
  if (!tags) return [];
  const { bytes } = tags;
  const text = (parent: Element | undefined, id: number): string | undefined =>
    parent && textIn(bytes, child(bytes, parent, id));
  const values = new Map([["TITLE und", info && textIn(info.bytes, child(info.bytes, undefined, ID.title))]]);
  const repeated = new Set<string>();
  for (const tag of children(bytes)) {
    const targets = child(bytes, tag, ID.tagTargets);
    if (targets && TARGET_UIDS.some((id) => numberIn(bytes, child(bytes, targets, id)))) continue;
    for (const simple of children(bytes, tag).filter(({ id }) => id === ID.simpleTag)) {
      const name = [text(targets, ID.tagTargetType), text(simple, ID.tagName)].filter(Boolean).join("/").toUpperCase();
      const [key, value] = [`${name} ${text(simple, ID.tagLanguage) ?? "und"}`, text(simple, ID.tagString)];
      if (values.get(key) && values.get(key) !== value) repeated.add(name.toLowerCase());
      values.set(key, value);
    }
  }
  return [...repeated];
}
