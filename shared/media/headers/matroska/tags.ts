import { ID } from "../../containers/matroska.ts";
import { MOST_TAGS, type TagList } from "../tag-list.ts";
import { sure } from "../unsure.ts";
import type { Fields } from "./fields.ts";
import type { Track } from "./tracks.ts";

/** Old versions of ffmpeg wrote this for TagDefault. */
const MISSPELLED_DEFAULT = 0x44b4;
const RENAMED = new Map([
  ["LEAD_PERFORMER", "performer"],
  ["PART_NUMBER", "track"],
]);

/** Adds each tag to the file's or to its track's, as `matroska_convert_tags` in ffmpeg does. */
export function addTags(section: Fields, ofFile: TagList, tracks: readonly Track[]): void {
  for (const tag of section.all(ID.tag)) {
    const targets = tag.child(ID.tagTargets);
    sure(!targets.uid(ID.tagAttachmentUid), "an attachment with tags");
    if (targets.uid(ID.tagChapterUid)) continue;
    const uid = targets.uid(ID.tagTrackUid);
    const [track, twin] = uid ? tracks.filter((each) => each.uid === uid) : [];
    sure(!twin, "a tag of several tracks");
    if (track) addSimpleTags(tag, track.tags);
    else if (!uid) addSimpleTags(tag, ofFile, targets.text(ID.tagTargetType));
  }
}

function addSimpleTags(parent: Fields, list: TagList, prefix?: string, depth = 0): void {
  for (const simple of parent.all(ID.simpleTag)) {
    const name = simple.text(ID.tagName);
    sure(name && depth < 4 && list.size < MOST_TAGS, "unusual tags");
    const key = prefix === undefined ? name : `${prefix}/${name}`;
    const language = simple.text(ID.tagLanguage) || "und";
    const isDefault = simple.number(ID.tagDefault) ?? simple.number(MISSPELLED_DEFAULT);
    const keys = language === "und" ? [key] : [...(isDefault ? [key] : []), `${key}-${language}`];
    for (const each of keys) {
      list.set(RENAMED.get(each.toUpperCase()) ?? each, simple.text(ID.tagString));
      addSimpleTags(simple, list, each, depth + 1);
    }
  }
}
