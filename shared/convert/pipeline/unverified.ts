/** Work files that have been written. Their paths can only be had by verifying them, so nothing unchecked is used. */
export type Unverified<Result> = {
  verify(): Promise<Result>;
  /** The largest file, where it is likely to be kept, so that its disk can catch up during the checks. */
  written?: string;
};

export function afterVerifying<Result, Next>(
  { verify, written }: Unverified<Result>,
  next: (result: Result) => Next | Promise<Next>,
): Unverified<Next> {
  return { written, verify: () => verify().then(next) };
}
