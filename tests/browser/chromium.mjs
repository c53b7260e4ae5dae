import { chromium } from "playwright-core";
import { findChromium } from "../launch/programs.mjs";

/** A name that leads to this machine, and that a browser does not take for a secure one. */
export const LAN_NAME = "nas.lan";

const QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

export const SOFTWARE_GPU = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-features=Vulkan"];

export const launch = (more = []) =>
  chromium.launch({
    executablePath: findChromium(),
    args: [...QUIET, "--no-proxy-server", `--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1`, ...more],
  });
