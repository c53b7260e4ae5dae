export const ruleShape = {};
