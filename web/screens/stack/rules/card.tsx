import ListFilter from "lucide-solid/icons/list-filter";
import { createSignal, type JSX, Show } from "solid-js";
import type { ItemReport, RulesRequest } from "../../../../shared/stack/rules/schemas.ts";
import { tallyText } from "../../../../shared/stack/rules/words.ts";
import { action } from "../../../base/action.ts";
import { api } from "../../../base/connection/session.ts";
import { createQuery, Loaded } from "../../../base/query.tsx";
import { counted } from "../../../base/words.ts";
import { Button } from "../../../kit/button.tsx";
import { Dialog } from "../../../kit/dialog.tsx";
import { Form, TextField } from "../../../kit/fields.tsx";
import { Card } from "../../../kit/layout.tsx";
import { Empty, Failure, Loading, Notice } from "../../../kit/notice.tsx";
import { RoutineNote } from "../routine-note.tsx";
import { RulesReportView } from "./report.tsx";

function Runner(): JSX.Element {
  const [title, setTitle] = createSignal("");
  const [isApplying, setApplying] = createSignal(false);
  const [isAsking, setAsking] = createSignal(false);
  const run = action((body: RulesRequest) => {
    setAsking(false);
    setApplying(body.apply === true);
    return api.runRules({ body });
  });
  const planned = (): ItemReport[] =>
    run.result()?.refusal ? [] : (run.result()?.items.filter(({ status }) => status === "planned") ?? []);
  const deletes = (): boolean => planned().some((item) => item.action === "delete");
  return (
    <>
      <Form onSubmit={() => run.run({ apply: false, explain: title().trim() || undefined })}>
        <TextField
          type="search"
          label="Explain one title"
          hint="Shows every rule for it, matched or not. Leave it empty for the whole library."
          value={title()}
          onInput={setTitle}
        />
        <div class="row">
          <Button submit disabled={run.isBusy()}>
            Preview
          </Button>
          <Show when={planned().length > 0}>
            <Button look="primary" onClick={() => setAsking(true)}>
              Apply {counted(planned().length, "change")}
            </Button>
          </Show>
        </div>
      </Form>
      <Failure message={run.error()} />
      <Show when={run.isBusy()}>
        <Loading>{isApplying() ? "Applying the rules…" : "Reading the library…"}</Loading>
      </Show>
      <Show when={run.result()} keyed>
        {(report) => <RulesReportView report={report} />}
      </Show>
      <Show when={isAsking()}>
        <Dialog
          title="Apply the rules?"
          onClose={() => setAsking(false)}
          actions={
            <Button
              look={deletes() ? "danger" : "primary"}
              onClick={() => run.run({ apply: true, only: planned().map(({ key }) => key) })}
            >
              Apply
            </Button>
          }
        >
          <p>{tallyText(planned())}.</p>
          <Show when={deletes()}>
            <Notice tone="warning">
              Sonarr and Radarr delete the files. playfit cannot bring them back; only the Arr's recycling bin can.
            </Notice>
          </Show>
        </Dialog>
      </Show>
    </>
  );
}

export function RulesCard(): JSX.Element {
  const check = createQuery(() => api.checkRules({}));
  const none = (
    <Empty icon={ListFilter} title="No file of rules is set">
      <p>
        It can be your Roombarr file, or one in its format. Only the settings on the agent's own machine can name it;
        the manual's page on rules shows how.
      </p>
    </Empty>
  );
  return (
    <Card title="Library rules" about="Keep, unmonitor, delete or convert what matches. A preview changes nothing.">
      <Loaded from={check}>
        {(read) => (
          <Show when={read().file} fallback={none}>
            <p class="name">
              {counted(read().rules.length, "rule")} in {read().file}
            </p>
            <RoutineNote name="rules" />
            <Runner />
          </Show>
        )}
      </Loaded>
    </Card>
  );
}
