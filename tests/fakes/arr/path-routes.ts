export const pathRoutes = (_arr) => ({});
export const pathControls = (_arr) => ({});
