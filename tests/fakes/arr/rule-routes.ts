export const ruleRoutes = (_arr) => ({});
export const ruleControls = (_arr) => ({});
