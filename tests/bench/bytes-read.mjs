// Preloaded into playfit. Counts what it reads through file handles, which is how it reads a film.
import { writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { isMainThread } from "node:worker_threads";

const handle = await open(process.execPath);
const prototype = Object.getPrototypeOf(handle);
await handle.close();

const { read } = prototype;
let total = 0;
prototype.read = async function (...args) {
  const result = await read.apply(this, args);
  total += result.bytesRead;
  return result;
};
if (isMainThread) process.on("exit", () => writeFileSync("bytes-read", `${total}`));
