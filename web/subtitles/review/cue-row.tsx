import Check from "lucide-solid/icons/check";
import { createMemo, type JSX, Show } from "solid-js";
import { languageTag } from "../../../shared/base/languages/language.ts";
import {
  bareText,
  type Corrections,
  correctedCue,
  cuesWithGlyph,
  glyphBehindEdit,
  isDoubtful,
  withGlyphs,
} from "../../../shared/media/ocr/corrections.ts";
import { type ReadCue, textCueOf } from "../../../shared/media/ocr/reading.ts";
import type { Review } from "../../../shared/media/ocr/review.ts";
import { formatClock } from "../../../shared/media/subtitles/clock.ts";
import { counted } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { TextArea } from "../../kit/fields.tsx";
import { Badge } from "../../kit/layout.tsx";
import { toast } from "../../kit/notice.tsx";
import { CuePicture } from "./picture.tsx";

export type EditorProps = { review: Review; corrections: Corrections; onChange(corrections: Corrections): void };

type RowProps = { of: EditorProps; number: number; ref(area: HTMLTextAreaElement): void; onMove(by: number): void };

export function CueRow(props: RowProps): JSX.Element {
  const { of, number } = props;
  const { reading, pictures } = of.review;
  const cue = reading.cues[number] as ReadCue;
  const clock = formatClock(cue.start, { hourDigits: 1, separator: ".", fractionDigits: 1 });
  const asRead = createMemo(() => withGlyphs(cue, of.corrections.glyphs));
  const typed = createMemo(() => of.corrections.texts[number]);
  const readText = (): string => bareText(textCueOf(asRead()));
  const isInDoubt = (): boolean => isDoubtful(correctedCue(cue, number, of.corrections));
  const shape = createMemo(() => {
    const found = glyphBehindEdit(asRead(), typed() ?? readText());
    const cues = found ? cuesWithGlyph(reading, found.glyph) : 0;
    return found && cues > 1 ? { ...found, cues } : undefined;
  });

  const withoutText = (): Corrections["texts"] => {
    const { [number]: _, ...others } = of.corrections.texts;
    return others;
  };
  const type = (text: string): void =>
    of.onChange({
      ...of.corrections,
      texts: text === readText() ? withoutText() : { ...of.corrections.texts, [number]: text },
    });
  const correctShape = (): void => {
    const found = shape();
    if (!found) return;
    of.onChange({
      ...of.corrections,
      glyphs: { ...of.corrections.glyphs, [found.glyph]: found.to },
      texts: withoutText(),
    });
    toast(`That shape now reads “${found.to}” in ${counted(found.cues, "cue")}.`);
  };
  const accept = (): void => {
    if (isInDoubt()) of.onChange({ ...of.corrections, accepted: [...of.corrections.accepted, number] });
    props.onMove(1);
  };
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }): void => {
    const { value, selectionStart, selectionEnd } = event.currentTarget;
    const acts: Record<string, (() => void) | false> = {
      Enter: event.ctrlKey || event.metaKey ? correctShape : accept,
      Escape: () => type(readText()),
      ArrowUp: !value.slice(0, selectionStart).includes("\n") && (() => props.onMove(-1)),
      ArrowDown: !value.slice(selectionEnd).includes("\n") && (() => props.onMove(1)),
    };
    const act = !event.shiftKey && !event.isComposing && acts[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  };

  return (
    <li class="cue" data-tone={isInDoubt() ? "warning" : undefined}>
      <div class="row">
        <span class="figures muted small">{clock}</span>
        <Show when={isInDoubt()}>
          <Badge tone="warning">In doubt</Badge>
        </Show>
        <Show when={typed() !== undefined}>
          <Badge tone="info">Edited</Badge>
        </Show>
      </div>
      <CuePicture label={`The picture at ${clock}`} pictures={pictures[number]} />
      <div class="stack snug">
        <TextArea
          label={`Text at ${clock}${isInDoubt() ? ", in doubt" : ""}`}
          bare
          ref={props.ref}
          language={languageTag({ code: reading.language })}
          placeholder="Type what the picture says, or leave the cue out"
          value={typed() ?? readText()}
          onInput={type}
          onKeyDown={onKeyDown}
        />
        <Show when={shape() || isInDoubt()}>
          <div class="row">
            <Show
              when={shape()}
              fallback={
                <Button icon={Check} small onClick={accept}>
                  It is right
                </Button>
              }
            >
              {(found) => (
                <Button look="primary" small onClick={correctShape}>
                  Read this “{found().from}” as “{found().to}” in all {counted(found().cues, "cue")}
                </Button>
              )}
            </Show>
          </div>
        </Show>
      </div>
    </li>
  );
}
