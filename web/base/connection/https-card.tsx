import Download from "lucide-solid/icons/download";
import { type JSX, Match, Show, Switch } from "solid-js";
import { Button } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { downloadable } from "../object-url.ts";
import { createQuery } from "../query.tsx";
import { api, HAS_AGENT, isSignedIn } from "./session.ts";

export function HttpsCard(): JSX.Element {
  const https = createQuery(async () => (isSignedIn() ? api.https() : undefined));
  const isServed = (): boolean => (https.value()?.mode ?? "off") !== "off";
  return (
    <Card title={isSecureContext ? "HTTPS" : "What HTTPS would add"}>
      <Show when={!isSecureContext}>
        <p>This page came over plain HTTP. Converting, reading subtitles and the library all work. With HTTPS:</p>
        <ul class="bullets">
          <li>playfit works offline, and can be installed as an app that opens files;</li>
          <li>results are written to the disk, so a film is not limited to what fits in memory;</li>
          <li>subtitles are read on the GPU;</li>
          <li>your password and your films cross the network encrypted.</li>
        </ul>
      </Show>
      <Switch fallback={<p>Ask whoever runs this site to serve it over HTTPS.</p>}>
        <Match when={location.protocol === "https:"}>
          <p>This connection is encrypted.</p>
        </Match>
        <Match when={isServed()}>
          <p>
            The agent serves it already:{" "}
            <a href={location.href.replace("http:", "https:")}>open this page over HTTPS</a>.
          </p>
        </Match>
        <Match when={HAS_AGENT}>
          <p>
            HTTPS can only be turned on in the settings on the agent's own machine; the manual shows how. The agent then
            makes a certificate, or uses yours, and serves both on the same port.
          </p>
        </Match>
      </Switch>
      <Show when={https.value()?.authority} keyed>
        {(authority) => (
          <div class="row spread">
            <p class="grow">
              The agent made its own certificate. Add its authority to the trusted ones of each device; a browser that
              only lets you past its warning still will not work offline.
            </p>
            <Button icon={Download} href={downloadable(new Blob([authority]))} download="playfit-authority.crt">
              Certificate authority
            </Button>
          </div>
        )}
      </Show>
    </Card>
  );
}
