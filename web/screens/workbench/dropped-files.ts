import { extensionOf, nameOf } from "../../../shared/base/paths/names.ts";
import { decodeUnicodeLoosely } from "../../../shared/base/text/unicode.ts";
import { likelyMimeType } from "../../../shared/convert/mux/attachments.ts";
import { LARGEST_CHAPTER_FILE, readChapterFile } from "../../../shared/convert/mux/chapter-files.ts";
import { parseMuxSettings, withPaths } from "../../../shared/convert/mux/settings.ts";
import { looksLikeTextSubtitles } from "../../../shared/media/subtitles/sniff.ts";
import { blobSource } from "../../engines/bytes/blob-source.ts";
import type { MuxDraft } from "./draft.ts";
import { dropped, inBrowser, setDropped } from "./in-browser.ts";

const SNIFFED_BYTES = 8192;
const LARGEST_SETTINGS = 1_000_000;

export function keepDropped(files: File[]): string[] {
  setDropped(new Map([...dropped(), ...files.map((file) => [file.name, file] as const)]));
  return files.map(({ name }) => name);
}

/** Fonts, covers and documents, as against what holds tracks. */
export const isForAttaching = (path: string): boolean => likelyMimeType(path) !== "application/octet-stream";

export async function loadChapters(draft: MuxDraft, file: File): Promise<void> {
  const chapters = readChapterFile(await blobSource(file).read(0, LARGEST_CHAPTER_FILE + 1), file.name);
  draft.load({ ...draft.settings(), chapters });
}

/** As many inputs as the settings name take their places, so that one episode's settings serve for the next. */
export async function loadSettings(draft: MuxDraft, file: File): Promise<void> {
  const saved = parseMuxSettings(decodeUnicodeLoosely(await blobSource(file).read(0, LARGEST_SETTINGS)), file.name);
  const named = draft.backend === inBrowser ? withPaths(saved, nameOf) : saved;
  const { inputs, output } = draft.settings();
  const areOthers = inputs.length === named.inputs.length && !inputs.every((path) => named.inputs.includes(path));
  draft.load(
    areOthers ? { ...named, inputs, output: output.replace(/\w+$/, extensionOf(named.output) || "mkv") } : named,
  );
}

async function kindOf(file: File): Promise<"input" | "half" | "attachment" | "chapters" | "settings"> {
  const head = await blobSource(file).read(0, SNIFFED_BYTES);
  const text = decodeUnicodeLoosely(head);
  if (extensionOf(file.name) === "json" && /"inputs"\s*:/.test(text)) return "settings";
  if (/^\s*(CHAPTER\d+ ?=|;FFMETADATA)|^\s*<.*<Chapters>/is.test(text)) return "chapters";
  if (looksLikeTextSubtitles(head)) return "input";
  if (extensionOf(file.name) === "sub") return "half";
  return isForAttaching(file.name) ? "attachment" : "input";
}

/** Sorts a drop by what each file is. The largest input comes first, since it is the film. */
export async function takeDrop(draft: MuxDraft, files: File[]): Promise<void> {
  const kinds = await Promise.all(files.map(kindOf));
  const ofKind = (kind: (typeof kinds)[number]): File[] => files.filter((_, at) => kinds[at] === kind);
  keepDropped(ofKind("half"));
  draft.addInputs(keepDropped(ofKind("input").sort((a, b) => b.size - a.size)));
  draft.attach(keepDropped(ofKind("attachment")));
  for (const file of ofKind("settings")) await loadSettings(draft, file);
  for (const file of ofKind("chapters")) await loadChapters(draft, file);
}
