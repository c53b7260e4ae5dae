import { test } from "vitest";

// CI runs everything. A plain run leaves out the slowest tests, and takes a share of the slow tables' rows.

export const THOROUGH = Boolean(process.env.PLAYFIT_THOROUGH);

/** A test that only a thorough run has. */
export const thorough = test.runIf(THOROUGH);

/** The rows that only a thorough run adds. */
export const whenThorough = (...rows) => (THOROUGH ? rows : []);

/** A table of which a quick run takes the first row, and each `step`-th after it. */
export const oneIn = (step) => ({ each: (rows) => test.each(rows.filter((_, at) => THOROUGH || at % step === 0)) });
