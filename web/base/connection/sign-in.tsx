import { createSignal, type JSX, Show } from "solid-js";
import { Button } from "../../kit/button.tsx";
import { Code } from "../../kit/code.tsx";
import { Form, PasswordField } from "../../kit/fields.tsx";
import { Card, Screen } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { action } from "../action.ts";
import { api, askForSession, isSignedIn, session } from "./session.ts";

/** Asks again, since only that shows whether the browser kept the cookie. */
export async function confirmSignIn(): Promise<string | undefined> {
  await askForSession();
  return isSignedIn()
    ? undefined
    : "The password is right, but this browser dropped the cookie; allow cookies for this address.";
}

export function SignInScreen(): JSX.Element {
  const [password, setPassword] = createSignal("");
  const signIn = action(() => api.signIn({ body: { password: password() } }).then(confirmSignIn));
  return (
    <div class="narrow">
      <Screen title="Sign in" about="The agent runs beside your films, and looks after the whole library.">
        <Card>
          <Show when={session()?.hasPassword} fallback={<NoPassword />}>
            <Form onSubmit={signIn.run}>
              <PasswordField label="Password" value={password()} onInput={setPassword} />
              <Failure message={signIn.error() ?? signIn.result()} />
              <Button submit look="primary" busy={signIn.isBusy()}>
                Sign in
              </Button>
            </Form>
          </Show>
        </Card>
      </Screen>
    </div>
  );
}

function NoPassword(): JSX.Element {
  return (
    <>
      <p>
        No password is set yet. Open the one-time link that the agent printed when it started, or have it print a new
        one on its own machine:
      </p>
      <Code label="the command" text="playfit password" />
    </>
  );
}
