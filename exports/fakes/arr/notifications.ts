import { type RouteRequest, type Routes, reply } from "../server.ts";
import { byId, invalid, isTrue, readRoutes, remove } from "./api.ts";
import { testEvent } from "./events.ts";
import type { Connection, ConnectionRow, Delivery, Fields, SonarrApi, TitleRow } from "./rows.ts";
import type { ArrState } from "./state.ts";

const MASK = "********";

type SentConnection = Fields & Pick<SonarrApi["NotificationResource"], "fields" | "tags">;
type WebhookSettings = {
  url: string;
  method?: number;
  username?: string;
  password?: string;
  headers?: { key: string; value: string }[];
};
export type NewConnection = Fields & WebhookSettings & { name?: string };

const settingsOf = ({ fields }: SentConnection): Fields & WebhookSettings =>
  Object.fromEntries((fields ?? []).map(({ name, value }) => [name, value]));

export const hasImportComplete = (arr: ArrState): boolean => arr.isSonarr && arr.atLeast("4.0.6.1847");

function templateOf(arr: ArrState, implementation: string): Connection {
  const { Title, File, headersSince } = arr.words;
  const switches = ["Grab", "Download", "Upgrade", "Rename", `${Title}Delete`, `${File}Delete`, "HealthIssue"];
  switches.push(`${File}DeleteForUpgrade`, ...(hasImportComplete(arr) ? ["ImportComplete"] : []));
  const webhookFields: SonarrApi["Field"][] = [
    { name: "url", type: "url" },
    { name: "method", type: "select", value: 1 },
    { name: "username", type: "textbox", privacy: "userName" },
    { name: "password", type: "password", privacy: "password" },
    ...(arr.atLeast(headersSince) ? [{ name: "headers", type: "keyValueList", value: [] }] : []),
  ];
  const fields = implementation === "Webhook" ? webhookFields : [{ name: "path", type: "filePath" }];
  return {
    ...Object.fromEntries(switches.map((name) => [`on${name}`, false])),
    ...Object.fromEntries(switches.map((name) => [`supportsOn${name}`, true])),
    name: "",
    implementation,
    implementationName: implementation,
    configContract: `${implementation}Settings`,
    fields: fields.map((field, order) => ({ order, label: field.name, privacy: "normal", ...field })),
    tags: [],
  };
}

/** Sends once, and tells whether the app would count that as a success. */
async function deliver(arr: ArrState, connection: Connection, body: object): Promise<boolean> {
  const { url, method, username, password, headers } = settingsOf(connection);
  const sent = Object.fromEntries((headers ?? []).map(({ key, value }) => [key, value]));
  if (username || password) {
    sent.authorization = `Basic ${Buffer.from(`${username ?? ""}:${password ?? ""}`, "latin1").toString("base64")}`;
  }
  const delivery: Delivery = { url, body, status: undefined };
  arr.deliveries.push(delivery);
  // Any other host counts as unreachable, so that a test never sends anything off this machine.
  if (!["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname)) return false;
  try {
    const response = await fetch(url, {
      method: method === 2 ? "PUT" : "POST",
      headers: { "content-type": "application/json", "user-agent": `${arr.words.name}/${arr.version}`, ...sent },
      body: JSON.stringify(body),
      redirect: "manual",
      signal: arr.closing.signal,
    });
    await response.arrayBuffer();
    delivery.status = response.status;
    return response.status < 400;
  } catch {
    return false;
  }
}

/** Tells each connection that has all of `switches` on, and no tag or one of the title's. */
export async function notify(arr: ArrState, title: TitleRow, switches: string[], body: object): Promise<void> {
  for (const connection of [...arr.connections]) {
    const tagged = connection.tags.length === 0 || connection.tags.some((tag) => title.tags.includes(tag));
    if (tagged && switches.every((name) => connection[name])) await deliver(arr, connection, body);
  }
}

/** Keeps only what this version knows, and takes a masked secret from the stored connection. */
function connectionFrom(arr: ArrState, body: SentConnection, stored?: Connection): Connection {
  const template = templateOf(arr, "Webhook");
  const sent = settingsOf(body);
  const kept = settingsOf(stored ?? {});
  const fields = template.fields.map((field) => {
    const name = String(field.name);
    const value = sent[name] === MASK && stored ? kept[name] : sent[name];
    return { ...field, value: value ?? field.value };
  });
  const known = Object.entries(template).map(([name, value]) => [name, body[name] ?? value]);
  return { ...Object.fromEntries(known), fields };
}

/** A connection made by the user rather than through the API: no Test is sent, and every event is on. */
export function addConnection(arr: ArrState, given: NewConnection): ConnectionRow {
  const { url, method, username, password, headers, name = "Webhook", ...switches } = given;
  const fields = Object.entries({ url, method, username, password, headers }).map(([name, value]) => ({ name, value }));
  const on = { onDownload: true, onUpgrade: true, onRename: true, [`on${arr.words.File}Delete`]: true };
  const connection = { ...connectionFrom(arr, { name, fields, ...on, ...switches }), id: arr.nextId("connection") };
  arr.connections.push(connection);
  return connection;
}

export function notificationRoutes(arr: ArrState): Routes {
  const masked = (field: SonarrApi["Field"]) =>
    field.privacy === "password" && field.value && !arr.isV3 ? MASK : field.value;
  const show = (row: Connection) => ({
    ...row,
    fields: row.fields.map((field) => ({ ...field, value: masked(field) })),
  });

  async function accept(body: SentConnection, stored?: ConnectionRow, sendsTest = true): Promise<Connection> {
    if (!body.name) throw invalid("Name", "'Name' must not be empty.");
    if (arr.connections.some((other) => other !== stored && other.name === body.name)) {
      throw invalid("Name", "Should be unique");
    }
    if (body.implementation !== "Webhook") throw invalid("Implementation", "Only Webhook can be saved here");
    if (body.configContract !== "WebhookSettings") throw invalid("ConfigContract", "Must be WebhookSettings");
    const connection = connectionFrom(arr, body, stored);
    const { url } = settingsOf(connection);
    if (!/^https?:/.test(url) || !URL.canParse(url)) throw invalid("Url", "Invalid Url");
    if (sendsTest && !(await deliver(arr, connection, testEvent(arr)))) {
      throw invalid("Url", "Unable to send test message");
    }
    return connection;
  }

  return {
    ...readRoutes("notification", arr.connections, show),
    "GET /notification/schema": () => ["CustomScript", "Webhook"].map((name) => templateOf(arr, name)),
    "POST /notification": async ({ body }: RouteRequest<SentConnection>) => {
      const connection = { ...(await accept(body)), id: arr.nextId("connection") };
      arr.connections.push(connection);
      return reply(201, show(connection));
    },
    "POST /notification/test": async ({ body }: RouteRequest<SentConnection>) => {
      const stored = arr.connections.find(({ id }) => id === body.id);
      await accept(body, stored);
      return {};
    },
    "PUT /notification/:id": async ({ id, body, query }: RouteRequest<SentConnection>) => {
      const stored = byId(arr.connections, id);
      return reply(202, show(Object.assign(stored, await accept(body, stored, !isTrue(query.forceSave)))));
    },
    "DELETE /notification/:id": ({ id }) => remove(arr.connections, byId(arr.connections, id)),
  };
}
