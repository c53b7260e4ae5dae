import { parentPort, workerData } from "node:worker_threads";
import { expose } from "comlink";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import { createOcrWorker } from "../../shared/ocr/worker.ts";
import { loadEngine } from "./engines.ts";

if (parentPort) {
  expose(
    createOcrWorker((spec) => loadEngine(spec, workerData)),
    nodeEndpoint(parentPort),
  );
}
