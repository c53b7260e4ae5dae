import { createHash, randomBytes } from "node:crypto";

export const newSecret = (): string => randomBytes(24).toString("base64url");

/** What the database holds in a secret's place. */
export const digest = (text: string): string => createHash("sha256").update(text).digest("hex");
