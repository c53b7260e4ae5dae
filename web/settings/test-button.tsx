import { type JSX, Show } from "solid-js";
import type { Check } from "../../shared/api/route.ts";
import type { Action } from "../base/action.ts";
import { onPage } from "../base/wording.ts";
import { Button } from "../kit/button.tsx";
import { Failure, Notice } from "../kit/notice.tsx";

export function TestButton(props: { of: Action<Check>; label?: string; small?: boolean }): JSX.Element {
  return (
    <Button label={props.label} small={props.small} busy={props.of.isBusy()} onClick={props.of.run}>
      Test
    </Button>
  );
}

export function TestResult(props: { of: Action<Check> }): JSX.Element {
  return (
    <>
      <Failure message={props.of.error()} />
      <Show when={props.of.result()} keyed>
        {(check) => <Notice tone={check.ok ? "good" : "danger"}>{onPage(check)}</Notice>}
      </Show>
    </>
  );
}
