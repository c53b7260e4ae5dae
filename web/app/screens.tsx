import Activity from "lucide-solid/icons/activity";
import Captions from "lucide-solid/icons/captions";
import Clapperboard from "lucide-solid/icons/clapperboard";
import LibraryBig from "lucide-solid/icons/library-big";
import ListChecks from "lucide-solid/icons/list-checks";
import RefreshCw from "lucide-solid/icons/refresh-cw";
import Settings from "lucide-solid/icons/settings";
import Stethoscope from "lucide-solid/icons/stethoscope";
import Wrench from "lucide-solid/icons/wrench";
import type { Component } from "solid-js";
import { lazyExport } from "../base/lazy.ts";
import type { Icon } from "../kit/tone.ts";
import { ConvertScreen } from "../screens/convert/screen.tsx";

export type ScreenEntry = {
  /** The first part of its address. */
  name: string;
  component: Component;
  /** `agent` is for those that lead to signing in. */
  needs?: "agent" | "session";
  tab?: { title: string; icon: Icon };
};

export const SignInScreen = lazyExport(() => import("../base/connection/sign-in.tsx"), "SignInScreen");

export const SCREENS: ScreenEntry[] = [
  { name: "", component: ConvertScreen, tab: { title: "Convert", icon: Clapperboard } },
  {
    name: "subtitles",
    component: lazyExport(() => import("../screens/subtitles/screen.tsx"), "SubtitlesScreen"),
    tab: { title: "Subtitles", icon: Captions },
  },
  {
    name: "workbench",
    component: lazyExport(() => import("../screens/workbench/screen.tsx"), "WorkbenchScreen"),
    tab: { title: "Workbench", icon: Wrench },
  },
  {
    name: "library",
    component: lazyExport(() => import("../screens/library/screen.tsx"), "LibraryScreen"),
    needs: "session",
    tab: { title: "Library", icon: LibraryBig },
  },
  {
    name: "playback",
    component: lazyExport(() => import("../screens/playback/screen.tsx"), "PlaybackScreen"),
    needs: "session",
    tab: { title: "Playback", icon: Activity },
  },
  {
    name: "queue",
    component: lazyExport(() => import("../screens/queue/screen.tsx"), "QueueScreen"),
    needs: "session",
    tab: { title: "Queue", icon: ListChecks },
  },
  {
    name: "sync",
    component: lazyExport(() => import("../screens/sync/screen.tsx"), "SyncScreen"),
    needs: "session",
    tab: { title: "Sync", icon: RefreshCw },
  },
  {
    name: "stack",
    component: lazyExport(() => import("../screens/stack/screen.tsx"), "StackScreen"),
    tab: { title: "Stack", icon: Stethoscope },
  },
  {
    name: "settings",
    component: lazyExport(() => import("../screens/settings/screen.tsx"), "SettingsScreen"),
    needs: "session",
    tab: { title: "Settings", icon: Settings },
  },
  { name: "guide", component: lazyExport(() => import("../screens/guide/screen.tsx"), "GuideScreen"), needs: "agent" },
  { name: "browser", component: lazyExport(() => import("../screens/browser/screen.tsx"), "BrowserScreen") },
];
