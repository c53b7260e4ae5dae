import { parentPort, workerData } from "node:worker_threads";
import { expose } from "comlink";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import { engineLoader } from "../../../shared/media/ocr/engines/load.ts";
import { createOcrWorker } from "../../../shared/media/ocr/worker.ts";
import { engineAssets } from "./engines.ts";

if (parentPort) {
  expose(createOcrWorker(engineLoader(engineAssets(workerData))), nodeEndpoint(parentPort));
}
