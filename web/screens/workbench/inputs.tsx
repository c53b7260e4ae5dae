import { For, type JSX } from "solid-js";
import { nameOf } from "../../../shared/base/paths/names.ts";
import { sizeAndLength } from "../../base/words.ts";
import { downloaded } from "../../engines/ffmpeg/wasm.ts";
import { RemoveButton } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import type { MuxDraft } from "./draft.ts";

export function Inputs(props: { draft: MuxDraft }): JSX.Element {
  const { draft } = props;
  const about = (path: string): string => {
    const { input, error } = draft.probeOf(path);
    if (!input) return error ? "" : downloaded() ? "Getting ffmpeg, once only…" : "Looking at the file…";
    return sizeAndLength(input.media.size, input.media.duration);
  };
  return (
    <Card title="Inputs">
      <ul class="stack snug" aria-label="Inputs">
        <For each={draft.settings().inputs}>
          {(path, at) => (
            <li class="stack tight">
              <div class="row">
                <span class="name grow">
                  <strong>{nameOf(path)}</strong> <span class="muted small figures">{about(path)}</span>
                </span>
                <RemoveButton label={`Remove ${nameOf(path)}`} onClick={() => draft.removeInput(at())} />
              </div>
              <Failure message={draft.probeOf(path).error} onRetry={draft.probe} />
            </li>
          )}
        </For>
      </ul>
    </Card>
  );
}
