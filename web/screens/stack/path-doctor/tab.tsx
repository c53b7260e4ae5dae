import { type JSX, Match, Show, Switch } from "solid-js";
import { isSignedIn } from "../../../base/connection/session.ts";
import { linkTo, route } from "../../../base/router.ts";
import { Button } from "../../../kit/button.tsx";
import { Card } from "../../../kit/layout.tsx";
import { ComposeAnalysis } from "./compose-analysis.tsx";
import { ErrorDiagnosis } from "./error-diagnosis.tsx";
import { LiveCheck } from "./live-check.tsx";

const TOOLS = { error: "I have an error", compose: "Analyse my stack" };

export function PathDoctor(): JSX.Element {
  const linkButton = (name: keyof typeof TOOLS): JSX.Element => (
    <Button href={linkTo("stack", "paths", name)} look={route()[2] === name ? "primary" : undefined}>
      {TOOLS[name]}
    </Button>
  );
  return (
    <>
      <Card title="What brings you here?" about="Fix an import that fails, or check your mounts before one does.">
        <div class="row">
          {linkButton("error")}
          {linkButton("compose")}
        </div>
      </Card>
      <Switch>
        <Match when={route()[2] === "error"}>
          <ErrorDiagnosis />
        </Match>
        <Match when={route()[2] === "compose"}>
          <ComposeAnalysis />
          <Show when={isSignedIn()}>
            <LiveCheck />
          </Show>
        </Match>
      </Switch>
    </>
  );
}
