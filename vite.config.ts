import type { Rolldown } from "vite";
import { defineConfig, type ViteUserConfig } from "vitest/config";
import { notices } from "./agent/launch/notices.ts";
import manifest from "./package.json" with { type: "json" };
import { CONTENT_POLICY } from "./shared/api/content-policy.ts";

/**
 * Dependencies load from node_modules, where `npm audit` sees them and an update fixes them. Development dependencies
 * are bundled. So is what every command needs for its settings: zod alone, file by file, would add a third to a `plan`.
 */
const external = (id: string, importer = ""): boolean =>
  Object.keys(manifest.dependencies).some((name) => name !== "zod" && `${id}/`.startsWith(`${name}/`)) &&
  !importer.replaceAll("\\", "/").includes("shared/plan/settings/");

const forNode = (name: string, input: Record<string, string>, output: Rolldown.OutputOptions = {}): ViteUserConfig => ({
  publicDir: false,
  ssr: { noExternal: true },
  plugins: [notices(`licenses-${name}.txt`).write],
  build: {
    ssr: true,
    target: "node20",
    minify: true,
    sourcemap: true,
    outDir: "dist/agent",
    emptyOutDir: false,
    rolldownOptions: { input, external, output: { chunkFileNames: "[name]-[hash].js", ...output } },
  },
});

/** All that the commands need to start is one file: as fifty small ones it takes Node much longer. */
const commands = forNode(
  "commands",
  { playfit: "agent/main.ts", "direct-play-nice": "agent/cli/compat/direct-play-nice/main.ts" },
  { codeSplitting: { groups: [{ name: "start", tags: ["$initial"], test: (id) => !id.endsWith("/main.ts") }] } },
);

/** Built apart from the commands, so that none of these loads them. */
const threadsAndExports = forNode("threads", {
  "wasm-worker": "agent/engine/ffmpeg/wasm-worker.ts",
  "ocr-worker": "agent/engine/ocr/worker.ts",
  ...Object.fromEntries(["planner", "arr", "webhooks", "testing"].map((name) => [name, `exports/${name}.ts`])),
});

const OPENED_FILES = {
  "video/x-matroska": [".mkv", ".mks"],
  "video/mp4": [".mp4", ".m4v"],
  "video/quicktime": [".mov"],
  "video/webm": [".webm"],
  "video/x-msvideo": [".avi"],
  "video/mp2t": [".m2ts"],
  "video/mpeg": [".mpg", ".vob"],
  "application/x-subtitles": [".sup", ".idx", ".sub"],
};

async function page(): Promise<ViteUserConfig> {
  const [{ default: solid }, { VitePWA }] = await Promise.all([import("vite-plugin-solid"), import("vite-plugin-pwa")]);
  // Some imports are dynamic for the sake of the command line's start-up.
  const checks = { ineffectiveDynamicImport: false, bundlerTimings: false };
  const policy = { tag: "meta", attrs: { "http-equiv": "Content-Security-Policy", content: CONTENT_POLICY } };
  const workbox = ["core", "precaching", "routing", "strategies"].map((part) => `workbox-${part}`);
  const licenses = notices("licenses.txt", ["vite", "vite-plugin-pwa", ...workbox]);
  return {
    root: "web",
    publicDir: "../public/page",
    // Any host can then serve it, from any folder.
    base: "./",
    // Only a module worker can load each engine on demand. Tesseract asks for these two only when it runs in Node.
    worker: {
      format: "es",
      plugins: () => [licenses.collect],
      rolldownOptions: { external: ["fs", "crypto"], checks },
    },
    build: {
      outDir: "../dist/web",
      emptyOutDir: true,
      assetsInlineLimit: 0,
      reportCompressedSize: false,
      rolldownOptions: { checks },
    },
    plugins: [
      solid(),
      licenses.write,
      { name: "content-policy", transformIndexHtml: () => [policy] },
      VitePWA({
        registerType: "prompt",
        injectRegister: false,
        // The engines are left out: they are over 100 MB, and the page stores each when it is first needed.
        workbox: {
          globPatterns: ["**/*.{html,js,css,svg}", "licenses.txt"],
          navigateFallback: null,
          clientsClaim: true,
        },
        // Behind a proxy that signs people in, the manifest needs the cookie too.
        useCredentials: true,
        manifest: {
          name: "playfit",
          short_name: "playfit",
          description: "See why a video will not play on your devices, and fix it with the least change.",
          theme_color: "#0b7268",
          background_color: "#f5f7f7",
          icons: [192, 512].map((size) => ({ src: `icon-${size}.png`, sizes: `${size}x${size}`, type: "image/png" })),
          file_handlers: [{ action: "./", accept: OPENED_FILES }],
          launch_handler: { client_mode: "focus-existing" },
        },
      }),
    ],
  };
}

/** A manual run takes too long for CI, or writes into the repository. */
const tests = (kind: "test" | "manual"): ViteUserConfig => ({
  publicDir: false,
  test: {
    include: [`tests/**/*.${kind}.ts`],
    setupFiles: ["tests/support/setup.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000 } },
    maxWorkers: "100%",
  },
});

export default defineConfig(({ mode }) => {
  if (mode === "test" || mode === "manual") return tests(mode);
  if (mode === "page") return page();
  return mode === "threads" ? threadsAndExports : commands;
});
