let register = (_stop) => {};

/** Names the test runner's hook, such as `onTestFinished`, so that each fake stops with the test that made it. */
export function stopFakesWith(hook) {
  register = hook;
}

export const atEnd = (stop) => register(stop);
