import type { JSX } from "solid-js";
import { api } from "../base/connection/session.ts";
import { createQuery, Loaded } from "../base/query.tsx";
import type { AgentSettings } from "./agent-settings.ts";

export function WithSettings(props: { children(settings: AgentSettings): JSX.Element }): JSX.Element {
  const loaded = createQuery(() => api.settings());
  return (
    <Loaded from={loaded}>
      {(view) =>
        props.children({
          get view() {
            return view();
          },
          async save(changes) {
            // Null is what removes a saved setting.
            const body = Object.fromEntries(Object.entries(changes).map(([key, value]) => [key, value ?? null]));
            loaded.set(await api.saveSettings({ body }));
          },
        })
      }
    </Loaded>
  );
}
