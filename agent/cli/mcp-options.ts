import { type Command, Option } from "commander";
import { SCOPES } from "../../shared/api/tokens.ts";
import { withConfigOptions } from "./options.ts";

const commands = (): Promise<typeof import("./mcp-command.ts")> => import("./mcp-command.ts");

const withGrant = (command: Command, scope: string): Command =>
  withConfigOptions(command)
    .addOption(new Option("--scope <scope>", "what the client may do").choices(SCOPES).default(scope))
    .option("--instance <name>", "reach only this Arr (repeatable)", (next, earlier: string[] = []) => [
      ...earlier,
      next,
    ]);

export function addMcpCommands(program: Command, finish: (code: number) => void): void {
  withGrant(program.command("mcp").description("serve MCP tools on stdin and stdout"), "delete").action(
    async (_, self) => finish(await (await commands()).mcpCommand(self.optsWithGlobals())),
  );
  const token = program.command("token").description("make, list and revoke tokens for MCP over HTTP");
  withGrant(token.command("add <name>").description("make a token, and print it this once"), "read")
    .option("--days <days>", "let it expire after this many days")
    .action(async (name, _, self) => finish(await (await commands()).addTokenCommand(name, self.optsWithGlobals())));
  withConfigOptions(token.command("list").description("list the tokens")).action(async (_, self) =>
    finish(await (await commands()).listTokensCommand(self.optsWithGlobals())),
  );
  withConfigOptions(token.command("revoke <name>").description("end a token at once")).action(async (name, _, self) =>
    finish(await (await commands()).revokeTokenCommand(name, self.optsWithGlobals())),
  );
}
