import { defineConfig } from "vitest/config";

export default defineConfig({
  publicDir: false,
  // Libraries are bundled because loading zod file by file takes longer than a whole `plan`.
  ssr: { noExternal: true, external: ["@ffmpeg/core", "onnxruntime-web", "libsql"] },
  build: {
    ssr: true,
    target: "node20",
    minify: true,
    sourcemap: true,
    outDir: "dist/agent",
    rolldownOptions: {
      input: {
        playfit: "agent/main.ts",
        "direct-play-nice": "agent/compat/direct-play-nice/main.ts",
        "wasm-worker": "agent/ffmpeg/wasm-worker.ts",
        "ocr-worker": "agent/ocr/worker.ts",
      },
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
  test: {
    include: ["tests/**/*.test.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: "100%",
  },
});
