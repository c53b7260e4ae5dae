import { registerSW } from "virtual:pwa-register";
import { createSignal } from "solid-js";
import { goTo } from "../../base/router.ts";
import { dropOldEngines } from "../../engines/programs.ts";
import { sweepStorage } from "../../engines/storage/work-folders.ts";

// What only Chromium has, and the DOM's types leave out.
type InstallOffer = Event & { prompt(): Promise<unknown> };
declare const launchQueue: { setConsumer(use: (launch: { files: FileSystemFileHandle[] }) => void): void } | undefined;

const UPDATE_CHECK_MS = 3_600_000;

export const [installOffer, setInstallOffer] = createSignal<InstallOffer>();
export const [hasUpdate, setHasUpdate] = createSignal(false);

let activateUpdate = async (): Promise<void> => {};

export const postponeUpdate = (): void => void setHasUpdate(false);

export async function applyUpdate(): Promise<void> {
  navigator.serviceWorker.addEventListener("controllerchange", () => location.reload());
  // Another tab may have let the new version in already.
  if ((await navigator.serviceWorker.getRegistration())?.waiting) await activateUpdate();
  else location.reload();
}

/** Stores the page for offline use, and takes the files that the system opens with it. */
export function registerApp(openFiles: (files: File[]) => Promise<void>): void {
  activateUpdate = registerSW({
    onNeedRefresh: () => setHasUpdate(true),
    // Each tab is asked by itself, since each may be in the middle of some work.
    onNeedReload: () => setHasUpdate(true),
    onRegisteredSW: (_, registration) => setInterval(() => registration?.update().catch(() => {}), UPDATE_CHECK_MS),
  });
  dropOldEngines().catch(() => {});
  sweepStorage().catch(() => {});
  addEventListener("beforeinstallprompt", (offer) => setInstallOffer(offer as InstallOffer));
  addEventListener("appinstalled", () => setInstallOffer());
  if (typeof launchQueue === "undefined") return;
  launchQueue.setConsumer(async ({ files }) => {
    if (files.length === 0) return;
    goTo();
    await openFiles(await Promise.all(files.map((handle) => handle.getFile())));
  });
}
