import { pageOf } from "../../../shared/api/route.ts";
import type { TOKEN_ROUTES } from "../../../shared/api/tokens.ts";
import { addToken, listTokens, revokeToken } from "../auth/tokens.ts";
import type { Handlers } from "../http/handler.ts";
import type { StackFor } from "./stack.ts";

export function tokenHandlers(stackFor: StackFor): Handlers<typeof TOKEN_ROUTES> {
  return {
    tokens: (request) => pageOf(listTokens(stackFor(request).db), request.query),
    addToken: (request) => addToken(stackFor(request), request.body),
    revokeToken: (request) => revokeToken(stackFor(request), request.params.name),
  };
}
