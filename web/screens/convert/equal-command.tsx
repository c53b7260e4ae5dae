import { stringify } from "smol-toml";
import { type JSX, Show } from "solid-js";
import { kebabCase } from "../../../shared/base/text/case.ts";
import type { PlannedRequest } from "../../../shared/convert/pipeline/feasible.ts";
import { localCommandLine } from "../../base/command-line.ts";
import { Code } from "../../kit/code.tsx";
import type { Choices } from "./choices.ts";
import type { Film } from "./film.tsx";
import { resultName } from "./result.ts";

const DEVICE_FILE = "this-browser.toml";

function wordsOf(
  name: string,
  { values: { customDevices, ...values } }: Choices,
  { plan, request }: PlannedRequest,
): string[] {
  const flag = (key: string, value: unknown): string[] => {
    if (typeof value === "boolean") return value ? [`--${kebabCase(key)}`] : [];
    return String(value ?? "") === "" ? [] : [`--${kebabCase(key)}`, String(value)];
  };
  // A name that starts with a dash would be taken for a flag.
  const paths = [name, resultName(name, plan.result.container)].map((path) => path.replace(/^-/, "./-"));
  const flags = { ...values, dropStreams: request.tracks?.drop, defaultStreams: request.tracks?.makeDefault };
  return [
    "playfit",
    "convert",
    ...paths,
    ...Object.entries(flags).flatMap(([key, value]) => flag(key, value)),
    ...(customDevices ? ["--config", DEVICE_FILE] : []),
  ];
}

export function EqualCommand(props: { film: Film }): JSX.Element {
  return (
    <Show when={props.film.plans()} keyed>
      {({ choices, native }) => (
        <div class="stack snug">
          <Code label="the command" text={localCommandLine(wordsOf(props.film.file.name, choices, native))} />
          <Show when={choices.values.customDevices}>
            <p class="muted small">It learns what this browser plays from a file. Save this as {DEVICE_FILE}:</p>
            <Code label={DEVICE_FILE} text={stringify({ custom_devices: choices.values.customDevices })} />
          </Show>
        </div>
      )}
    </Show>
  );
}
