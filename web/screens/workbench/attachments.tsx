import { For, Index, type JSX, Show } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { isTrack } from "../../../shared/convert/mux/arrange.ts";
import { likelyMimeType, newAttachment } from "../../../shared/convert/mux/attachments.ts";
import type { MuxPlan } from "../../../shared/convert/mux/plan.ts";
import { type NewAttachment, withTrack } from "../../../shared/convert/mux/settings.ts";
import { describeStream } from "../../../shared/media/info/describe.ts";
import { RemoveButton } from "../../kit/button.tsx";
import { Checkbox, Group, TextField } from "../../kit/fields.tsx";
import { Card } from "../../kit/layout.tsx";
import type { MuxDraft } from "./draft.ts";
import { ParsedField } from "./parsed-field.tsx";

export function Attachments(props: { draft: MuxDraft; plan: MuxPlan; actions: JSX.Element }): JSX.Element {
  const { draft } = props;
  const carried = (): MuxPlan["tracks"] => props.plan.tracks.filter((track) => !isTrack(track));
  return (
    <Card title="Attachments" about="Fonts for styled subtitles, a cover, or any other file." actions={props.actions}>
      <Show when={draft.settings().attachments.length > 0}>
        <ul class="entries" aria-label="Attachments">
          <For each={draft.settings().attachments.map(({ path }) => path)}>
            {(path, at) => <AttachmentRow draft={draft} path={path} at={at()} />}
          </For>
        </ul>
      </Show>
      <Show when={carried().length > 0}>
        <Group label="From the inputs">
          <Index each={carried()}>
            {(track) => (
              <Checkbox
                label={describeStream(track().source) || `Stream ${track().id}`}
                checked={track().output !== undefined}
                onChange={(isOn) =>
                  draft.change(withTrack(draft.settings(), track().id, { enabled: isOn && undefined }))
                }
              />
            )}
          </Index>
        </Group>
      </Show>
    </Card>
  );
}

function AttachmentRow(props: { draft: MuxDraft; path: string; at: number }): JSX.Element {
  const { draft, path } = props;
  const own = (): NewAttachment => draft.settings().attachments[props.at] ?? { path };
  const set = (changes: Partial<NewAttachment>): void =>
    draft.change({ attachments: draft.settings().attachments.with(props.at, { ...own(), ...changes }) });
  const remove = (): void => draft.change({ attachments: draft.settings().attachments.toSpliced(props.at, 1) });
  return (
    <li class="stack snug" aria-label={`Attachment ${nameOf(path)}`}>
      <div class="row spread">
        <strong class="name grow">{nameOf(path)}</strong>
        <RemoveButton label={`Remove ${nameOf(path)}`} onClick={remove} />
      </div>
      <div class="columns">
        <ParsedField
          draft={draft}
          label="MIME type"
          placeholder={likelyMimeType(path)}
          text={own().mimeType}
          check={(mimeType) => newAttachment({ path, mimeType })}
          onChange={(mimeType) => set({ mimeType: mimeType || undefined })}
        />
        <TextField
          label="Description"
          small
          value={own().description ?? ""}
          onInput={(text) => set({ description: text || undefined })}
        />
      </div>
      <Show when={draft.settings().split}>
        <Checkbox
          label="Only in the first part"
          checked={own().firstOnly === true}
          onChange={(isOn) => set({ firstOnly: isOn || undefined })}
        />
      </Show>
    </li>
  );
}
