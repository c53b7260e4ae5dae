import { Queue, Worker } from "bullmq";
import { parse, stringify } from "devalue";
import { Redis } from "ioredis";
import { messageOf } from "../../../shared/base/errors.ts";
import type { Log } from "../../base/log/logger.ts";

const PREFIX = "playfit";
const RETRY_MS = 1000;
const ANSWER_MS = 5000;

/** A connection to Redis that outlives its restarts, with BullMQ's queues on it. */
export class RedisLink {
  readonly redis: Redis;
  private readonly queues = new Map<string, Queue<string>>();
  private readonly consumers: Worker<string>[] = [];
  private isDown = false;

  constructor(
    url: string,
    private readonly log: Log,
  ) {
    this.redis = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => RETRY_MS, keepAlive: 10_000 });
    this.redis.setMaxListeners(0);
    this.redis.on("error", (error) => {
      const problem = `Redis at ${new URL(url).host} cannot be used (${messageOf(error) || "no connection"})`;
      if (!this.isDown) log.warn(`${problem}; playfit keeps trying; check that it runs, and redis_url`);
      this.isDown = true;
    });
    this.redis.on("ready", () => {
      log.info(`Connected to Redis at ${new URL(url).host}`);
      this.isDown = false;
    });
  }

  /** A command would otherwise wait for as long as Redis is away. */
  async ask<Answer>(question: (redis: Redis) => Promise<Answer>): Promise<Answer> {
    if (this.redis.status !== "ready") throw new Error("Redis is not connected");
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error("Redis does not answer")), ANSWER_MS);
    });
    return Promise.race([question(this.redis), silence]).finally(() => clearTimeout(timer));
  }

  async now(): Promise<number> {
    const [seconds, microseconds] = await this.ask((redis) => redis.time());
    return Number(seconds) * 1000 + Math.floor(Number(microseconds) / 1000);
  }

  private queue(name: string): Queue<string> {
    const options = { connection: this.redis, prefix: PREFIX, streams: { events: { maxLen: 100 } } };
    const queue = this.queues.get(name) ?? new Queue<string>(name, options).on("error", (error) => this.note(error));
    this.queues.set(name, queue);
    return queue;
  }

  /** A plan holds maps and shared objects, which JSON would lose. */
  async send(name: string, message: { id: string }): Promise<void> {
    const options = { jobId: message.id, removeOnComplete: true, removeOnFail: true };
    const text = stringify(message);
    await this.ask(() => this.queue(name).add(name, text, options));
  }

  /** Each message counts as delivered at once. Whether its work goes on is told by the registry, not by a lock. */
  receive<Message>(name: string, take: (message: Message) => void): void {
    const options = { connection: this.redis, prefix: PREFIX, runRetryDelay: RETRY_MS };
    const consumer = new Worker<string>(name, async ({ data }) => take(parse(data)), options);
    consumer.on("error", (error) => this.note(error)).on("failed", (_, error) => this.log.warn(messageOf(error)));
    this.consumers.push(consumer);
  }

  async forget(name: string): Promise<void> {
    const queue = this.queue(name);
    this.queues.delete(name);
    await this.ask(() => queue.obliterate({ force: true })).finally(() => queue.close());
  }

  async stopReceiving(): Promise<void> {
    const closing = Promise.allSettled(this.consumers.splice(0).map((consumer) => consumer.close(true)));
    await this.ask(() => closing).catch(() => {});
  }

  async close(): Promise<void> {
    await this.stopReceiving();
    this.redis.disconnect();
  }

  private note(error: unknown): void {
    this.log.debug(`BullMQ: ${messageOf(error)}`);
  }
}
