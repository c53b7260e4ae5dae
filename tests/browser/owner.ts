import { button } from "./visitor.ts";

export const PASSWORD = "correct horse battery";

/** Follows the agent's one-time link, which leaves the browser signed in. */
export async function signedIn(visit, agent, { host, ...options } = {}) {
  const { pathname, hash } = new URL(agent.ready.setupLink);
  const origin = host ? agent.url.replace("127.0.0.1", host) : agent.url;
  const page = await visit(origin + pathname + hash, options);
  await page.getByLabel("New password").fill(PASSWORD);
  await page.getByLabel("Repeat it").fill(PASSWORD);
  await button(page, "Set the password").click();
  await button(page, "Add a server").waitFor();
  return page;
}

export const open = (page, screen) => page.evaluate((hash) => location.assign(hash), `#/${screen}`);
