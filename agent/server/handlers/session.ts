import { serialize } from "hono/utils/cookie";
import type { SESSION_ROUTES, SessionJson } from "../../../shared/api/session.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { type Message, msg, step } from "../../../shared/base/text/message.ts";
import type { Log } from "../../base/log/logger.ts";
import { type Credential, sessionCookieOf, sessionTokenOf } from "../auth/access.ts";
import { type Accounts, SESSION_SECONDS } from "../auth/accounts.ts";
import { SignInLimit } from "../auth/sign-in-limit.ts";
import type { Handlers, Request } from "../http/handler.ts";

type Reply = Pick<Request, "caller" | "setHeader">;

const NEW_LINK = step("reset-password");

export function sessionHandlers(accounts: Accounts, log: Log): Handlers<typeof SESSION_ROUTES> {
  const limit = new SignInLimit();
  const state = (by: Credential): SessionJson => ({ signedIn: by !== null, by, hasPassword: accounts.hasPassword() });
  const setCookie = ({ caller, setHeader }: Reply, token: string, maxAge: number): void => {
    const options = { maxAge, httpOnly: true, sameSite: "Lax" as const, secure: caller.isSecure, path: "/" };
    setHeader("set-cookie", serialize(sessionCookieOf(caller), token, options));
  };
  const prove = async ({ caller }: Reply, refusal: Message, isRight: () => Promise<boolean>): Promise<void> => {
    if (await limit.attempt(caller.bucket, isRight)) return;
    log.warn(`A sign-in from ${caller.address ?? "behind a proxy"} failed`);
    throw new PlayfitError("unauthorized", refusal);
  };
  const signIn = (reply: Reply): SessionJson => {
    setCookie(reply, accounts.startSession(), SESSION_SECONDS);
    return state("session");
  };

  return {
    session: ({ credential }) => state(credential),
    async signIn(request) {
      await prove(request, msg`That is not the password; ${NEW_LINK}.`, () =>
        accounts.isPassword(request.body.password),
      );
      return signIn(request);
    },
    signOut(request) {
      accounts.endSession(sessionTokenOf(request.caller) ?? "");
      setCookie(request, "", 0);
      return state(null);
    },
    async setPassword(request) {
      const { password, token, current = "" } = request.body;
      if (token)
        await prove(request, msg`The link is used up or too old; ${NEW_LINK}.`, async () =>
          accounts.spendSetupToken(token),
        );
      else
        await prove(request, msg`That is not the current password; ${NEW_LINK}.`, () => accounts.isPassword(current));
      await accounts.setPassword(password);
      log.info("The password was set");
      return signIn(request);
    },
  };
}
