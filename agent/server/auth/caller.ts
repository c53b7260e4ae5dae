import type { IncomingMessage } from "node:http";
import ipaddr from "ipaddr.js";
import type { Settings } from "../../../shared/plan/settings/schema.ts";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** Who is on the other end, as far as that can be believed. */
export type Caller = {
  /** Absent where a proxy stands in between and does not say, or is not trusted to. */
  address?: Address;
  /** What limits are counted by. */
  bucket: string;
  isFromProxy: boolean;
  isSecure: boolean;
  /** The name by which it reached playfit. */
  host: string;
  header(name: string): string | undefined;
};

const FORWARDING_HEADERS = ["x-forwarded-for", "x-real-ip", "forwarded"];

function parsed(text: string | undefined): Address | undefined {
  // Some proxies add the port.
  const bare =
    text
      ?.trim()
      .replace(/^\[(.*)\](:\d+)?$/, "$1")
      .replace(/^([\d.]+):\d+$/, "$1") ?? "";
  // The library throws inside on an empty text, which is slow, and most requests have no forwarding header.
  return bare && ipaddr.isValid(bare) ? ipaddr.process(bare) : undefined;
}

export function isIn(networks: readonly string[], address: Address | undefined): boolean {
  return networks.some((network) => {
    const [start, bits] = network.includes("/") ? ipaddr.parseCIDR(network) : [ipaddr.process(network), undefined];
    return address?.kind() === start.kind() && address.match(start, bits ?? start.toByteArray().length * 8);
  });
}

export function callerOf({ socket, headers }: IncomingMessage, { trustedProxies }: Settings): Caller {
  const header = (name: string): string | undefined => headers[name]?.toString();
  const peer = parsed(socket.remoteAddress);
  const isFromProxy = isIn(trustedProxies, peer);
  const forwarded = (name: string): string | undefined =>
    isFromProxy ? header(name)?.split(",")[0]?.trim() : undefined;
  // Each proxy appends the address that it saw, so all before the last stranger is that stranger's own claim.
  const hops = (header("x-forwarded-for") ?? header("x-real-ip") ?? "").split(",").map(parsed);
  const isRelayed = FORWARDING_HEADERS.some(header);
  const lastStranger = hops.findLastIndex((hop) => !isIn(trustedProxies, hop));
  const behindProxy = hops[Math.max(lastStranger, 0)];
  const address = isFromProxy ? behindProxy : isRelayed ? undefined : peer;
  return {
    address,
    // One IPv6 customer has a whole /64.
    bucket: (address ?? peer)?.toByteArray().slice(0, 8).join(".") ?? "",
    isFromProxy,
    isSecure: "encrypted" in socket || forwarded("x-forwarded-proto") === "https",
    host: (forwarded("x-forwarded-host") ?? header("host") ?? "").toLowerCase(),
    header,
  };
}
