import { pageOf } from "../../../shared/api/route.ts";
import type { TOKEN_ROUTES } from "../../../shared/api/tokens.ts";
import type { Agent } from "../agent.ts";
import { addToken, listTokens, revokeToken } from "../auth/tokens.ts";
import type { Handlers } from "../http/handler.ts";
import { stackFor } from "./stack.ts";

export function tokenHandlers(agent: Agent): Handlers<typeof TOKEN_ROUTES> {
  return {
    tokens: ({ query }) => pageOf(listTokens(agent.context.db), query),
    addToken: (request) => addToken(stackFor(agent, request), request.body),
    revokeToken: (request) => revokeToken(stackFor(agent, request), request.params.name),
  };
}
