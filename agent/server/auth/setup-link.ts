import type { Accounts } from "./accounts.ts";

/** The token is in the fragment, which reaches no proxy's log. Making a link ends the one before it. */
export const setupLink = (accounts: Accounts, address: string): string =>
  `${address}/#setup=${accounts.newSetupToken()}`;
