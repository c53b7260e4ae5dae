import CircleCheck from "lucide-solid/icons/circle-check";
import Download from "lucide-solid/icons/download";
import { createEffect, createSignal, type JSX, on, Show } from "solid-js";
import { type ChoreReport, NOTHING_FOUND, reportText } from "../../../../shared/convert/tidy/report.ts";
import { explainOnPage } from "../../../base/explain.ts";
import { saveText } from "../../../base/object-url.ts";
import { Button } from "../../../kit/button.tsx";
import { Form } from "../../../kit/fields.tsx";
import { Card } from "../../../kit/layout.tsx";
import { Empty, Failure, Loading } from "../../../kit/notice.tsx";
import { ChoreReportView } from "./report-view.tsx";

type ChoreProps<Request> = {
  title: string;
  about: string;
  request: Request;
  ask(request: Request & { dryRun: boolean }): Promise<ChoreReport>;
  /** A chore that only looks has nothing to run after its preview. */
  runLabel?(planned: number): string;
  children?: JSX.Element;
};

type State = { busy?: "preview" | "run"; report?: ChoreReport; error?: string };

/** A chore can be run only from its preview, and a change to any field takes that preview away. */
export function ChoreCard<Request extends object>(props: ChoreProps<Request>): JSX.Element {
  const [state, setState] = createSignal<State>({});
  createEffect(
    on(
      () => props.request,
      () => setState({}),
    ),
  );
  async function start(busy: "preview" | "run"): Promise<void> {
    if (state().busy) return;
    const own = setState({ busy });
    const next = await props.ask({ ...props.request, dryRun: busy === "preview" && "runLabel" in props }).then(
      (report): State => ({ report }),
      (error: unknown): State => ({ error: explainOnPage(error) }),
    );
    // What a run did must be shown even if the fields have changed since.
    if (state() === own || busy === "run") setState(next);
  }
  const planned = (): number => state().report?.items.filter(({ status }) => status === "planned").length ?? 0;
  return (
    <Card title={props.title} about={props.about}>
      <Form onSubmit={() => start("preview")}>
        {props.children}
        <div class="row">
          <Button submit look={planned() > 0 ? undefined : "primary"} disabled={Boolean(state().busy)}>
            {props.runLabel ? "Preview" : "Find their folders"}
          </Button>
          <Show when={planned() > 0}>
            <Button look="primary" onClick={() => start("run")}>
              {props.runLabel?.(planned())}
            </Button>
          </Show>
          <Show when={state().report}>
            {(report) => (
              <Button
                icon={Download}
                onClick={() => saveText(`playfit-tidy-${report().chore}.txt`, reportText(report()))}
              >
                Save the report
              </Button>
            )}
          </Show>
        </div>
      </Form>
      <Failure message={state().error} />
      <Show when={state().busy}>
        <Loading>{state().busy === "run" ? "Working…" : "Looking through the folders…"}</Loading>
      </Show>
      <Show when={state().report} keyed>
        {(report) => (
          <Show
            when={report.items.length > 0}
            fallback={<Empty icon={CircleCheck} title={NOTHING_FOUND[report.chore]} />}
          >
            <ChoreReportView label={props.title} report={report} />
          </Show>
        )}
      </Show>
    </Card>
  );
}
