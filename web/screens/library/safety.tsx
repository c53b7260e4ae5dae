import { pick } from "es-toolkit";
import { type JSX, Show } from "solid-js";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { library } from "../../base/connection/live.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { labelOfSetting } from "../../base/setting-labels.ts";
import { counted } from "../../base/words.ts";
import { Notice } from "../../kit/notice.tsx";

/** It promises an undo only where the agent's settings allow one. Without a path, it goes by the shortest of the libraries. */
export function Safety(props: { path?: string }): JSX.Element {
  const settings = createQuery(() => api.settings());
  const chosen = (): Settings =>
    settingsFrom(pick(settings.value()?.values ?? {}, ["trashDays", "trashMaxSize", "trashGiveUp", "libraries"]));
  const days = (): number => {
    const { trashDays, libraries } = chosen();
    const homes = library()?.libraries.filter(({ path }) => props.path?.startsWith(path) ?? true) ?? [];
    return homes.length > 0 ? Math.min(...homes.map(({ name }) => libraries[name]?.trashDays ?? trashDays)) : trashDays;
  };
  const sooner = (): string =>
    chosen().trashMaxSize !== undefined || chosen().trashGiveUp ? ", unless its space is needed sooner" : "";
  return (
    <Show when={settings.value()}>
      <Notice tone={days() > 0 ? "info" : "warning"}>
        Each result is checked before it replaces its original.{" "}
        {days() > 0
          ? `You can undo it for ${counted(days(), "day")}${sooner()}.`
          : `The original is then deleted for good, since “${labelOfSetting("trashDays")}” is 0.`}
      </Notice>
    </Show>
  );
}
