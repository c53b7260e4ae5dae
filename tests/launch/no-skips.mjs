/** A reporter that fails the run if any test did not run, whatever the reason. */
export default class NoSkips {
  onTestRunEnd(modules) {
    for (const test of modules.flatMap((module) => [...module.children.allTests()])) {
      const { state, note = "no reason was given" } = test.result();
      if (state === "passed" || state === "failed") continue;
      console.error(`Not run: ${test.module.relativeModuleId} > ${test.fullName}: ${note}`);
      process.exitCode = 1;
    }
  }
}
