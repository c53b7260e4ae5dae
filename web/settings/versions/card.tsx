import Plus from "lucide-solid/icons/plus";
import { createSignal, For, type JSX, Show } from "solid-js";
import type { VersionSettings } from "../../../shared/plan/settings/versions.ts";
import { createQuery } from "../../base/query.tsx";
import { Button } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { type AgentSettings, customDevicesIn, tableIn } from "../agent-settings.ts";
import { EntryRow } from "../entry.tsx";
import { loadPlayers } from "../players/known.ts";
import { checkPlace, VersionDialog } from "./dialog.tsx";
import { aboutVersion } from "./words.ts";

export function VersionsCard(props: { of: AgentSettings }): JSX.Element {
  createQuery(loadPlayers);
  const [edited, setEdited] = createSignal<{ name?: string }>();
  const tables = (): Record<string, VersionSettings> => tableIn(props.of.view.values, "versions") as never;
  const about = (name: string): string => {
    const { device = [], maxTotalBitrate = null, path = null } = tables()[name] ?? {};
    return aboutVersion({ devices: device, maxTotalBitrate, path }, customDevicesIn(props.of.view));
  };
  const add = (
    <Button icon={Plus} onClick={() => setEdited({})}>
      Add a version
    </Button>
  );
  return (
    <Card
      title="Versions"
      about="A second, leaner file of each film, for a weak player or a slow line. The original is only read, and keeps its quality."
      actions={add}
    >
      <ul class="stack">
        <For each={Object.keys(tables())} fallback={<li class="muted">There is none yet. This is optional.</li>}>
          {(name) => (
            <EntryRow
              name={name}
              about={about(name)}
              test={() => checkPlace(name, tables()[name] ?? {})}
              onEdit={
                Object.hasOwn(tableIn(props.of.view.saved, "versions"), name) ? () => setEdited({ name }) : undefined
              }
            />
          )}
        </For>
      </ul>
      <Show when={edited()} keyed>
        {({ name }) => <VersionDialog of={props.of} name={name} onClose={() => setEdited()} />}
      </Show>
    </Card>
  );
}
