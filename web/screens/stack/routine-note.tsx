import { type JSX, Show } from "solid-js";
import { api } from "../../base/connection/session.ts";
import { createQuery, Loaded } from "../../base/query.tsx";
import { linkTo } from "../../base/router.ts";
import { fieldOnPage } from "../../base/wording.ts";
import { formatTime } from "../../base/words.ts";
import { Notice } from "../../kit/notice.tsx";

/** When a piece of upkeep next runs by itself, and how that last went. */
export function RoutineNote(props: { name: string }): JSX.Element {
  const routines = createQuery(() => api.routines({ query: {} }));
  return (
    <Loaded from={routines}>
      {(page) => (
        <Show when={page().items.find(({ name }) => name === props.name)} keyed>
          {({ next, applies, last }) => (
            <>
              <p class="muted small">
                {next
                  ? `It next runs by itself at ${formatTime(next)}${applies ? "" : ", and only looks"}. `
                  : "It does not run by itself. "}
                <a href={linkTo("settings", "upkeep")}>Schedule and settings</a>
              </p>
              <Show when={last} keyed>
                {({ time, summary, summaryParts, ok }) => (
                  <Notice tone={ok ? "info" : "warning"}>
                    {formatTime(time)}: {fieldOnPage(summary, summaryParts)}
                  </Notice>
                )}
              </Show>
            </>
          )}
        </Show>
      )}
    </Loaded>
  );
}
