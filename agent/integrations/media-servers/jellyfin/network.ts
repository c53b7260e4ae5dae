import { BlockList, isIP } from "node:net";
import { attempt, partition } from "es-toolkit";
import * as z from "zod";
import { anyList, anyTable } from "../../../../shared/stack/media-servers/lenient.ts";
import type { Client } from "./client.ts";

const LOOPBACK = ["127.0.0.0/8", "::1"];
/** What NetworkManager.cs takes for the LAN where its settings name none. */
const PRIVATE = ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fe80::/10", "fc00::/7"];
const KEPT_MS = 600_000;

const settingsSchema = anyTable({ LocalNetworkSubnets: anyList(z.string()) });

const familyOf = (address: string): "ipv4" | "ipv6" => (isIP(address) === 6 ? "ipv6" : "ipv4");

function holds(subnets: string[], address: string): boolean {
  const list = new BlockList();
  for (const subnet of subnets) {
    const [start = "", bits = isIP(start) === 6 ? 128 : 32] = subnet.replace("!", "").trim().split("/");
    attempt(() => list.addSubnet(start, Number(bits), familyOf(start)));
  }
  return list.check(address, familyOf(address));
}

/** Whether a client's address is outside the server's LAN, by the server's own settings. */
export function remoteTest({ isEmby, get }: Client): (endPoint: string | undefined) => Promise<boolean | null> {
  let known = { at: 0, subnets: [] as string[] };
  return async (endPoint = "") => {
    const address = endPoint.replace(/^([\d.]+):\d+$/, "$1");
    if (!isIP(address)) return null;
    if (Date.now() - known.at > KEPT_MS) {
      const settings = await get(isEmby ? "/System/Configuration" : "/System/Configuration/network").catch(() => {});
      known = { at: Date.now(), subnets: settingsSchema.parse(settings)?.LocalNetworkSubnets ?? known.subnets };
    }
    const [excluded, named] = partition(known.subnets.filter(Boolean), (subnet) => subnet.trim().startsWith("!"));
    if (holds(LOOPBACK, address)) return false;
    return !holds(named.length > 0 ? named : PRIVATE, address) || holds(excluded, address);
  };
}
