import { Redis } from "ioredis";
import { messageOf } from "../../../shared/base/errors.ts";
import type { PathMap } from "../../../shared/base/paths/path-map.ts";
import { labelOf } from "../../../shared/plan/settings/services.ts";
import type { AgentConfig } from "../../base/config/agent-config.ts";
import { exists } from "../../base/files/durable.ts";
import { checkTautulli, tautulliIn } from "../../integrations/media-servers/plex/tautulli.ts";
import { checkService } from "../../integrations/services/check.ts";
import { type DoctorFinding, finding, guarded } from "./finding.ts";

async function checkPathMap(owner: string, map: PathMap): Promise<DoctorFinding[]> {
  const check = async ([theirs, ours]: [string, string]): Promise<DoctorFinding> => {
    const mapping = `For ${owner}, "${theirs}" is "${ours}"`;
    return (await exists(ours).catch(() => false))
      ? finding("path map", "ok", `${mapping}.`)
      : finding("path map", "failure", `${mapping}, which is not here; mount it, or write the map as theirs = ours.`);
  };
  return Promise.all(Object.entries(map).map(check));
}

async function checkRedis(url: string): Promise<DoctorFinding[]> {
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: 5000,
    commandTimeout: 5000,
  });
  const errors: unknown[] = [];
  redis.on("error", (error) => errors.push(error));
  const name = `Redis at ${new URL(url).host}`;
  try {
    await redis.connect();
    const policy = /maxmemory_policy:(\S+)/.exec(await redis.info("memory"))?.[1] ?? "noeviction";
    if (policy === "noeviction") return [finding("redis", "ok", `${name} answers.`)];
    return [finding("redis", "warning", `${name} may evict work (${policy}); set maxmemory-policy to noeviction.`)];
  } catch (error) {
    const why = messageOf(errors[0] ?? error) || "no connection";
    return [finding("redis", "failure", `${name} cannot be used (${why}); check that it runs, and redis_url.`)];
  } finally {
    redis.disconnect();
  }
}

export async function checkConnections(config: AgentConfig): Promise<DoctorFinding[]> {
  const { arrs, mediaServers, libraries, settings } = config;
  const checks = [...arrs, ...mediaServers].flatMap((instance) => [
    guarded("connection", async () => {
      const { ok, message } = await checkService(instance, libraries);
      return [finding("connection", ok ? "ok" : "failure", message)];
    }),
    checkPathMap(labelOf(instance), instance.pathMap),
  ]);
  checks.push(checkPathMap("any sender", settings.pathMap));
  const tautulli = tautulliIn(settings);
  if (tautulli) {
    const check = async (): Promise<DoctorFinding[]> => [
      finding("connection", "ok", (await checkTautulli(tautulli, mediaServers)).message),
    ];
    checks.push(guarded("connection", check));
  }
  if (settings.redisUrl) checks.push(checkRedis(settings.redisUrl));
  return (await Promise.all(checks)).flat();
}
