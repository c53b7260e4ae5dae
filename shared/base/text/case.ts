export const snakeCase = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
export const kebabCase = (key: string): string => snakeCase(key).replaceAll("_", "-");
export const uncapitalised = (text: string): string => text.charAt(0).toLowerCase() + text.slice(1);
