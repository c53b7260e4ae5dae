import { explain } from "../../base/files/explain.ts";

/** A `warning` limits what playfit can do; a `failure` stops something that the settings ask for. */
export type Finding = { check: string; status: "ok" | "warning" | "failure"; message: string };

export const finding = (check: string, status: Finding["status"], message: string): Finding => ({
  check,
  status,
  message,
});

/** One check that breaks must not hide the others. */
export const tried = (check: string, look: () => Promise<Finding[]>): Promise<Finding[]> =>
  look().catch((error: unknown) => [finding(check, "failure", explain(error).message)]);
