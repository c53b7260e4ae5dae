import { type Command, Option } from "commander";
import { SCOPES } from "../../shared/api/tokens.ts";
import { repeated, runs, withConfigOptions } from "./options.ts";

const commands = (): Promise<typeof import("./mcp-command.ts")> => import("./mcp-command.ts");

const withGrant = (command: Command, scope: string): Command =>
  withConfigOptions(command)
    .addOption(new Option("--scope <scope>", "what the client may do").choices(SCOPES).default(scope))
    .option("--instance <name>", "reach only this Arr (repeatable)", repeated);

export function addMcpCommands(program: Command): void {
  withGrant(program.command("mcp").description("serve MCP tools on stdin and stdout"), "delete").action(
    runs(async () => (await commands()).mcpCommand),
  );
  const token = program.command("token").description("make, list and revoke tokens for MCP over HTTP");
  withGrant(token.command("add <name>").description("make a token, and print it this once"), "read")
    .option("--days <days>", "let it expire after this many days")
    .action(runs(async () => (await commands()).addTokenCommand));
  withConfigOptions(token.command("list").description("list the tokens")).action(
    runs(async () => (await commands()).listTokensCommand),
  );
  withConfigOptions(token.command("revoke <name>").description("end a token at once")).action(
    runs(async () => (await commands()).revokeTokenCommand),
  );
}
