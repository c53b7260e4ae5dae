import { createSignal, type JSX, Show } from "solid-js";
import { diagnoseOffline } from "../../../../shared/stack/path-doctor/diagnose.ts";
import { action } from "../../../base/action.ts";
import { api, isSignedIn } from "../../../base/connection/session.ts";
import { explainOnPage } from "../../../base/explain.ts";
import { linkTo } from "../../../base/router.ts";
import { Button } from "../../../kit/button.tsx";
import { Form, TextArea } from "../../../kit/fields.tsx";
import { Card, Disclosure } from "../../../kit/layout.tsx";
import { Failure, Notice } from "../../../kit/notice.tsx";
import { ComposeFiles, composeFiles } from "./compose-files.tsx";
import { Findings } from "./findings.tsx";

const [message, setMessage] = createSignal("");

export function ErrorDiagnosis(): JSX.Element {
  const diagnosis = action(async () => {
    const asked = message();
    const here = diagnoseOffline({ message: asked, files: composeFiles() });
    if (!isSignedIn() || !here.recognised) return { ...here, asked };
    // The compose files stay in the page; an Arr that answers knows better than they do.
    const live = await api
      .diagnoseError({ body: { message: asked } })
      .catch((error: unknown) => ({ findings: [], failures: [explainOnPage(error)] }));
    const wasAsked = live.findings.some(({ instance }) => instance);
    return {
      ...here,
      asked,
      findings: wasAsked ? live.findings : here.findings,
      failures: [...here.failures, ...live.failures],
    };
  });
  return (
    <Card title="Paste the error">
      <Form onSubmit={diagnosis.run}>
        <TextArea
          code
          label="What Sonarr or Radarr says"
          hint="From its queue, its log, or System > Status."
          value={message()}
          onInput={setMessage}
        />
        <Disclosure title="Add your compose file, for the exact paths">
          <ComposeFiles />
        </Disclosure>
        <div class="row">
          <Button submit look="primary" busy={diagnosis.isBusy()} disabled={!message().trim()}>
            Find the fix
          </Button>
        </div>
      </Form>
      <Failure message={diagnosis.error()} />
      <Show when={diagnosis.result()} keyed>
        {({ reason, findings, failures, asked }) => (
          <Show when={!reason} fallback={<Notice tone="warning">{reason}</Notice>}>
            <Findings findings={findings} failures={failures} message={asked} />
            <p class="muted small">
              When it works again, you can <a href={linkTo("stack", "paths", "compose")}>check the whole stack</a>.
            </p>
          </Show>
        )}
      </Show>
    </Card>
  );
}
