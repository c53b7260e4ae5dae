import { type ScryptOptions, scrypt, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { Database } from "../../base/storage/database.ts";
import { digest, newSecret } from "./secrets.ts";

export const SESSION_SECONDS = 30 * 86_400;
const LINK_MS = DAY_MS;
/** OWASP's setting for 16 MB, which a small NAS can spare. */
const SCRYPT = { N: 2 ** 14, r: 8, p: 5 };

type PasswordHash = { salt: string; hash: string; cost: typeof SCRYPT };

const isEqual = (one: string, other: string): boolean =>
  timingSafeEqual(Buffer.from(digest(one)), Buffer.from(digest(other)));

const deriveKey = promisify<string, string, number, ScryptOptions, Buffer>(scrypt);

const hashOf = async (password: string, salt: string, cost: ScryptOptions): Promise<string> =>
  (await deriveKey(password.normalize(), salt, 32, cost)).toString("hex");

/** The key, the one password, the one-time link and the sessions. The database holds only their hashes. */
export class Accounts {
  constructor(
    private readonly db: Database,
    readonly apiKey: string,
  ) {}

  isKey(given: string | undefined): boolean {
    return given !== undefined && isEqual(given, this.apiKey);
  }

  hasPassword(): boolean {
    return this.db.meta("password") !== undefined;
  }

  async isPassword(given: string): Promise<boolean> {
    const stored: PasswordHash | null = JSON.parse(this.db.meta("password") ?? "null");
    return stored !== null && isEqual(await hashOf(given, stored.salt, stored.cost), stored.hash);
  }

  /** Ends every session, and the link. */
  async setPassword(password: string): Promise<void> {
    const salt = newSecret();
    const stored: PasswordHash = { salt, hash: await hashOf(password, salt, SCRYPT), cost: SCRYPT };
    this.db.transaction(() => {
      this.db.setMeta("password", JSON.stringify(stored));
      this.db.setMeta("setup-token", undefined);
      this.db.run("DELETE FROM sessions");
    });
  }

  /** The token is in the fragment, which reaches no proxy's log. Making a link ends the one before it. */
  newSetupLink(address: string): string {
    const token = newSecret();
    this.db.setMeta("setup-token", JSON.stringify({ hash: digest(token), expires: Date.now() + LINK_MS }));
    return `${address}/#setup=${token}`;
  }

  /** True once for each token. */
  spendSetupToken(token: string): boolean {
    const { hash, expires } = JSON.parse(this.db.meta("setup-token") ?? "{}");
    const isValid = hash === digest(token) && expires > Date.now();
    if (isValid) this.db.setMeta("setup-token", undefined);
    return isValid;
  }

  startSession(): string {
    const token = newSecret();
    this.db.run("DELETE FROM sessions WHERE expires_at < ?", Date.now());
    this.db.run("INSERT INTO sessions VALUES (?, ?)", digest(token), Date.now() + SESSION_SECONDS * 1000);
    return token;
  }

  isSession(token: string | undefined): boolean {
    const sql = "SELECT 1 FROM sessions WHERE hash = ? AND expires_at > ?";
    return token !== undefined && this.db.get(sql, digest(token), Date.now()) !== undefined;
  }

  endSession(token: string): void {
    this.db.run("DELETE FROM sessions WHERE hash = ?", digest(token));
  }
}
