import { chromium } from "playwright-core";
import { findChromium } from "../launch/programs.mjs";

/** A name that leads to this machine, and that a browser does not take for a secure one. */
export const LAN_NAME = "nas.lan";

const QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

export const SOFTWARE_GPU = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-features=Vulkan"];

const options = (more = []) => ({
  executablePath: findChromium(),
  args: [...QUIET, "--no-proxy-server", `--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1`, ...more],
});

/** Each context of this browser is a private window, whose storage is in memory. */
export const launch = (more) => chromium.launch(options(more));

/** An ordinary window, whose storage is on disk in the folder `profile`. */
export const launchWithProfile = (profile, more) =>
  chromium.launchPersistentContext(profile, { ...options(), ...more });
