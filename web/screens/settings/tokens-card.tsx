import { createSignal, type JSX, Show } from "solid-js";
import { LARGEST_PAGE } from "../../../shared/api/route.ts";
import type { Scope, Token } from "../../../shared/api/tokens.ts";
import { ARR_KINDS } from "../../../shared/plan/settings/services.ts";
import { action, announce } from "../../base/action.ts";
import { api } from "../../base/connection/session.ts";
import { createQuery } from "../../base/query.tsx";
import { Button } from "../../kit/button.tsx";
import { Code } from "../../kit/code.tsx";
import { Form, type Option, Select, TextField } from "../../kit/fields.tsx";
import { Card } from "../../kit/layout.tsx";
import { Failure } from "../../kit/notice.tsx";
import { type Column, Table } from "../../kit/table.tsx";

const SCOPE_OPTIONS: Option<Scope>[] = [
  { value: "read", label: "Read and preview" },
  { value: "write", label: "Also add, search and convert" },
  { value: "delete", label: "Also delete" },
];

export function TokensCard(): JSX.Element {
  const [name, setName] = createSignal("");
  const [scope, setScope] = createSignal<Scope>("read");
  const [instance, setInstance] = createSignal("");
  const tokens = createQuery(() => api.tokens({ query: { limit: LARGEST_PAGE } }), "name");
  const services = createQuery(() => api.services({ query: { limit: LARGEST_PAGE } }), "name");
  const reaches = (): Option[] => [
    { value: "", label: "Everything" },
    ...(services.value()?.items ?? [])
      .filter(({ kind }) => ARR_KINDS.some((arr) => arr === kind))
      .map((arr) => ({ value: arr.name, label: `Only ${arr.name}` })),
  ];
  const make = action(async () => {
    const instances = instance() ? [instance()] : undefined;
    const { secret } = await api.addToken({ body: { name: name().trim(), scope: scope(), instances } });
    setName("");
    tokens.refresh();
    return secret;
  });
  const revoke = (token: Token): Promise<void> =>
    announce(api.revokeToken({ params: { name: token.name } }).then(tokens.refresh), "The token is revoked.");
  const columns: Column<Token>[] = [
    { title: "Name", names: true, cell: (token) => token.name },
    { title: "Scope", cell: (token) => token.scope },
    { title: "Reaches", cell: (token) => token.instances?.join(", ") ?? "Everything" },
    {
      title: "Revoke",
      fit: "tight",
      cell: (token) => (
        <Button small look="danger" label={`Revoke ${token.name}`} onClick={() => revoke(token)}>
          Revoke
        </Button>
      ),
    },
  ];
  return (
    <Card title="MCP tokens" about={`An assistant connects to ${new URL("mcp", document.baseURI)} with one of these.`}>
      <Failure message={tokens.error()} />
      <Table label="MCP tokens" columns={columns} rows={tokens.value()?.items ?? []} />
      <Form onSubmit={make.run}>
        <div class="columns">
          <TextField label="Token name" value={name()} onInput={setName} />
          <Select label="It may" value={scope()} options={SCOPE_OPTIONS} onChange={setScope} />
          <Select label="It reaches" value={instance()} options={reaches()} onChange={setInstance} />
        </div>
        <Failure message={make.error()} />
        <div class="row">
          <Button submit busy={make.isBusy()}>
            Make a token
          </Button>
        </div>
      </Form>
      <Show when={make.result()}>
        {(secret) => (
          <>
            <p>Copy it now; it is not shown again.</p>
            <Code label="the token" text={secret()} />
          </>
        )}
      </Show>
    </Card>
  );
}
