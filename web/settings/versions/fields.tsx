import { difference } from "es-toolkit";
import { type JSX, Show } from "solid-js";
import { policyShape } from "../../../shared/plan/settings/policy.ts";
import { choiceShape, INHERITED_POLICY, versionShape } from "../../../shared/plan/settings/versions.ts";
import { Disclosure } from "../../kit/layout.tsx";
import { type FieldsProps, SettingFields } from "../fields.tsx";

type Props = Pick<FieldsProps, "values" | "onChange">;

/** These guard an original that is replaced, which a version never does. */
const IN_PLACE_ONLY = ["allowLoss", "allowQualityLoss", "rewriteLinked"];
const OWN_POLICY = difference(Object.keys(policyShape), [...INHERITED_POLICY, ...IN_PLACE_ONLY, "maxTotalBitrate"]);
const TITLE_KEYS = difference(Object.keys(choiceShape), ["maxSize"]);

export const VersionFields = (props: FieldsProps): JSX.Element => <SettingFields {...props} shape={versionShape} />;

export function TitleFields(props: Props): JSX.Element {
  const isForSome = (): boolean => TITLE_KEYS.some((key) => key !== "viewers" && String(props.values[key] || ""));
  return (
    <Disclosure title={`Which titles: ${isForSome() ? "only some" : "all"}`}>
      <p class="muted small">With none of these it is for every title. With several, a title needs to meet only one.</p>
      <VersionFields {...props} keys={TITLE_KEYS} />
    </Disclosure>
  );
}

export function RarerFields(props: Props & { isBeside: boolean }): JSX.Element {
  return (
    <Disclosure title="More options">
      <Show when={props.isBeside}>
        <VersionFields {...props} keys={["label"]} />
      </Show>
      <VersionFields {...props} keys={["libraries", "merge", ...OWN_POLICY]} />
      <h3>Taken from the library, unless you set them</h3>
      <SettingFields {...props} keys={INHERITED_POLICY} unset="As the library" />
    </Disclosure>
  );
}
