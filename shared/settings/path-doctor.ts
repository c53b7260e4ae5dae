export const pathShape = {};
