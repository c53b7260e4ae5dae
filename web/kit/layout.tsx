import { createEffect, createSignal, For, type JSX, Show } from "solid-js";
import { Failure } from "./notice.tsx";
import type { Tone } from "./tone.ts";

type Titled = { title: string; about?: JSX.Element; actions?: JSX.Element; children?: JSX.Element };

export function Screen(props: Titled): JSX.Element {
  createEffect(() => {
    document.title = `${props.title} · playfit`;
  });
  return (
    <div class="stack">
      <div class="row spread">
        <div class="stack tight grow">
          <h1 class="name" tabindex="-1">
            {props.title}
          </h1>
          <Show when={"about" in props}>
            <p class="muted">{props.about}</p>
          </Show>
        </div>
        <div class="row">{props.actions}</div>
      </div>
      {props.children}
    </div>
  );
}

export function Card(props: Partial<Titled>): JSX.Element {
  return (
    <section class="card stack">
      <Show when={props.title}>
        <div class="row spread">
          <div class="stack tight grow">
            <h2 class="name">{props.title}</h2>
            <Show when={"about" in props}>
              <p class="muted small">{props.about}</p>
            </Show>
          </div>
          <div class="row">{props.actions}</div>
        </div>
      </Show>
      {props.children}
    </section>
  );
}

/** Its content is made when it is first opened. */
export function Disclosure(props: { title: string; children: JSX.Element }): JSX.Element {
  const [wasOpened, setOpened] = createSignal(false);
  return (
    <details class="disclosure" onToggle={() => setOpened(true)}>
      <summary>{props.title}</summary>
      <Show when={wasOpened()}>
        <div class="stack">{props.children}</div>
      </Show>
    </details>
  );
}

export function Badge(props: { tone: Tone; children: JSX.Element }): JSX.Element {
  return (
    <span class="badge" data-tone={props.tone}>
      {props.children}
    </span>
  );
}

/** It stays in view at the foot of a long screen. */
export function ActionBar(props: { status?: JSX.Element; error?: string; children: JSX.Element }): JSX.Element {
  return (
    <div class="action-bar row spread">
      <div class="grow">{props.error ? <Failure message={props.error} /> : props.status}</div>
      {props.children}
    </div>
  );
}

export function Tabs(props: { label: string; tabs: { title: string; href: string }[]; current: string }): JSX.Element {
  return (
    <nav class="tabs" aria-label={props.label}>
      <For each={props.tabs}>
        {(tab) => (
          <a href={tab.href} aria-current={tab.href === props.current ? "page" : undefined}>
            {tab.title}
          </a>
        )}
      </For>
    </nav>
  );
}

type Lines = readonly (string | undefined | null | false)[];

/** Lines of text, and below them notes in smaller letters. Empty ones are left out. */
export function TextLines(props: { of?: Lines; notes?: Lines }): JSX.Element {
  return (
    <div>
      <For each={props.of?.filter(Boolean)}>{(line) => <div class="name">{line}</div>}</For>
      <For each={props.notes?.filter(Boolean)}>{(note) => <div class="name muted small">{note}</div>}</For>
    </div>
  );
}
