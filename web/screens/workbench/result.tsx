import Download from "lucide-solid/icons/download";
import Play from "lucide-solid/icons/play";
import Undo from "lucide-solid/icons/undo-2";
import { For, type JSX, onMount, Show } from "solid-js";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { announce } from "../../base/action.ts";
import { sentence } from "../../base/words.ts";
import { Button } from "../../kit/button.tsx";
import { Progress } from "../../kit/charts.tsx";
import { ActionBar, Card } from "../../kit/layout.tsx";
import { Notice } from "../../kit/notice.tsx";
import { Player } from "../../kit/player.tsx";
import { Warnings } from "../../plan/steps.tsx";
import type { MuxDraft } from "./draft.ts";
import type { MuxRun } from "./run.ts";

type Props = { draft: MuxDraft; run: MuxRun };

export function MuxResultCard({ draft, run }: Props): JSX.Element {
  const cannotPlay = <Notice tone="info">This browser cannot show a preview of the result.</Notice>;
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
            <div class="halves">
              <Show when={made().files[0]?.url}>
                {(url) => <Player label="Preview of the result" source={url()} fallback={cannotPlay} />}
              </Show>
              <div class="stack snug">
                <Notice tone={made().recipe === draft.recipe() ? "good" : "info"}>
                  {made().recipe === draft.recipe()
                    ? "The result matches its settings, and has passed every check."
                    : "This result was made before your latest changes."}
                </Notice>
                <Warnings of={made().warnings} />
                <For each={made().files}>
                  {({ name, size = 0, url }) => (
                    <Show when={url} fallback={<p class="name">{name}</p>}>
                      <Button
                        icon={Download}
                        look="primary"
                        testId="download"
                        href={url}
                        download={name}
                        onClick={run.markSaved}
                      >
                        <span class="name">{name}</span> <span class="figures small">{formatBytes(size)}</span>
                      </Button>
                    </Show>
                  )}
                </For>
              </div>
            </div>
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
