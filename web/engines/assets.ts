import { messageOf, PlayfitError } from "../../shared/base/errors.ts";

const CACHE = "playfit-engines";

/** There is none without HTTPS, and the browser's ordinary cache then serves. */
export const engineCache = async (): Promise<Cache | undefined> =>
  globalThis.caches?.open(CACHE).catch(() => undefined);

async function download(url: string, onBytes?: (count: number) => void): Promise<Blob> {
  const response = await fetch(url, { mode: "same-origin" });
  // Many static hosts answer for a missing file with their front page.
  const isPage = response.headers.get("content-type")?.startsWith("text/html");
  if (!response.ok || isPage) throw new Error(isPage ? "it is missing" : `HTTP ${response.status}`);
  const counting = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      onBytes?.(chunk.length);
      controller.enqueue(chunk);
    },
  });
  return new Response(response.body?.pipeThrough(counting)).blob();
}

/** An engine's file, which is stored on first use. `onBytes` hears of each part that comes over the network. */
export function fetchAsset(url: string, onBytes?: (count: number) => void): Promise<Blob> {
  const load = async (): Promise<Blob> => {
    const cache = await engineCache();
    const stored = await cache?.match(url);
    if (stored) return stored.blob();
    const blob = await download(url, onBytes).catch((cause: unknown) => {
      const what = `${url.replace(/.*\//, "")} could not be downloaded (${messageOf(cause)})`;
      const advice = "check the connection and try again, or reload the page";
      throw new PlayfitError("service-unreachable", `The engine file ${what}; ${advice}.`, { cause });
    });
    // With full storage the work still goes on, and the file is fetched again next time.
    await cache?.put(url, new Response(blob)).catch(() => {});
    return blob;
  };
  // Every OCR worker wants the same file at the same moment.
  return navigator.locks ? navigator.locks.request(url, load) : load();
}
