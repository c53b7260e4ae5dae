let register = (_stop) => {};

/** Names the test runner's hook, such as `onTestFinished`, so that each fake stops with the test that made it. */
export function stopFakesWith(hook) {
  register = hook;
}

/** Outside a test, give `onEnd`: it is handed the function that stops the fake. */
export async function closedAtEnd(starting, onEnd = register) {
  const fake = await starting;
  onEnd(fake.close);
  return fake;
}
