import Plus from "lucide-solid/icons/plus";
import { createSignal, For, type JSX } from "solid-js";
import { languageName, parseLanguage } from "../../../shared/base/languages/language.ts";
import { Button, RemoveButton } from "../../kit/button.tsx";
import { type Option, Select } from "../../kit/fields.tsx";
import { Badge, Card } from "../../kit/layout.tsx";
import type { Editing } from "../../settings/form.tsx";

/** Those that discs commonly carry. Any other can be typed under Settings. */
const OFFERED =
  "ar bg ca cs da de el en es et fa fi fr he hi hr hu id is it ja ko lt lv ms nl no pl pt ro ru sk sl sr sv ta te th tl tr uk vi zh";

function nameOfRule(rule: string): string {
  const language = /^[a-z]{2,3}$/i.test(rule) ? parseLanguage(rule) : undefined;
  return language ? languageName(language) : rule;
}

const OPTIONS = OFFERED.split(" ")
  .map((value) => ({ value, label: nameOfRule(value) }))
  .sort((a, b) => a.label.localeCompare(b.label));

export function LanguagesCard(props: { editing: Editing }): JSX.Element {
  const rules = (): string[] => String(props.editing.values.ocrLanguages ?? "").match(/[^:,]+/g) ?? [];
  const whyFixed = (): string | undefined => props.editing.whyFixed("ocrLanguages");
  const isNew = ({ label }: Option): boolean => !rules().map(nameOfRule).includes(label);
  const change = (chosen: string[]): void => {
    const languages = chosen.filter((rule) => rule !== "none");
    props.editing.onChange("ocrLanguages", languages.join(",") || undefined);
  };
  // Arrow keys change a closed list's value, so a choice alone must not save anything.
  const [picked, setPicked] = createSignal("");
  const add = (): void => {
    change([...rules(), picked()]);
    setPicked("");
  };
  return (
    <Card
      title="Which languages does your household read?"
      about="Picture subtitles that a device cannot show are read into text, and a disc may have dozens. Only these languages are read. The others are kept, unread."
    >
      <div class="row">
        <For each={rules()} fallback={<span class="muted">Until you choose, every language is read.</span>}>
          {(rule) => (
            <Badge tone="accent">
              {nameOfRule(rule)}
              <RemoveButton
                label={`Remove ${nameOfRule(rule)}`}
                disabled={whyFixed() !== undefined}
                onClick={() => change(rules().filter((each) => each !== rule))}
              />
            </Badge>
          )}
        </For>
      </div>
      <div class="row bottom">
        <Select
          label="Language"
          hint={whyFixed()}
          disabled={whyFixed() !== undefined}
          value={picked()}
          options={[{ value: "", label: "Choose…" }, ...OPTIONS.filter(isNew)]}
          onChange={setPicked}
        />
        <Button icon={Plus} disabled={!picked()} onClick={add}>
          Add the language
        </Button>
      </div>
    </Card>
  );
}
