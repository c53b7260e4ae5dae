import { DAY_MS } from "../../base/text/units.ts";
import { USUAL_TRASH_DAYS } from "../../plan/settings/trash.ts";

const MOST_DAYS = 36_500;

/** How long an original is kept. They are stored beside it, so that every run that meets it obeys them. */
export type Terms = {
  expiresAt: string;
  /** The setting that gave the expiry. */
  trashDays?: number;
  /** The agent may have settings that a command does not see, so only it changes these terms. */
  keptByAgent?: boolean;
};

/** Who looks at the trash. `trashDays` is absent where nobody has set it. */
export type Keeper = { trashDays?: number; isAgent: boolean };

export function termsFrom(swappedAt: string, { trashDays = USUAL_TRASH_DAYS, isAgent }: Keeper): Terms {
  const expiresAt = new Date(Date.parse(swappedAt) + Math.min(trashDays, MOST_DAYS) * DAY_MS).toISOString();
  return { expiresAt, trashDays, keptByAgent: isAgent || undefined };
}

/** An original's terms under the present settings. A default never overrules what another run was told. */
export function presentTerms(stored: Terms & { swappedAt: string }, keeper: Keeper): Terms {
  const { swappedAt, expiresAt, trashDays, keptByAgent } = stored;
  const hasSay = keptByAgent ? keeper.isAgent : keeper.trashDays !== undefined;
  if (!hasSay) return { expiresAt, trashDays, keptByAgent };
  const wanted = termsFrom(swappedAt, keeper);
  // The date stands for as long as the setting does, even one that a person has edited.
  const isSettled = trashDays === undefined ? expiresAt < swappedAt : trashDays === wanted.trashDays;
  return isSettled ? { ...wanted, expiresAt } : wanted;
}
