import { createSignal, type JSX, Show } from "solid-js";

/** `fallback` stands in where this browser cannot play the file. */
export function Player(props: { label: string; source: string; fallback: JSX.Element }): JSX.Element {
  const [failed, setFailed] = createSignal<string>();
  return (
    <Show when={failed() !== props.source} fallback={props.fallback}>
      {/* biome-ignore lint/a11y/useMediaCaption: it is the user's own film, with whatever subtitles it holds */}
      <video
        class="player"
        aria-label={props.label}
        src={props.source}
        controls
        playsinline
        preload="metadata"
        onError={() => setFailed(props.source)}
      />
    </Show>
  );
}
