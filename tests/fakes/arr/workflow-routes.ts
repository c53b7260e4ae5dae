export const workflowRoutes = (_arr) => ({});
export const workflowControls = (_arr) => ({});
