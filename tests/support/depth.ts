/** The quick run must fit in CI, so its longest sweeps take a share of their cases. This setting runs them all. */
export const THOROUGH = Boolean(process.env.PLAYFIT_THOROUGH);

/** The cases that only a thorough run adds. */
export const whenThorough = (...cases) => (THOROUGH ? cases : []);
