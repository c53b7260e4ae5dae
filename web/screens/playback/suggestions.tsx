import Plus from "lucide-solid/icons/plus";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { PlaybackReport } from "../../../shared/api/playback.ts";
import { formatBitrate } from "../../../shared/base/text/units.ts";
import { Button } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { tableIn } from "../../settings/agent-settings.ts";
import { freeName } from "../../settings/entry.tsx";
import type { Values } from "../../settings/fields.tsx";
import { playerWithId } from "../../settings/players/known.ts";
import { VersionDialog } from "../../settings/versions/dialog.tsx";
import { WithSettings } from "../../settings/with-settings.tsx";

type Suggestion = PlaybackReport["suggestions"][number];

function draftOf({ player, name, maxTotalBitrate }: Suggestion, taken: string[]): { name: string; values: Values } {
  const choice = playerWithId(player)?.choice;
  // A player may be called anything, and a version's name may become part of a file's.
  const plain = name
    .match(/[\p{L}\p{N}]+/gu)
    ?.slice(0, 4)
    .join(" ");
  return {
    name: freeName(plain ?? "remote", taken),
    values: {
      device: choice ? [choice] : undefined,
      maxTotalBitrate: formatBitrate(maxTotalBitrate),
      autoConvert: "played",
    },
  };
}

export function Suggestions(props: { of: Suggestion[]; onSaved(): void }): JSX.Element {
  const [taken, setTaken] = createSignal<Suggestion>();
  return (
    <>
      <Show when={props.of.length > 0}>
        <Card
          title="Suggested versions"
          about="These players often asked for a lower rate. A version gives them that, and the original keeps its quality."
        >
          <ul class="stack">
            <For each={props.of}>
              {(suggestion) => (
                <li class="row spread">
                  <p class="name grow">{suggestion.message}</p>
                  <Button
                    icon={Plus}
                    label={`Add a version for ${suggestion.name}`}
                    small
                    onClick={() => setTaken({ ...suggestion })}
                  >
                    Add a version
                  </Button>
                </li>
              )}
            </For>
          </ul>
        </Card>
      </Show>
      <Show when={taken()} keyed>
        {(suggestion) => (
          <WithSettings>
            {(of) => (
              <VersionDialog
                of={of}
                draft={draftOf(suggestion, Object.keys(tableIn(of.view.values, "versions")))}
                onSaved={props.onSaved}
                onClose={() => setTaken()}
              />
            )}
          </WithSettings>
        )}
      </Show>
    </>
  );
}
