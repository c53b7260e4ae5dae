import type * as z from "zod";
import type { ParamsOf, ReplyOf, Route } from "../../../shared/api/route.ts";
import type { Credential } from "../auth/access.ts";
import type { Caller } from "../auth/caller.ts";

type BodyOf<Of extends Route> = Of extends { parsesBody: true } ? Buffer : z.output<Of["body"]>;

/** A request that has been let in and checked against its route. */
export type Request<Of extends Route = Route> = {
  params: ParamsOf<Of>;
  query: z.output<Of["query"]>;
  body: BodyOf<Of>;
  caller: Caller;
  credential: Credential;
  setStatus(status: number): void;
  setHeader(name: string, value: string): void;
};

export type Handler<Of extends Route> = (request: Request<Of>) => ReplyOf<Of> | Promise<ReplyOf<Of>>;
export type Handlers<Routes extends Record<string, Route>> = { [Name in keyof Routes]: Handler<Routes[Name]> };
