import Download from "lucide-solid/icons/download";
import { For, type JSX } from "solid-js";
import { languageTag } from "../../shared/base/languages/language.ts";
import { stemOf } from "../../shared/base/paths/names.ts";
import { type Corrections, correctedCues, withText } from "../../shared/media/ocr/corrections.ts";
import { type OcrResult, UNKNOWN_LANGUAGE } from "../../shared/media/ocr/reading.ts";
import type { Cue } from "../../shared/media/subtitles/cue.ts";
import { type SubtitleFormat, writeSubtitles } from "../../shared/media/subtitles/write.ts";
import { saveText } from "../base/object-url.ts";
import { Button } from "../kit/button.tsx";

const FORMATS: [SubtitleFormat, string][] = [
  ["srt", "SRT"],
  ["ass", "ASS"],
  ["vtt", "WebVTT"],
];

export function Downloads(props: { stem: string; secondary?: boolean; cues(): readonly Cue[] }): JSX.Element {
  return (
    <For each={FORMATS}>
      {([format, name]) => (
        <Button
          label={`Download ${name}`}
          {...(format === "srt" && {
            icon: Download,
            testId: "download",
            look: props.secondary ? undefined : "primary",
          })}
          onClick={() => saveText(`${props.stem}.${format}`, writeSubtitles(props.cues(), format))}
        >
          {format === "srt" ? `Download ${name}` : name}
        </Button>
      )}
    </For>
  );
}

type ReadingProps = { name: string; reading: OcrResult; corrections: Corrections; secondary?: boolean };

/** The files are named as Plex and Jellyfin expect them beside a film. */
export function ReadingDownloads(props: ReadingProps): JSX.Element {
  const tag = (): string => languageTag({ code: props.reading.language });
  const keepsName = (): boolean =>
    props.reading.language === UNKNOWN_LANGUAGE ||
    [tag(), props.reading.language].some((code) => stemOf(props.name).toLowerCase().endsWith(`.${code}`));
  return (
    <Downloads
      stem={keepsName() ? stemOf(props.name) : `${stemOf(props.name)}.${tag()}`}
      secondary={props.secondary}
      cues={() => withText(correctedCues(props.reading, props.corrections))}
    />
  );
}
