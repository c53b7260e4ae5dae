import { expose } from "comlink";
import { createOcrWorker } from "../../../shared/media/ocr/worker.ts";
import { pageEngines } from "./engines.ts";

// A worker's name is the one value that a page can hand it before the first message.
const accelerator = self.name === "cpu" || self.name === "gpu" ? self.name : "auto";

expose(createOcrWorker(pageEngines(accelerator)));
