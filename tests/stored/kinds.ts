import { fileURLToPath } from "node:url";
import * as agent from "./agent.ts";
import * as browser from "./browser.ts";
import * as edits from "./edits.ts";
import * as learning from "./learning.ts";
import * as mux from "./mux.ts";
import * as recording from "./recording.ts";
import * as reviews from "./reviews.ts";
import * as sync from "./sync.ts";
import * as versions from "./versions.ts";
import * as webhooks from "./webhooks.ts";

export const RELEASES = fileURLToPath(new URL("./releases", import.meta.url));

/** Each has `write`, which fills a folder by running a release, and `open`, which puts that to use in today's build. */
export const KINDS = { agent, browser, edits, learning, mux, recording, reviews, sync, versions, webhooks };
