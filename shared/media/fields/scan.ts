import { sumBy } from "es-toolkit";
import { isHdr, type Scan, type VideoStream } from "../info/media-info.ts";

/** Frames in a row: a `FieldMark` for each, and the seconds since the frame before. */
export type Stretch = { marks: string; steps: number[] };

export const FILM_RATE = 24000 / 1001;
const NTSC_FIELD = 1001 / 60000;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.join("").length ?? 0;
const isNear = (value: number, wanted: number, slack: number): boolean => Math.abs(value / wanted - 1) < slack;

/** Whether a look could change how the picture is encoded. Only television's rates and sizes come in fields. */
export function mayHideFields(video: VideoStream): boolean {
  const { codec, height, frameRate = 0 } = video;
  if (video.interlaced) return true;
  if (["hevc", "av1", "vp8", "vp9", "vvc"].includes(codec) || height > 1088 || video.rotation !== 0) return false;
  // A DVD may mix film with video, whichever of the two its header tells of.
  if (codec === "mpeg2video" && height === 480) return true;
  return [25, 30].some((rate) => isNear(frameRate, rate, 0.01)) && (codec === "mpeg2video" || !video.variableFrameRate);
}

/** What the stretches show, if that is clear. One that has true interlacing settles it, since a comb would stay for good. */
export function scanOf(video: VideoStream, seen: readonly Stretch[]): Scan | undefined {
  const stretches = seen.map(withCyclesMended);
  const marked = stretches.map(({ marks }) => marks).join(" ");
  const all = marked.replaceAll("z", "s");
  const frameRate = codedRate(video, stretches);
  const isSoft = stretches.some((stretch) => /(3[^3]){3}/.test(fieldCounts(stretch)));
  const isHard = isPulledDown(all);
  const hasPulldown = isSoft || (isHard && isNear(frameRate ?? video.frameRate ?? 0, 30, 0.01));
  const asVideo = { frameRate, keepsPulldown: hasPulldown || undefined };

  const { top, bottom } = orderedFrames(stretches);
  // Against the header, the fields must show their order too: moving stripes comb in every weave.
  const isVideo = video.interlaced ? top + bottom > 0 || /[tbi]{8}/.test(all) : top + bottom >= 8;
  if (isVideo) return { kind: "interlaced", firstField: orderOf(top, bottom), ...asVideo };

  const [whole, split] = [count(all, /w/g), count(all, /s/g)];
  const firstField = orderOf(count(marked, /s/g), count(marked, /z/g));
  // Faint motion combs only now and then, and some fields never find their other half.
  const hasStrays = count(all, /[tbi]|s(?=w)/g) > 1 + (whole + split) / 10;
  // ffmpeg matches fields in 8 bits only, which would band HDR.
  const canWeave = !hasStrays && !isHdr(video);
  if (canWeave && hasPulldown && !stretches.some(isFullRate)) return { kind: "telecine", firstField };
  if (canWeave && (isHard || /s{6}/.test(all))) return { kind: "split", firstField, ...asVideo };
  if (split >= 8 && split > count(all, /\S/g) / 5) return { kind: "interlaced", firstField, ...asVideo };
  const showsWhole = stretches.some(({ marks }) => count(marks, /w/g) >= 6);
  return showsWhole && !hasStrays && split <= 1 + whole / 20 ? { kind: "progressive", ...asVideo } : undefined;
}

/** Compression and grain blur a pulldown's marks, but two combed frames and a repeat between whole ones are its cycle. */
function withCyclesMended({ marks, steps }: Stretch): Stretch {
  const mended = marks.replace(/(?<=w)[st]{2}[.tb](?=w)/g, "ss.").replace(/(?<=w)[zb]{2}[.tb](?=w)/g, "zz.");
  return { marks: mended, steps };
}

/** The interlaced frames in each order, where they are the rule. Pulldown and its cuts leave a few strays. */
function orderedFrames(stretches: readonly Stretch[]): Record<"top" | "bottom", number> {
  const inOrder = (own: RegExp, other: RegExp): number =>
    sumBy(stretches, ({ marks }) => {
      const found = count(marks, own);
      const isRule = /[tb]{5}/.test(marks) || (found >= 5 && count(marks, /w/g) <= found / 2);
      return isRule && count(marks, other) <= found / 5 && count(marks, /i/g) <= found / 2 ? found : 0;
    });
  return { top: inOrder(/t/g, /b/g), bottom: inOrder(/b/g, /t/g) };
}

/** Where the order changes along the film, each frame's own flag knows best. */
function orderOf(top: number, bottom: number): Scan["firstField"] {
  if (Math.abs(top - bottom) < 6 || Math.min(top, bottom) * 10 > Math.max(top, bottom)) return undefined;
  return top > bottom ? "top" : "bottom";
}

/** Some headers give the rate of the fields, or that of the film which a DVD starts with. */
function codedRate({ frameRate = 0 }: VideoStream, stretches: readonly Stretch[]): number | undefined {
  const steps = stretches.flatMap((stretch) => stretch.steps);
  const rate = [25, 30000 / 1001].find(
    (each) => steps.filter((step) => isNear(step, 1 / each, 0.05)).length > steps.length * 0.4,
  );
  return rate && !isNear(frameRate, rate, 0.01) ? rate : undefined;
}

/** Soft telecine stores the film's own frames, and shows them for three fields and for two in turn. */
const fieldCounts = ({ steps }: Stretch): string =>
  steps.map((step) => (isNear(step, 3 * NTSC_FIELD, 0.05) ? 3 : 2)).join("");

/** In 3:2 pulldown, two neighbours among each five frames are split. Cartoons skip cycles, and cuts break them. */
function isPulledDown(marks: string): boolean {
  const split = count(marks, /s/g);
  const inCycle = count(marks, /s(?=(\S{5}){0,2}\S{4}s)|(?<=s\S{4}(\S{5}){0,2})s/g);
  const offCycle = count(marks, /s(?=\S{1,2}s)/g);
  return inCycle >= 6 && inCycle >= split * 0.6 && offCycle <= split / 5;
}

/** Whether these are 30 pictures a second, of which a return to film would drop real ones. */
function isFullRate(stretch: Stretch): boolean {
  const fields = fieldCounts(stretch);
  const marks = [...stretch.marks].map((mark, at) => (fields[at] === "3" ? "3" : mark)).join("");
  const isFilmPaced = stretch.steps.some((step) => isNear(step, 1 / FILM_RATE, 0.05));
  return !isFilmPaced && (/[wsz]{10}/.test(marks) || (count(marks, /w/g) >= 10 && !/[sz3]/.test(marks)));
}
