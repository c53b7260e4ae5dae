import type { IncomingHttpHeaders } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import type { Message } from "../../../shared/base/text/message.ts";
import { exchange } from "./exchange.ts";

export type RequestLimits = { timeoutSeconds: number; retries: number; signal?: AbortSignal };

/** For work that nothing waits on. */
export const BACKGROUND: RequestLimits = { timeoutSeconds: 60, retries: 2 };
/** For a question that a job or a person waits on. */
export const INTERACTIVE: RequestLimits = { timeoutSeconds: 5, retries: 0 };

/** `name` is what messages call it. */
export type Service = { name: string; url: string; headers: Record<string, string> };

export class ServiceError extends PlayfitError {
  /** Absent where no answer came. */
  readonly status?: number;

  constructor(message: string | Message, status?: number, options?: ErrorOptions) {
    const passing = status === undefined || [408, 429, 502, 503, 504].includes(status);
    super(passing ? "service-unreachable" : "service-refused", message, options);
    this.status = status;
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof ServiceError && statuses.includes(error.status ?? 0);

/** Whether asking again may help. */
export const isPassing = (error: unknown): boolean =>
  error instanceof ServiceError && (error.status === 500 || error.code === "service-unreachable");

export function orMissing<Result>(request: Promise<Result>): Promise<Result | undefined> {
  return request.catch((error: unknown) => {
    if (hasStatus(error, 404)) return undefined;
    throw error;
  });
}

export type Call = {
  method?: string;
  path: string;
  body?: string;
  /** The default is JSON. */
  bodyType?: string;
  /** No more of the reply is read. */
  mostBytes?: number;
  /** Is shown the headers of a successful reply. */
  onHeaders?(headers: IncomingHttpHeaders): void;
};

/** Gives the reply's text, or throws a `ServiceError`. A POST is sent once, since it may have taken effect. */
export async function callService(service: Service, call: Call, limits: RequestLimits): Promise<string> {
  for (let tries = 0; ; tries++) {
    try {
      return await callOnce(service, call, limits);
    } catch (error) {
      limits.signal?.throwIfAborted();
      if (!isPassing(error) || call.method === "POST" || tries >= limits.retries) throw error;
      await sleep(200 * 3 ** tries, undefined, { signal: limits.signal });
    }
  }
}

export async function fetchJson<Reply>(service: Service, call: Call, limits: RequestLimits): Promise<Reply> {
  const text = await callService(service, call, limits);
  try {
    return JSON.parse(text || "{}");
  } catch (cause) {
    const message = `${service.name} answered with a web page, not data; check its address and its URL base.`;
    throw new ServiceError(message, 200, { cause });
  }
}

async function callOnce(service: Service, call: Call, limits: RequestLimits): Promise<string> {
  const { method = "GET", path, body, bodyType = "application/json", mostBytes } = call;
  const url = new URL(service.url + path);
  const headers = {
    accept: "application/json",
    ...service.headers,
    ...(body !== undefined && { "content-type": bodyType }),
  };
  const stop = new AbortController();
  const abort = (): void => stop.abort(new Error(`no answer in ${limits.timeoutSeconds} s`));
  const timer = setTimeout(abort, limits.timeoutSeconds * 1000);
  limits.signal?.addEventListener("abort", abort);
  try {
    limits.signal?.throwIfAborted();
    const { status, text, ...reply } = await exchange(url, { method, headers, body, mostBytes, signal: stop.signal });
    if (status >= 300) throw new ServiceError(`${service.name} ${refusal(status, text)}.`, status);
    call.onHeaders?.(reply.headers);
    return text;
  } catch (error) {
    if (error instanceof ServiceError) throw error;
    const cause: unknown = stop.signal.aborted ? stop.signal.reason : error;
    const why = messageOf(cause) || "no connection";
    const message = `${service.name} cannot be reached at ${url.origin} (${why}); check that it runs, and its address.`;
    throw new ServiceError(message, undefined, { cause });
  } finally {
    clearTimeout(timer);
    limits.signal?.removeEventListener("abort", abort);
  }
}

function refusal(status: number, text: string): string {
  if (status === 401 || status === 403) return `refused the key (${status}); copy it again from its settings`;
  if (status < 400) return `redirects the request (${status}); check its address, http or https, and its URL base`;
  if (status === 404) return "has no such item or route (404); check its address and its URL base";
  const detail = /"(?:errorMessage|message)"\s*:\s*"((?:[^"\\]|\\.){1,200})/.exec(text)?.[1];
  return `answered ${status}${detail ? ` (${detail})` : ""}; its own log says more`;
}
