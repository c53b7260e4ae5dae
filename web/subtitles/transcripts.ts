import { type Accessor, createSignal } from "solid-js";
import { createStore } from "solid-js/store";
import type { Language } from "../../shared/base/languages/language.ts";
import { textChecksum } from "../../shared/base/text/checksum.ts";
import { codecName } from "../../shared/media/info/codecs.ts";
import { type Corrections, correctedCue, isDoubtful, NO_CORRECTIONS } from "../../shared/media/ocr/corrections.ts";
import { leastCertain, type OcrResult, readingLanguageName } from "../../shared/media/ocr/reading.ts";
import type { Review } from "../../shared/media/ocr/review.ts";
import { warnBeforeUnload } from "../base/unfinished.ts";
import { storage, succeeds, type TranscriptRecord } from "./storage.ts";

/** A track that was read, as it is being corrected. */
export type Transcript = Pick<TranscriptRecord, "id" | "name" | "track"> & {
  review: Review;
  record: Accessor<TranscriptRecord>;
  corrections: Accessor<Corrections>;
  /** False while a reload would lose it. */
  isStored: Accessor<boolean>;
  correct(corrections: Corrections): void;
};

type OpenTranscript = Transcript & { store(): Promise<void>; adopt(record: TranscriptRecord): void };

/** Every transcript that this tab has opened, so that full storage loses nothing at once. */
const [opened, setOpened] = createSignal<OpenTranscript[]>([]);
warnBeforeUnload(() =>
  opened().some((transcript) => !transcript.isStored() && hasCorrections(transcript.corrections())),
);

/** A tab that did not hear of another's corrections would store its own over them. */
const otherTabs = new BroadcastChannel("playfit-works");
otherTabs.onmessage = ({ data }: MessageEvent<TranscriptRecord>) => openedAs(data.id)?.adopt(data);

const openedAs = (id: string): OpenTranscript | undefined => opened().find((transcript) => transcript.id === id);

/** By source. */
const [edits, setEdits] = createStore<Record<string, number>>({});

export const hasCorrections = ({ glyphs, texts, accepted }: Corrections): boolean =>
  Object.keys(glyphs).length + Object.keys(texts).length + accepted.length > 0;

/** The numbers of the cues that OCR left in doubt. */
export const doubtsOf = ({ cues }: OcrResult): number[] =>
  cues.flatMap((cue, number) => (isDoubtful(leastCertain(cue) ?? { confidence: 0 }) ? number : []));

export function doubtsLeft(reading: OcrResult, corrections: Corrections): number {
  const isLeft = (number: number): boolean => {
    const cue = reading.cues[number];
    return cue !== undefined && isDoubtful(correctedCue(cue, number, corrections));
  };
  return doubtsOf(reading).filter(isLeft).length;
}

const sourceOf = ({ name, size, lastModified }: File, track: number): string =>
  JSON.stringify([name, size, lastModified, track]);

/** It counts up whenever the text of this track is corrected. */
export const editsOn = (file: File, track: number): number => edits[sourceOf(file, track)] ?? 0;

function open(first: TranscriptRecord, review: Review, isReadingStored: boolean): OpenTranscript {
  const [record, setRecord] = createSignal(first);
  const [isStored, setStored] = createSignal(true);
  let hasReading = isReadingStored;
  const store = async (): Promise<void> => {
    const putReading = (kept: Review): Promise<boolean> =>
      succeeds(storage().then((all) => all.put("readings", kept, first.id)));
    const putRecord = (): Promise<boolean> => succeeds(storage().then((all) => all.put("works", record())));
    // The pictures take nearly all the room, and matter least.
    const bare = { ...review, pictures: {} };
    const hasRecord = (await putRecord()) || ((await putReading(bare)) && (await putRecord()));
    if (hasRecord) hasReading ||= (await putReading(review)) || (await putReading(bare));
    setStored(hasRecord && hasReading);
  };
  const adopt = (next: TranscriptRecord): void => {
    if (next.corrections !== record().corrections) setEdits(first.source, (count = 0) => count + 1);
    setRecord(next);
  };
  const transcript = {
    id: first.id,
    name: first.name,
    track: first.track,
    review,
    record,
    isStored,
    store,
    adopt,
    corrections: () => record().corrections,
    correct(corrections: Corrections): void {
      adopt({ ...first, corrections, doubtful: doubtsLeft(review.reading, corrections), changedAt: Date.now() });
      otherTabs.postMessage(record());
      void store();
    },
  };
  setOpened((all) => [...all.filter(({ id }) => id !== transcript.id), transcript]);
  return transcript;
}

/** The latest first. */
export async function listTranscripts(): Promise<TranscriptRecord[]> {
  const here = opened().map((transcript) => transcript.record());
  const stored = await storage()
    .then((all) => all.getAll("works"))
    .catch(() => []);
  return [...new Map([...stored, ...here].map((record) => [record.id, record])).values()].sort(
    (a, b) => b.changedAt - a.changedAt,
  );
}

/** Reading a track again with the same outcome brings its corrections back. */
export async function keepTranscript(
  file: File,
  track: { index: number; codec: string },
  review: Review,
): Promise<Transcript> {
  const { reading } = review;
  const source = sourceOf(file, track.index);
  const shapes = reading.cues.map(({ start, lines }) => [start, lines.flat().map(({ glyph, text }) => [glyph, text])]);
  const id = textChecksum(source) + textChecksum(JSON.stringify([reading.language, shapes]));
  const known = openedAs(id);
  if (known) {
    Object.assign(known.review, review);
    known.correct(known.corrections());
    return known;
  }
  const corrections = (await listTranscripts()).find((record) => record.id === id)?.corrections ?? NO_CORRECTIONS;
  const record: TranscriptRecord = {
    id,
    source,
    name: file.name,
    language: reading.language,
    cues: reading.cues.length,
    corrections,
    track: `${codecName(track.codec)}, ${readingLanguageName(reading)}`,
    doubtful: doubtsLeft(reading, corrections),
    changedAt: Date.now(),
  };
  const transcript = open(record, review, false);
  // Storing the pictures takes a moment, for which the text need not wait.
  setTimeout(transcript.store);
  return transcript;
}

export async function openTranscript(id: string): Promise<Transcript | undefined> {
  if (openedAs(id)) return openedAs(id);
  const all = await storage();
  const [record, review] = await Promise.all([all.get("works", id), all.get("readings", id)]);
  return openedAs(id) ?? (record && review && open(record, review, true));
}

/** One that was corrected comes first, and counts whatever language is asked for. */
export async function latestTranscriptOf(
  file: File,
  track: number,
  language?: Language,
): Promise<Transcript | undefined> {
  const records = (await listTranscripts()).filter(({ source }) => source === sourceOf(file, track));
  const record =
    records.find(({ corrections }) => hasCorrections(corrections)) ??
    records.find((each) => !language || each.language === language.code);
  return record && openTranscript(record.id).catch(() => undefined);
}

export async function removeTranscript(id: string): Promise<void> {
  setOpened((all) => all.filter((transcript) => transcript.id !== id));
  const all = await storage();
  await Promise.all([all.delete("works", id), all.delete("readings", id)]);
}
