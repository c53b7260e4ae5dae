import ArrowDown from "lucide-solid/icons/arrow-down";
import ArrowUp from "lucide-solid/icons/arrow-up";
import { createMemo, For, type JSX, Show } from "solid-js";
import { parseNamedLanguage } from "../../../shared/base/languages/track-rules.ts";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { isTrack } from "../../../shared/convert/mux/arrange.ts";
import { parseAspect, parseDelay } from "../../../shared/convert/mux/notation.ts";
import type { MuxPlan } from "../../../shared/convert/mux/plan.ts";
import { type TrackOptions, withTrack } from "../../../shared/convert/mux/settings.ts";
import { type MuxTrack, takesCharset } from "../../../shared/convert/mux/tracks.ts";
import { trackOutcome } from "../../../shared/convert/mux/words.ts";
import { describeStream } from "../../../shared/media/info/describe.ts";
import { encodingNamed } from "../../../shared/media/subtitles/decode.ts";
import { capitalised } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Checkbox, TextField } from "../../kit/fields.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import type { MuxDraft } from "./draft.ts";
import { ParsedField } from "./parsed-field.tsx";

export function Tracks(props: { draft: MuxDraft; plan: MuxPlan }): JSX.Element {
  const ids = createMemo(() => props.plan.tracks.filter(isTrack).map(({ id }) => id));
  const move = (from: number, to: number): void => {
    const focused = document.activeElement;
    const moved = ids().slice(from, from + 1);
    props.draft.change({
      order: ids()
        .toSpliced(from, 1)
        .toSpliced(to, 0, ...moved),
    });
    // A row that moves loses the focus.
    if (focused instanceof HTMLElement) focused.focus();
  };
  return (
    <Card title="Tracks" about="In the order of the result. Pictures and sounds are copied untouched.">
      <ul class="entries" aria-label="Tracks">
        <For each={ids()}>
          {(id, at) => (
            <Show when={props.plan.tracks.find((track) => track.id === id)}>
              {(track) => (
                <TrackRow draft={props.draft} plan={props.plan} track={track()}>
                  <Button
                    icon={ArrowUp}
                    label={`Move track ${id} up`}
                    look="quiet"
                    small
                    disabled={at() === 0}
                    onClick={() => move(at(), at() - 1)}
                  />
                  <Button
                    icon={ArrowDown}
                    label={`Move track ${id} down`}
                    look="quiet"
                    small
                    disabled={at() === ids().length - 1}
                    onClick={() => move(at(), at() + 1)}
                  />
                </TrackRow>
              )}
            </Show>
          )}
        </For>
      </ul>
    </Card>
  );
}

type RowProps = { draft: MuxDraft; plan: MuxPlan; track: MuxTrack };

const setter =
  ({ draft, track: { id } }: RowProps) =>
  (options: TrackOptions): void =>
    draft.change(withTrack(draft.settings(), id, options));

function TrackRow(props: RowProps & { children: JSX.Element }): JSX.Element {
  const { id, source, input } = props.track;
  return (
    <li class="stack snug" aria-label={`Track ${id}`}>
      <div class="row spread">
        <div class="grow">
          <Checkbox
            label={`Keep track ${id}`}
            hint={`${capitalised(source.type)} ${id}, from ${nameOf(props.plan.settings.inputs[input] ?? "")}`}
            checked={props.track.action !== "drop"}
            onChange={(isOn) => setter(props)({ enabled: isOn && undefined })}
          >
            <strong class="name">{describeStream(source)}</strong>
          </Checkbox>
        </div>
        <div class="row">
          <Show when={props.track.action !== "copy" || props.track.refusal}>
            <Badge tone={props.track.refusal ? "danger" : props.track.output ? "info" : "neutral"}>
              {capitalised(trackOutcome(props.track).split(",")[0] ?? "")}
            </Badge>
          </Show>
          <div class="row unbroken">{props.children}</div>
        </div>
      </div>
      <Show when={props.track.output}>
        <TrackFields draft={props.draft} plan={props.plan} track={props.track} />
      </Show>
    </li>
  );
}

function TrackFields(props: RowProps): JSX.Element {
  const { draft } = props;
  const { id, source } = props.track;
  const set = setter(props);
  const options = (): TrackOptions => draft.settings().tracks[id] ?? {};
  const input = props.plan.inputs[props.track.input];
  /** A kind has one default, so choosing one takes back the earlier choice. */
  const setDefault = (isDefault: boolean): void => {
    const rivals = props.plan.tracks.filter(
      (other) => isDefault && other.source.type === source.type && draft.settings().tracks[other.id]?.default,
    );
    draft.change(
      rivals.reduce((settings, rival) => withTrack(settings, rival.id, { default: undefined }), draft.settings()),
    );
    set({ default: isDefault });
  };
  return (
    <div class="options">
      <ParsedField
        draft={draft}
        label="Language"
        placeholder="None"
        check={parseNamedLanguage}
        text={options().language ?? source.language}
        onChange={(language) => set({ language })}
      />
      <TextField label="Name" small value={options().name ?? source.title ?? ""} onInput={(name) => set({ name })} />
      <ParsedField
        draft={draft}
        label="Delay (ms)"
        placeholder="0"
        check={parseDelay}
        text={options().delay?.toString()}
        onChange={(text) => set({ delay: text ? parseDelay(text) : undefined })}
      />
      <Show when={source.type === "video"}>
        <ParsedField
          draft={draft}
          label="Aspect ratio"
          placeholder="As it is"
          check={parseAspect}
          text={options().aspect}
          onChange={(aspect) => set({ aspect: aspect || undefined })}
        />
      </Show>
      <Show when={input && takesCharset(input, source)}>
        <ParsedField
          draft={draft}
          label="Character set"
          placeholder="Detected"
          check={encodingNamed}
          text={options().charset}
          onChange={(charset) => set({ charset: charset || undefined })}
        />
      </Show>
      <div class="row flags">
        <Checkbox label="Default" checked={props.track.output?.flags.default === true} onChange={setDefault} />
        <Checkbox
          label="Forced"
          checked={props.track.output?.flags.forced === true}
          onChange={(forced) => set({ forced })}
        />
      </div>
    </div>
  );
}
