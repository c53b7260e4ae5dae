import Play from "lucide-solid/icons/play";
import Undo from "lucide-solid/icons/undo-2";
import { For, type JSX, onMount, Show } from "solid-js";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { announce } from "../../base/action.ts";
import { sentence } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Progress } from "../../kit/charts.tsx";
import { ActionBar, Card } from "../../kit/layout.tsx";
import { ResultView, SaveButton } from "../../plan/result.tsx";
import type { MuxDraft } from "./draft.ts";
import type { MuxRun } from "./run.ts";

type Props = { draft: MuxDraft; run: MuxRun };

export function MuxResultCard({ draft, run }: Props): JSX.Element {
  const undo = (
    <Show when={run.made()?.undo}>
      <Button icon={Undo} small onClick={() => announce(run.undo(), "The replaced files are back.")}>
        Undo
      </Button>
    </Show>
  );
  return (
    <Show when={run.made()}>
      {(made) => (
        <div ref={(card) => onMount(() => card.scrollIntoView({ block: "nearest" }))}>
          <Card title="Done and checked" actions={undo}>
            <ResultView
              name="the result"
              url={made().files[0]?.url}
              isOutdated={made().settings !== draft.settings()}
              warnings={made().warnings}
            >
              <For each={made().files}>
                {({ name, size = 0, url, folder }) =>
                  url ? (
                    <SaveButton file={{ name, size, url, folder }} isMain onSaved={run.markSaved} />
                  ) : (
                    <p class="name">{name}</p>
                  )
                }
              </For>
            </ResultView>
          </Card>
        </div>
      )}
    </Show>
  );
}

export function StartBar({ draft, run }: Props): JSX.Element {
  const problem = (): string | undefined => draft.obstacles()[0] ?? run.error();
  const idle = (
    <Show
      when={problem()}
      fallback={
        <span class="muted small">{draft.plan() && `About ${formatBytes(draft.plan()?.result.size ?? 0)}.`}</span>
      }
    >
      <span class="small toned name" data-tone="danger" role="alert">
        {sentence(problem() ?? "")}
      </span>
    </Show>
  );
  return (
    <ActionBar status={run.step() ? <Progress label="" {...run.step()} /> : idle}>
      <Show when={run.step()}>
        <Button onClick={run.cancel}>Cancel</Button>
      </Show>
      <Button
        look="primary"
        icon={Play}
        testId="start"
        busy={run.step() !== undefined}
        disabled={!draft.plan() || draft.obstacles().length > 0}
        onClick={run.start}
      >
        Mux
      </Button>
    </ActionBar>
  );
}
