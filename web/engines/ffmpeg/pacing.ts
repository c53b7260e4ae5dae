import { attempt } from "es-toolkit";

// ffmpeg blocks its worker, which therefore gets no message, and memory can be shared only under headers that a static
// host does not send. But the worker can see whether a blob's address still exists. So it puts a new address among its
// messages now and then, which the page revokes once it has dealt with all before it.

const STRETCH_BYTES = 8 * 1024 * 1024;
const NAP_MS = 10;

function exists(address: string): boolean {
  const request = new XMLHttpRequest();
  request.open("GET", address, false);
  try {
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}

/** Without those headers, only WebAssembly gives a buffer to wait on. Where it does not, the worker asks without a pause. */
const [, alarm] = attempt(
  () => new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer),
);

/** Gives what a worker calls with the size of each message. That blocks while the page is two stretches behind. */
export function pacer(sendReceipt: (address: string) => void): (bytes: number) => void {
  let sent = 0;
  let awaited: string | undefined;
  return (bytes) => {
    sent += bytes;
    if (sent < STRETCH_BYTES) return;
    sent = 0;
    while (awaited && exists(awaited)) if (alarm) attempt(() => Atomics.wait(alarm, 0, 0, NAP_MS));
    awaited = URL.createObjectURL(new Blob());
    sendReceipt(awaited);
  };
}
