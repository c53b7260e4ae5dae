import type * as z from "zod";
import type { AgentClient } from "../../../shared/api/client.ts";
import type { Scope } from "../../../shared/api/tokens.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import type { ArrKind } from "../../../shared/plan/settings/services.ts";
import type { StackContext } from "../../stack/context.ts";

export type AgentCalls = Pick<
  AgentClient,
  | "jobs"
  | "job"
  | "addJob"
  | "retryJob"
  | "cancelJob"
  | "undoJob"
  | "queue"
  | "library"
  | "files"
  | "scan"
  | "playbackReport"
  | "versions"
>;

export type Session = {
  stack: StackContext;
  /** The running agent: this process, or another that is asked over HTTP. */
  agent: AgentCalls;
  /** The agent's own ffmpeg, where this is its process. */
  tools?: Tools;
  /** The client started this process, and may name any file that the process can read. */
  isLocal: boolean;
};

/** A call that would make sense next. */
export type Hint = { tool: string; arguments: Record<string, unknown>; why: string };

/** `total` marks `data` as one page of a list, or as a report that holds one. */
export type Reply = { data: unknown; total?: number; hints: Hint[] };

export type Tool<Input extends z.ZodObject = z.ZodObject> = {
  name: string;
  description: string;
  input: Input;
  /** The default is `read`. */
  scope?: Scope;
  /** For a tool that previews until it is given `apply`. */
  scopeToApply?: Scope;
  /** It touches only the Arrs in the stack that it is handed. */
  staysInInstances?: boolean;
  app?: ArrKind;
  run(session: Session, input: z.output<Input>): Promise<Reply>;
};

/** Ties the type of `run` to `input`. */
export const tool = <Input extends z.ZodObject>(definition: Tool<Input>): Tool => definition as Tool;

export const hint = (name: string, why: string, input: Hint["arguments"] = {}): Hint => ({
  tool: name,
  arguments: input,
  why,
});
