import Download from "lucide-solid/icons/download";
import { type JSX, Match, Show, Switch } from "solid-js";
import { formatBytes } from "../../shared/base/text/units.ts";
import type { Warning } from "../../shared/plan/planner/plan.ts";
import type { SavableFile } from "../base/object-url.ts";
import { Button } from "../kit/button.tsx";
import { Notice } from "../kit/notice.tsx";
import { Player } from "../kit/player.tsx";
import { Warnings } from "./steps.tsx";

type ResultProps = { name: string; url?: string; isOutdated: boolean; warnings: Warning[]; children: JSX.Element };

const MAIN = { look: "primary", testId: "download" } as const;

/** A verified film beside its preview. */
export function ResultView(props: ResultProps): JSX.Element {
  const cannotPlay = <Notice tone="info">This browser cannot show a preview. Other devices play other formats.</Notice>;
  return (
    <div class="halves">
      <Show when={props.url}>
        {(url) => <Player label={`Preview of ${props.name}`} source={url()} fallback={cannotPlay} />}
      </Show>
      <div class="stack snug">
        <Switch fallback={<Notice tone="good">The result matches its plan, and has passed every check.</Notice>}>
          <Match when={props.isOutdated}>
            <Notice tone="info">This result was made before your latest changes.</Notice>
          </Match>
          <Match when={props.warnings.some(({ code }) => code === "source-damaged")}>
            <Notice tone="warning">
              The result has the same damage as its source. Look for a better copy of the film.
            </Notice>
          </Match>
        </Switch>
        <Warnings of={props.warnings} />
        {props.children}
      </div>
    </div>
  );
}

export function SaveButton(props: { file: SavableFile; isMain?: boolean; onSaved(): void }): JSX.Element {
  const { name, size, url, folder } = props.file;
  if (folder !== undefined) {
    return (
      <p>
        Saved in “{folder}” as <strong class="name">{name}</strong>{" "}
        <span class="figures small">{formatBytes(size)}</span>
      </p>
    );
  }
  return (
    <Button icon={Download} href={url} download={name} onClick={props.onSaved} {...(props.isMain && MAIN)}>
      <span class="name">{name}</span> <span class="figures small">{formatBytes(size)}</span>
    </Button>
  );
}
