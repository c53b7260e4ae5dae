import type { RulesRequest } from "../../shared/stack/rules/schemas.ts";
import { printJson } from "../base/log/terminal.ts";
import { checkRules, rulesPath } from "../stack/rules/load.ts";
import { runRules } from "../stack/rules/run.ts";
import type { CommonOptions } from "./options.ts";
import { printCheck, printRulesReport } from "./rules-view.ts";
import { withStack } from "./with-stack.ts";

type Options = CommonOptions & Partial<RulesRequest> & { file?: string; check?: boolean };

export function rulesCommand(options: Options): Promise<number> {
  const { file, check, json, apply = false, only, instance, explain } = options;
  return withStack({ ...options, rulesFile: file }, async (stack) => {
    if (check) {
      rulesPath(stack);
      (json ? printJson : printCheck)(await checkRules(stack));
      return 0;
    }
    const report = await runRules(stack, { apply, only, instance, explain });
    (json ? printJson : printRulesReport)(report);
    return apply && (report.refusal || report.error) ? 1 : 0;
  });
}
