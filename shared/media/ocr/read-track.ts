import { PlayfitError } from "../../base/errors.ts";
import type { Language } from "../../base/languages/language.ts";
import { msg } from "../../base/text/message.ts";
import type { TrackItem } from "../subtitles/bitmap/picture.ts";
import { languageOfText } from "../subtitles/text-language.ts";
import { guessLanguage, type LanguageGuess } from "./detect-language.ts";
import type { EngineSpec, TextImage, Word } from "./engines/engine.ts";
import { engineFor, type Routing, suitsGlyphCache, whyUnreadable } from "./engines/routes.ts";
import { buildGlyphSet, type GlyphKind, type GlyphLine, type GlyphSet, glyphCount } from "./glyphs/glyph-set.ts";
import { renderGlyphs } from "./glyphs/render.ts";
import { guessMarks, type ShapeGuess } from "./learning/marks.ts";
import { readByEngine } from "./learning/read-by-engine.ts";
import { type Recognise, readByLookUp } from "./learning/read-by-look-up.ts";
import { shownGlyphs } from "./learning/votes.ts";
import { joinRepeats, placeCue } from "./placement.ts";
import { isGarbled, type OcrResult, type ReadCue, textCueOf, UNKNOWN_LANGUAGE } from "./reading.ts";
import { type OcrWorkers, recognise, withLineCache } from "./recognise.ts";
import { type SegmentedTrack, segmentTrack } from "./segment-track.ts";
import { readWholePictures } from "./whole-pictures.ts";

export type OcrOptions = Routing &
  OcrWorkers & {
    /** Detected if absent. */
    language?: Language;
    /** To read in, where the track is too short to tell or the engine is external. It is never the track's label. */
    fallbackLanguage: Language;
    /** On unless false. */
    glyphCache?: boolean;
    onProgress?(cues: number): void;
  };

type SortedTrack = {
  segmented: SegmentedTrack;
  glyphSet: GlyphSet;
  guesses: ReadonlyMap<GlyphKind, ShapeGuess>;
  recogniser(spec: EngineSpec): Recognise;
};

const SAMPLE_LINES = 8;

/** Turns a track's pictures into text. */
export async function readTrack(items: AsyncIterable<TrackItem>, options: OcrOptions): Promise<OcrResult> {
  const { workers, signal, onProgress } = options;
  if (options.language) assertReadable(options.language, options);
  let count = 0;
  const segmented = await segmentTrack(items, workers, () => {
    signal?.throwIfAborted();
    onProgress?.(++count);
  });
  // The engines load while this thread sorts the shapes. A failure shows when they are first used.
  const likely = options.language ? engineFor(options.language, options) : { name: "tesseract" as const, model: "eng" };
  for (const worker of options.engine === "external" ? [] : workers) worker.recognise(likely, []).catch(() => {});
  return readSegmented(segmented, options);
}

async function readSegmented(segmented: SegmentedTrack, options: OcrOptions): Promise<OcrResult> {
  const glyphSet = buildGlyphSet(segmented.lines, segmented.shapes);
  const guesses = guessMarks(glyphSet);
  const imageOf = (line: GlyphLine): TextImage | undefined => {
    const glyphs = shownGlyphs(line, guesses);
    return glyphs.length > 0 ? { ...renderGlyphs(glyphs), size: line.size } : undefined;
  };
  const recogniser = withLineCache((spec) => (lines) => recognise(options, spec, lines, imageOf));
  const readIn = (language: Language, isKnown = true): Promise<OcrResult> =>
    readGlyphs({ segmented, glyphSet, guesses, recogniser }, language, isKnown, options);
  if (options.language) return readIn(options.language);

  const { sure, nearest = options.fallbackLanguage } = await sampleLanguage(glyphSet, options, recogniser);
  const reading = await readIn(sure ?? nearest, sure !== undefined);
  if (sure) return { ...reading, languageDetected: true };
  // The whole text may tell what the sample did not.
  const text = isGarbled(reading) ? "" : reading.cues.map((cue) => textCueOf(cue).text).join("\n");
  const found = await languageOfText(text);
  if (!found) return { ...reading, language: UNKNOWN_LANGUAGE, readAs: reading.language };
  return { ...(found.code === nearest.code ? reading : await readIn(found)), languageDetected: true };
}

async function readGlyphs(
  { segmented, glyphSet, guesses, recogniser }: SortedTrack,
  language: Language,
  isKnown: boolean,
  options: OcrOptions,
): Promise<OcrResult> {
  // Reading on with English would lose every accent without anyone noticing.
  assertReadable(language, options);
  const spec = engineFor(language, options);
  let cues: ReadCue[];
  let recognised = glyphCount(glyphSet.lines);
  if (spec.name === "external") cues = await readWholePictures(segmented, glyphSet, spec, options);
  else {
    const cached = options.glyphCache !== false && suitsGlyphCache(language);
    const read = await (cached
      ? readByLookUp(glyphSet, guesses, recogniser(spec), language.code, isKnown)
      : readByEngine(glyphSet, guesses, recogniser(spec)));
    recognised = read.recognised;
    cues = segmented.cues.flatMap((cue) =>
      placeCue(cue, ({ line }) => [read.tokens.get(glyphSet.lines[line] as GlyphLine) ?? []]),
    );
  }

  const isBlank = (cue: ReadCue): boolean => cue.lines.flat().every((token) => token.text === "");
  const unread = [
    ...segmented.unread,
    ...cues.filter(isBlank).map(({ start }) => ({ start, why: "no text could be read in its picture" })),
  ];
  const readable = joinRepeats(cues.filter((cue) => !isBlank(cue)));
  if (readable.length === 0) {
    const cause = unread[0]
      ? `${unread.length} of its cues failed, the first because ${unread[0].why}`
      : "it has no cues";
    throw new PlayfitError(
      "ocr-blank",
      `The track came out blank (${cause}); check it in a player, or try another track or language.`,
    );
  }
  return {
    cues: readable,
    language: language.code,
    languageDetected: false,
    engine: spec.name,
    unread,
    glyphs: glyphCount(glyphSet.lines),
    recognisedGlyphs: recognised,
  };
}

async function sampleLanguage(
  { lines }: GlyphSet,
  options: OcrOptions,
  recogniser: SortedTrack["recogniser"],
): Promise<LanguageGuess> {
  const sample = lines.toSorted((a, b) => b.glyphs.length - a.glyphs.length).slice(0, SAMPLE_LINES);
  const readSample = async (language: Language): Promise<Word[]> =>
    (await recogniser(engineFor(language, { engine: "tesseract", routes: {} }))(sample)).flat();
  return options.engine === "external" ? {} : guessLanguage(options.models, readSample);
}

function assertReadable(language: Language, routing: Routing): void {
  const why = whyUnreadable(language, routing);
  if (why) throw new PlayfitError("ocr-failed", msg`${why}.`);
}
