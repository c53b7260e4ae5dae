import { PlayfitError } from "../../base/errors.ts";
import { configTable, inTerminal, msg } from "../../base/text/message.ts";
import { unknownName } from "../../base/text/nearest.ts";
import { BUILT_IN_POLICIES, type JanitorPolicy, type JanitorRule } from "../../plan/settings/workflows.ts";

export type NamedPolicy = { name: string; rules: JanitorRule[]; keepInClient: boolean };

const rule = (when: JanitorRule["when"], more: Partial<JanitorRule> = {}): JanitorRule => ({
  when,
  hours: 0,
  action: "remove",
  blocklist: true,
  search: true,
  foreign: false,
  ...more,
});

const FAILED = rule("failed");
const BLOCKED = rule("import-blocked", { action: "report" });
const USUAL = [FAILED, rule("stalled", { hours: 24 }), BLOCKED];

const BUILT_IN: Record<(typeof BUILT_IN_POLICIES)[number], Omit<NamedPolicy, "name">> = {
  conservative: { rules: [FAILED], keepInClient: false },
  default: { rules: USUAL, keepInClient: false },
  aggressive: {
    // The blocklist keeps it from being grabbed again, and the file that is there needs no replacement.
    rules: [FAILED, rule("stalled", { hours: 2 }), rule("not-upgrade", { search: false }), BLOCKED],
    keepInClient: false,
  },
  "ratio-preserving": { rules: USUAL, keepInClient: true },
};

const spelled = (name: string): string => name.toLowerCase().replaceAll("_", "-");

/** The built-in ones, then the user's own. */
export function allPolicies(own: Record<string, JanitorPolicy>): NamedPolicy[] {
  const added = Object.entries(own).map(([name, policy]): NamedPolicy => {
    if (BUILT_IN_POLICIES.some((each) => each === spelled(name))) {
      const advice = msg`give yours another name${inTerminal(`, and write extends = "${spelled(name)}" in it`)}`;
      throw new PlayfitError(
        "usage",
        msg`${configTable("janitorPolicies", name)} has the name of a built-in policy; ${advice}.`,
      );
    }
    const base = policy.extends && BUILT_IN[policy.extends];
    return {
      name,
      rules: [...policy.rules, ...(base?.rules ?? [])],
      keepInClient: policy.keepInClient || Boolean(base?.keepInClient),
    };
  });
  return [...BUILT_IN_POLICIES.map((name) => ({ name, ...BUILT_IN[name] })), ...added];
}

export function policyNamed(policies: readonly NamedPolicy[], typed: string): NamedPolicy {
  const policy = policies.find(({ name }) => spelled(name) === spelled(typed));
  if (policy) return policy;
  const names = policies.map(({ name }) => name);
  throw new PlayfitError("usage", `${unknownName("policy", typed, names)} The choices are ${names.join(", ")}.`);
}
