import Cpu from "lucide-solid/icons/cpu";
import MonitorCog from "lucide-solid/icons/monitor-cog";
import { For, type JSX, Show } from "solid-js";
import { Dynamic } from "solid-js/web";
import { queue } from "../base/connection/live.ts";
import { HAS_AGENT, isSignedIn } from "../base/connection/session.ts";
import { linkTo, route } from "../base/router.ts";
import { formatNumber } from "../base/words.ts";
import { Button } from "../kit/button.tsx";
import { Badge } from "../kit/layout.tsx";
import { isServingOcr } from "../subtitles/ocr-for-agent/state.ts";
import { SCREENS, type ScreenEntry } from "./screens.tsx";

export function Header(): JSX.Element {
  const tabs = (): ScreenEntry[] => SCREENS.filter(({ tab, needs }) => tab && (!needs || isSignedIn()));
  const openJobs = (): number => (queue()?.counts.queued ?? 0) + (queue()?.counts.running ?? 0);
  return (
    <header class="header">
      <a class="brand" href={linkTo()}>
        <img src={`${import.meta.env.BASE_URL}icon.svg`} alt="" width="28" height="28" />
        playfit
      </a>
      <nav class="tabs main-tabs" aria-label="Main">
        <For each={tabs()}>
          {({ name, tab }) => (
            <a href={linkTo(name)} aria-current={route()[0] === name ? "page" : undefined}>
              <Dynamic component={tab?.icon} size={18} />
              <span class="tab-title">{tab?.title}</span>
              <Show when={name === "queue" && openJobs() > 0}>
                <Badge tone="accent">{formatNumber(openJobs())}</Badge>
              </Show>
            </a>
          )}
        </For>
      </nav>
      <div class="row">
        <Button href={linkTo("browser")} icon={isServingOcr() ? Cpu : MonitorCog} look="quiet" small>
          {isServingOcr() ? "Lending" : "App"}
        </Button>
        <Show when={HAS_AGENT && !isSignedIn()}>
          <Button href={linkTo("library")} small>
            Sign in
          </Button>
        </Show>
      </div>
    </header>
  );
}
