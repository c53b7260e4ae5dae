export const workflowShape = {};
