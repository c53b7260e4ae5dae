import { createSignal, type JSX, Show } from "solid-js";
import type { Check } from "../../shared/api/route.ts";
import { passwordSchema } from "../../shared/api/session.ts";
import { action } from "../base/action.ts";
import { api } from "../base/connection/session.ts";
import { confirmSignIn } from "../base/connection/sign-in.tsx";
import { sentence } from "../base/words.ts";
import { Button } from "../kit/button.tsx";
import { Form, PasswordField } from "../kit/fields.tsx";
import { Failure } from "../kit/notice.tsx";
import { TestButton, TestResult } from "./test-button.tsx";

/** With the token of a one-time link, it does not ask for the present password. */
export function PasswordForm(props: { token?: string; onDone(): void }): JSX.Element {
  const [current, setCurrent] = createSignal("");
  const [password, setPassword] = createSignal("");
  const [repeated, setRepeated] = createSignal("");
  const problem = (): string | undefined => {
    const flaw = passwordSchema.safeParse(password()).error?.issues[0]?.message;
    if (flaw) return sentence(flaw);
    if (password() !== repeated()) return "The two passwords differ; type them again.";
    return navigator.cookieEnabled
      ? undefined
      : "This browser blocks cookies, which signing in needs; allow them for this address.";
  };
  const test = action(async (): Promise<Check> => ({ ok: !problem(), message: problem() ?? "That password will do." }));
  const save = action(async () => {
    if (problem()) return problem();
    await api.setPassword({ body: { password: password(), token: props.token, current: current() } });
    const trouble = await confirmSignIn();
    if (!trouble) props.onDone();
    return trouble;
  });
  return (
    <Form onSubmit={save.run}>
      <div class="columns">
        <Show when={!props.token}>
          <PasswordField label="Present password" value={current()} onInput={setCurrent} />
        </Show>
        <PasswordField
          label="New password"
          isNew
          hint="At least 8 characters."
          value={password()}
          onInput={setPassword}
        />
        <PasswordField label="Repeat it" isNew value={repeated()} onInput={setRepeated} />
      </div>
      <Show when={save.error() ?? save.result()} fallback={<TestResult of={test} />}>
        <Failure message={save.error() ?? save.result()} />
      </Show>
      <div class="row">
        <Button submit look="primary" busy={save.isBusy()}>
          Set the password
        </Button>
        <TestButton of={test} />
      </div>
    </Form>
  );
}
