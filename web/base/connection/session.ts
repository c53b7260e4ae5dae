import { createSignal } from "solid-js";
import type { SessionJson } from "../../../shared/api/session.ts";
import { clientAt } from "./client.ts";

/** An agent marks the page that it serves. A static host does not. */
export const HAS_AGENT = document.querySelector('meta[name="playfit-agent"]') !== null;

/** With the URL base, and without a last slash. */
export const AGENT_ADDRESS = new URL(".", document.baseURI).href.slice(0, -1);

/** Absent until the agent has answered. */
export const [session, setSession] = createSignal<SessionJson>();

export const isSignedIn = (): boolean => session()?.signedIn === true;

export const api = clientAt(AGENT_ADDRESS, () => void (isSignedIn() && askForSession().catch(() => {})));

export async function askForSession(): Promise<void> {
  setSession(await api.session());
}
