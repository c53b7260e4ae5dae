import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseSync } from "vite";
import { expect, test } from "vitest";
import { snakeCase } from "../../shared/base/text/case.ts";
import { CLI_WORDING, clause, configTable, inTerminal, msg, set, step } from "../../shared/base/text/message.ts";
import { FLAGGED_SETTINGS, settingsSchema } from "../../shared/plan/settings/schema.ts";
import { arrSchema } from "../../shared/plan/settings/services.ts";
import { versionShape } from "../../shared/plan/settings/versions.ts";
import { onPage } from "../../web/base/wording.ts";
import { ROOT } from "../support/cli.ts";

const SETTINGS = Object.keys(settingsSchema.shape);
const KEYS = SETTINGS.filter((key) => key !== "apiKey")
  .map(snakeCase)
  .filter((key) => key.includes("_"));

/** A flag, a table, a config key, a variable or a command. */
const TERMINAL_WORDS = new RegExp(
  [
    String.raw`(?<![\w(-])--[a-z]|\s-[a-z][.,]`,
    String.raw`(?<!\S)\[[a-z_]{3,}(\.\S+)?\]|config\.toml`,
    String.raw`\b(${KEYS.join("|")})\b`,
    String.raw`\b(PLAYFIT|SONARR|RADARR|PROWLARR)_[A-Z]|_(BASE_URL|API_KEY)\b`,
    '[Rr]un (the command|it) again|"playfit [a-z]',
  ].join("|"),
);

/** What these say is never sent to the page. */
const NOT_FOR_THE_PAGE = [
  // Commands, and what only they call.
  "agent/cli/",
  "agent/launch/",
  "agent/base/log/terminal.ts",
  "agent/engine/mux/settings-file.ts",
  "agent/engine/ocr/add-language.ts",
  "agent/engine/ocr/subtitle-file.ts",
  "agent/server/http/local-address.ts",
  "agent/server/running-agent.ts",
  "shared/convert/mux/flags.ts",
  // An agent that fails in these has no page.
  "agent/base/storage/",
  "agent/server/http/certificate.ts",
  "agent/server/http/listen.ts",
  // The note on a pause, which the page cannot ask for.
  "agent/stack/workflows/backfill.ts",
  // For MCP clients.
  "agent/server/mcp/",
  "agent/server/auth/oauth.ts",
  // The terminal's own wording.
  "shared/base/text/message.ts",
];

/** Calls and fields whose text goes to a terminal, the log, an alert or the API's document. */
const ELSEWHERE = /^(inTerminal|print|alert|describe|debug|info|warn|onByDefault|help|description)$/;

function* nodesOf(node, isLeftOut = (_) => false) {
  if (typeof node !== "object" || node === null || isLeftOut(node)) return;
  if (node.type) yield node;
  for (const child of Object.values(node)) yield* nodesOf(child, isLeftOut);
}

const nameOf = ({ callee, key }) => callee?.name ?? callee?.property?.name ?? key?.name ?? "";

function terminalWordsIn(file, code) {
  return [...nodesOf(parseSync(file, code).program, (node) => ELSEWHERE.test(nameOf(node)))]
    .map(({ type, value, quasis }) => quasis?.map((each) => each.value.raw).join("x") ?? (type !== "Property" && value))
    .filter((text) => typeof text === "string" && /\S \S/.test(text) && TERMINAL_WORDS.test(text));
}

const sources = ["shared", "agent", "web"]
  .flatMap((layer) => readdirSync(join(ROOT, layer), { recursive: true }).map((name) => `${layer}/${name}`))
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /\.tsx?$/.test(file) && !file.includes("/generated/"))
  .map((file) => ({ file, code: readFileSync(join(ROOT, file), "utf8") }));

test("no text that can reach the page names a flag, a table, a key or a command, except as a step", () => {
  const found = sources
    .filter(({ file }) => !NOT_FOR_THE_PAGE.some((start) => file.startsWith(start)))
    .flatMap(({ file, code }) => terminalWordsIn(file, code).map((text) => `${file}: ${text}`));
  expect(found).toEqual([]);
  expect(NOT_FOR_THE_PAGE.filter((start) => !sources.some(({ file }) => file.startsWith(start)))).toEqual([]);
});

test.each([
  'throw new PlayfitError("refused", "It exists; give --overwrite.")',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source code
  "const said = msg`It has no key; set one under [arr.${name}].`",
  'const warning = { message: "The disk is full; run the command again." }',
  'const note = "The trash is large; lower trash_days."',
  "const card = <p>Name it in config.toml.</p>",
])("that check finds %s", (code) => {
  expect(terminalWordsIn("new.tsx", code)).toHaveLength(1);
});

test("every step that changes a setting names one that exists", () => {
  const ofOtherThings = ["frameRate", ...Object.keys(versionShape), ...Object.keys(arrSchema.shape)];
  const named = sources
    .filter(({ code }) => code.includes('/text/message.ts"'))
    .flatMap(({ file, code }) => [...nodesOf(parseSync(file, code).program)])
    .filter(({ callee }) => /^(set|turnOn|flag|key|table)$/.test(callee?.name))
    .flatMap((call) => call.arguments[0].value ?? []);
  expect(named).toContain("allowQualityLoss");
  expect(named.filter((name) => ![...SETTINGS, ...ofOtherThings].includes(name))).toEqual([]);
});

test("the page's own words for each step and each setting name no flag, table or key", () => {
  const steps = Object.keys(CLI_WORDING).map((code) => msg`${{ code, setting: "trashDays", value: "7" }}`);
  const words = [...steps.map(onPage), ...FLAGGED_SETTINGS.map(({ help, hint }) => hint ?? help)];
  expect(words.filter((text) => TERMINAL_WORDS.test(text))).toEqual([]);
});

test.each([
  [
    msg`It needs work; ${set("container", "mp4")}.`,
    "It needs work; give --container mp4.",
    "It needs work; set “Container” to MP4.",
  ],
  [msg`Check ${configTable("alerts", "email")}.`, "Check [alerts.email].", "Check “email” in Settings, Alerts."],
  [
    msg`No model; ${set("ocrModel")}.`,
    "No model; give --ocr-model.",
    "No model; set “OCR model” on the agent's machine.",
  ],
  [
    msg`There is none${inTerminal('; "playfit probe" lists them')}.`,
    'There is none; "playfit probe" lists them.',
    "There is none.",
  ],
  [
    msg`Failed (${clause(msg`Full; ${step("retry")}.`)})`,
    "Failed (Full; run the command again)",
    "Failed (Full; try again)",
  ],
  [msg`"${"give --device.mkv"}" is gone.`, '"give --device.mkv" is gone.', '"give --device.mkv" is gone.'],
])("after a trip through JSON, each place words %j in its own way", (said, inShell, onScreen) => {
  const sent = JSON.parse(JSON.stringify(said));
  expect(sent.message).toBe(inShell);
  expect(onPage(sent)).toBe(onScreen);
});

test("a message with a step from a later version shows as it came", () => {
  expect(onPage({ message: "Do the new thing.", parts: ["Do ", { code: "new-thing" }, "."] })).toBe(
    "Do the new thing.",
  );
});
