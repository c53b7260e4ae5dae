import { PlayfitError } from "../../../shared/base/errors.ts";

const MOST_TRIES = 5;
const PERIOD_MS = 5 * 60_000;

export class TooManyTries extends PlayfitError {
  constructor(readonly retryAfterSeconds: number) {
    const minutes = Math.ceil(retryAfterSeconds / 60);
    super("too-many-requests", `There have been too many wrong tries from this address; try again in ${minutes} min.`);
  }
}

export class SignInLimit {
  private readonly periods = new Map<string, { ends: number; tries: number }>();

  /** A try counts before it is judged, so that many at once gain nothing. One that is right clears the count. */
  async attempt(bucket: string, isRight: () => Promise<boolean>): Promise<boolean> {
    for (const [each, { ends }] of this.periods) if (ends <= Date.now()) this.periods.delete(each);
    const period = this.periods.get(bucket) ?? { ends: Date.now() + PERIOD_MS, tries: 0 };
    this.periods.set(bucket, period);
    if (++period.tries > MOST_TRIES) throw new TooManyTries(Math.ceil((period.ends - Date.now()) / 1000));
    const right = await isRight();
    if (right) this.periods.delete(bucket);
    return right;
  }
}
