import { type JSX, Match, Show, Switch } from "solid-js";
import { isSignedIn } from "../../base/connection/session.ts";
import { linkTo, route } from "../../base/router.ts";
import { Button } from "../../kit/button.tsx";
import { Card } from "../../kit/layout.tsx";
import { ComposeDoor } from "./compose-door.tsx";
import { ErrorDoor } from "./error-door.tsx";
import { LiveCheck } from "./live-check.tsx";

const DOORS = { error: "I have an error", compose: "Analyse my stack" };

export function Doors(): JSX.Element {
  const door = (name: keyof typeof DOORS): JSX.Element => (
    <Button href={linkTo("stack", "paths", name)} look={route()[2] === name ? "primary" : undefined}>
      {DOORS[name]}
    </Button>
  );
  return (
    <>
      <Card title="What brings you here?" about="Fix an import that fails, or check your mounts before one does.">
        <div class="row">
          {door("error")}
          {door("compose")}
        </div>
      </Card>
      <Switch>
        <Match when={route()[2] === "error"}>
          <ErrorDoor />
        </Match>
        <Match when={route()[2] === "compose"}>
          <ComposeDoor />
          <Show when={isSignedIn()}>
            <LiveCheck />
          </Show>
        </Match>
      </Switch>
    </>
  );
}
