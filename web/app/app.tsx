import "./shell.css";
import { createEffect, createMemo, ErrorBoundary, type JSX, Match, on, Show, Suspense, Switch } from "solid-js";
import { Dynamic } from "solid-js/web";
import { followAgent, isCutOff } from "../base/connection/live.ts";
import { HAS_AGENT, isSignedIn, session } from "../base/connection/session.ts";
import { explainOnPage } from "../base/explain.ts";
import { linkTo, route } from "../base/router.ts";
import { followTheme } from "../base/theme.ts";
import { hasUnfinishedWork } from "../base/unfinished.ts";
import { Button } from "../kit/button.tsx";
import { Screen } from "../kit/layout.tsx";
import { Loading, Notice, Toasts } from "../kit/notice.tsx";
import { applyUpdate, hasUpdate, postponeUpdate, registerApp } from "../screens/browser/installation.ts";
import { converting } from "../screens/convert/tasks.ts";
import { Header } from "./header.tsx";
import { SCREENS, SignInScreen } from "./screens.tsx";

export function App(): JSX.Element {
  followTheme();
  followAgent();
  registerApp((files) => converting.add(files));
  const screen = createMemo(() => SCREENS.find(({ name }) => name === route()[0]));
  // As on a site of many pages, a screen reader starts each screen from its title.
  const enter = (): void => {
    scrollTo(0, 0);
    document.querySelector<HTMLElement>("main")?.focus({ preventScroll: true });
  };
  createEffect(on(screen, enter, { defer: true }));
  return (
    <>
      <Header />
      <main class="main stack" tabindex="-1">
        <Show when={screen()?.needs && isCutOff()}>
          <CutOff />
        </Show>
        <Show when={screen()} fallback={<Missing />} keyed>
          {({ needs, component }) => (
            <ErrorBoundary fallback={(error, reset) => <Broken error={error} onLeave={reset} />}>
              <Suspense fallback={<Loading />}>
                <Switch fallback={<Dynamic component={component} />}>
                  <Match when={needs && !HAS_AGENT}>
                    <Missing />
                  </Match>
                  <Match when={needs && !session()}>
                    <Loading>Looking for the agent…</Loading>
                  </Match>
                  <Match when={needs === "session" && !isSignedIn()}>
                    <SignInScreen />
                  </Match>
                </Switch>
              </Suspense>
            </ErrorBoundary>
          )}
        </Show>
      </main>
      <Toasts>
        <Show when={hasUpdate()}>
          <Update />
        </Show>
      </Toasts>
    </>
  );
}

function CutOff(): JSX.Element {
  // The stored page is not used for an address with a query, so a proxy gets its chance to ask for a sign-in.
  return (
    <Notice tone="warning" button={{ text: "Reload", href: `./?fresh${location.hash}` }}>
      The connection to the agent is lost, and the page keeps trying. If this lasts, check that the agent is running.
    </Notice>
  );
}

function Missing(): JSX.Element {
  return (
    <Screen title="Nothing here" about="There is no such screen, or it needs the agent that runs beside your library.">
      <a href={linkTo()}>Convert a file</a>
    </Screen>
  );
}

function Broken(props: { error: unknown; onLeave(): void }): JSX.Element {
  // Another address of the same screen may well work.
  createEffect(on(route, () => props.onLeave(), { defer: true }));
  return (
    <Screen title="This screen did not open">
      <Notice tone="danger" button={{ text: "Reload", onClick: () => location.reload() }}>
        {explainOnPage(props.error)}
      </Notice>
    </Screen>
  );
}

function Update(): JSX.Element {
  const actions = (
    <>
      <Button small look="primary" onClick={applyUpdate}>
        Reload
      </Button>
      <Button small onClick={postponeUpdate}>
        Later
      </Button>
    </>
  );
  return (
    <Notice tone="info" actions={actions}>
      A new version is ready.{hasUnfinishedWork() && " Reloading now would lose work that you have not saved."}
    </Notice>
  );
}
