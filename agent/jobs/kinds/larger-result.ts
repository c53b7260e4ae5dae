import { stat } from "node:fs/promises";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import { leftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { optionalEncode, type Wish } from "../../../shared/plan/planner/optional-encodes.ts";
import { isWork, type Plan } from "../../../shared/plan/planner/plan.ts";
import type { Planned, Run } from "../../engine/convert/plan-file.ts";

/** An encode that was made and thrown away, and the wish that is given up when the file is planned again. */
export type Discarded = { wish: Wish; message: string };

/** Whoever runs the job catches this, and plans again. */
export class LargerResultError extends PlayfitError {
  constructor(readonly discarded: Discarded) {
    super("refused", `${discarded.message}.`);
  }
}

/** Throws if `output` is too large to be worth an encode that no device needs. */
export async function assertWorthKeeping(run: Run, { plan, request }: Planned, output: string): Promise<void> {
  const optional = optionalEncode(plan, { media: plan.source, target: run.target, policy: run.settings, request });
  const { size } = await stat(output);
  if (!optional || size <= optional.mostBytes) return;
  const sizes = `${formatBytes(size)}, against ${formatBytes(plan.source.size)}`;
  const verdict =
    size > plan.source.size
      ? `made the file larger (${sizes})`
      : `saved too little (${sizes}) for a hard-linked film to be stored twice`;
  const what = plan.action === "transcode" ? "picture" : "sound";
  const message = `Encoding the ${what} for the settings' sake ${verdict}, and no device needs it, so that encode was discarded`;
  throw new LargerResultError({ wish: optional.wish, message });
}

/** Tells of the discarded encode in the plan that was made without it. */
export function afterDiscarding(plan: Plan, { message }: Discarded): Plan {
  const said = { code: "larger-result", message } as const;
  return isWork(plan.action) ? { ...plan, warnings: [said, ...plan.warnings] } : leftAlone(plan, said);
}
