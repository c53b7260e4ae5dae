import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { hostname, networkInterfaces } from "node:os";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { playfitHome } from "../../base/config/home.ts";
import { writeDurably } from "../../base/files/durable.ts";

/** All in PEM form. `authority` signed a certificate that playfit made, and is what a device is told to trust. */
type Identity = { key: string; cert: string; authority?: string };

/** Apple's devices refuse a certificate that lasts longer than 825 days. */
const LIFETIME_MS = 820 * DAY_MS;
const RENEWED_BEFORE_MS = 30 * DAY_MS;

export const httpsMode = ({ https, tlsCert, tlsKey }: Settings): NonNullable<Settings["https"]> =>
  https ?? (tlsCert || tlsKey ? "on" : "off");

export async function loadIdentity(settings: Settings): Promise<Identity> {
  return settings.tlsCert || settings.tlsKey ? usersIdentity(settings) : ownIdentity(settings);
}

async function usersIdentity({ tlsCert, tlsKey }: Settings): Promise<Identity> {
  if (!tlsCert) throw new PlayfitError("usage", "tls_key needs its certificate; give --tls-cert too.");
  try {
    // One file may hold both.
    const [cert, key] = await Promise.all([readFile(tlsCert, "utf8"), readFile(tlsKey ?? tlsCert, "utf8")]);
    // TLS itself takes an empty file, or a key of another type, and then fails every handshake.
    if (!new X509Certificate(cert).checkPrivateKey(createPrivateKey(key))) throw new Error("the key is not its own");
    createSecureContext({ cert, key });
    return { cert, key };
  } catch (cause) {
    const advice = "give --tls-cert and --tls-key a certificate and its unencrypted key, in PEM form";
    throw new PlayfitError("usage", `The certificate "${tlsCert}" cannot be used (${messageOf(cause)}); ${advice}.`, {
      cause,
    });
  }
}

/** It is made anew only when it must be, since every device then has to trust it again. */
async function ownIdentity({ tlsNames, publicUrl }: Settings): Promise<Identity> {
  const file = join(playfitHome(), "certificate.json");
  const named = [...tlsNames, ...(publicUrl ? [new URL(publicUrl).hostname.replace(/[[\]]/g, "")] : [])];
  const stored = await readFile(file, "utf8")
    .then((text): Identity => JSON.parse(text))
    .catch(() => undefined);
  if (stored && serves(stored, named)) return stored;

  const addresses = Object.values(networkInterfaces())
    .flatMap((each) => each ?? [])
    .map(({ address }) => address);
  const own = /^[\w.-]+$/.test(hostname()) ? [hostname(), `${hostname()}.local`] : [];
  const made = await makeIdentity([
    ...new Set([...named, ...own, "localhost", ...addresses.filter((each) => !each.startsWith("fe80"))]),
  ]);
  await writeDurably(file, JSON.stringify(made), 0o600);
  return made;
}

function serves({ cert }: Identity, names: readonly string[]): boolean {
  try {
    const parsed = new X509Certificate(cert);
    const covers = (name: string): boolean =>
      (isIP(name) ? parsed.checkIP(name) : parsed.checkHost(name)) !== undefined;
    return Date.parse(parsed.validTo) > Date.now() + RENEWED_BEFORE_MS && names.every(covers);
  } catch {
    return false;
  }
}

/** Phones trust only an authority. Its key is thrown away, so that trusting it vouches for nothing but this agent. */
async function makeIdentity(names: readonly string[]): Promise<Identity> {
  const { generate } = await import("selfsigned");
  const lifetime = { notBeforeDate: new Date(Date.now() - DAY_MS), notAfterDate: new Date(Date.now() + LIFETIME_MS) };
  const common = { keyType: "ec", curve: "P-256", algorithm: "sha256", ...lifetime } as const;
  const authority = await generate([{ name: "commonName", value: `playfit ${new Date().toISOString()}` }], {
    ...common,
    extensions: [
      { name: "basicConstraints", cA: true, pathLenConstraint: 0, critical: true },
      { name: "keyUsage", keyCertSign: true, critical: true },
    ],
  });
  const own = await generate([{ name: "commonName", value: "playfit agent" }], {
    ...common,
    ca: { key: authority.private, cert: authority.cert },
    extensions: [
      { name: "basicConstraints", cA: false },
      { name: "keyUsage", digitalSignature: true, critical: true },
      { name: "extKeyUsage", serverAuth: true },
      {
        name: "subjectAltName",
        altNames: names.map((name) => (isIP(name) ? { type: 7, ip: name } : { type: 2, value: name })),
      },
    ],
  });
  return { key: own.private, cert: own.cert, authority: authority.cert };
}
