import X from "lucide-solid/icons/x";
import { For, type JSX, Show } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { formatBytes, formatDuration } from "../../../shared/base/text/units.ts";
import { downloaded } from "../../engines/ffmpeg/wasm.ts";
import { Button } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import type { MuxDraft } from "./draft.ts";

export function Inputs(props: { draft: MuxDraft }): JSX.Element {
  const { draft } = props;
  const about = (path: string): string => {
    const { input, error } = draft.probeOf(path);
    if (!input) return error ? "" : downloaded() ? "Getting ffmpeg, once only…" : "Looking at the file…";
    const { size, duration } = input.media;
    return [formatBytes(size), ...(duration ? [formatDuration(duration)] : [])].join(" · ");
  };
  return (
    <Card title="Inputs">
      <ul class="stack snug" aria-label="Inputs">
        <For each={draft.recipe().inputs}>
          {(path, at) => (
            <li class="stack tight">
              <div class="row">
                <span class="name grow">
                  <strong>{nameOf(path)}</strong> <span class="muted small figures">{about(path)}</span>
                </span>
                <Button
                  icon={X}
                  label={`Remove ${nameOf(path)}`}
                  look="quiet"
                  small
                  onClick={() => draft.removeInput(at())}
                />
              </div>
              <Show when={draft.probeOf(path).error}>
                <Notice
                  tone="danger"
                  actions={
                    <Button small onClick={() => draft.look()}>
                      Try again
                    </Button>
                  }
                >
                  {draft.probeOf(path).error}
                </Notice>
              </Show>
            </li>
          )}
        </For>
      </ul>
    </Card>
  );
}
