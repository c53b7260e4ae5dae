import { For, type JSX, Show } from "solid-js";
import { mappingText } from "../../../../shared/stack/path-doctor/mappings.ts";
import type { MappingOffer, PathFinding } from "../../../../shared/stack/path-doctor/schemas.ts";
import { action } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { Button } from "../../../kit/button.tsx";
import { Failure, Notice } from "../../../kit/notice.tsx";

const TONES = { error: "danger", warning: "warning", note: "info" } as const;

export function BulletList(props: { lines: readonly string[] }): JSX.Element {
  return (
    <ul class="bullets">
      <For each={props.lines}>{(line) => <li class="name">{line}</li>}</For>
    </ul>
  );
}

/** `message` is the error that the findings answer, if there is one. */
export function Findings(props: { findings: PathFinding[]; failures?: string[]; message?: string }): JSX.Element {
  return (
    <>
      <For each={props.failures}>{(failure) => <Failure message={failure} />}</For>
      <For each={props.findings}>{(finding) => <FindingView finding={finding} message={props.message} />}</For>
    </>
  );
}

function FindingView(props: { finding: PathFinding; message?: string }): JSX.Element {
  const { severity, title, steps, offers = [] } = props.finding;
  const fix = action(async ({ key }: MappingOffer) => {
    const body = { message: props.message, only: [key], apply: true };
    const { mappings, failures } = await api.fixPaths({ body });
    return { isFixed: mappings[0]?.outcome === "added", detail: mappings[0]?.detail ?? failures.join(" ") };
  });
  const outcome = (isFixed: boolean): string | undefined =>
    fix.result()?.isFixed === isFixed ? fix.result()?.detail : undefined;
  return (
    <Notice tone={outcome(true) ? "good" : TONES[severity]}>
      <Show when={!outcome(true)} fallback={<p class="name">Fixed. {outcome(true)}</p>}>
        <div class="stack snug">
          <strong class="name">{title}</strong>
          <BulletList lines={steps} />
          <For each={offers}>
            {(offer) => (
              <div class="row">
                <Button
                  look={offer.isCertain ? "primary" : undefined}
                  label={offer.isCertain ? undefined : `Add the mapping: ${mappingText(offer)}`}
                  busy={fix.isBusy()}
                  onClick={() => fix.run(offer)}
                >
                  Add the mapping
                </Button>
                <Show when={!offer.isCertain}>
                  <span class="name grow">{mappingText(offer)}</span>
                </Show>
              </div>
            )}
          </For>
          <Failure message={fix.error() ?? outcome(false)} />
        </div>
      </Show>
    </Notice>
  );
}
