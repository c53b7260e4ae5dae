import { count, onByDefault, optional } from "./setting.ts";
import { parsedBy, text } from "./values.ts";

const redisAddress = parsedBy((value) => {
  const address = value.replace(/^valkey(s?):/i, "redis$1:");
  if (/^rediss?:\/\/./i.test(address) && URL.canParse(address)) return address;
  throw new Error("It is not a Redis address. Write it like redis://nas:6379 or rediss://:password@nas:6380/2.");
});

export const workerShape = {
  redisUrl: optional(redisAddress, "url", "the Redis or Valkey that workers take jobs from"),
  agentWorks: onByDefault("with --no-agent-works, only workers convert", "with this off, only workers convert"),
  workerTimeout: count("how long a worker may be silent before its jobs are taken over", "seconds", 30, 3, 3600),
  workerName: optional(text, "name", "what a worker calls itself (default: its host and process)"),
};
