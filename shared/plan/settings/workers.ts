import { onByDefault, setting } from "./setting.ts";
import { numberFrom, parsedBy, text } from "./values.ts";

const redisAddress = parsedBy((value) => {
  const address = value.replace(/^valkey(s?):/i, "redis$1:");
  if (/^rediss?:\/\/./i.test(address) && URL.canParse(address)) return address;
  throw new Error("It is not a Redis address. Write it like redis://nas:6379 or rediss://:password@nas:6380/2.");
});

export const workerShape = {
  redisUrl: setting(redisAddress.optional(), { help: "the Redis or Valkey that workers take jobs from", value: "url" }),
  agentWorks: onByDefault("with --no-agent-works, only workers convert", "with this off, only workers convert"),
  workerTimeout: setting(numberFrom(3, 3600).default(30), {
    help: "how long a worker may be silent before its jobs are taken over (default: 30)",
    value: "seconds",
  }),
  workerName: setting(text.optional(), {
    help: "what a worker calls itself (default: its host and process)",
    value: "name",
  }),
};
