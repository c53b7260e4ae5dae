import { explain } from "../../base/files/explain.ts";

/** A `warning` limits what playfit can do; a `failure` stops something that the settings ask for. */
export type DoctorFinding = { check: string; status: "ok" | "warning" | "failure"; message: string };

export const finding = (check: string, status: DoctorFinding["status"], message: string): DoctorFinding => ({
  check,
  status,
  message,
});

/** One check that breaks must not hide the others. */
export const guarded = (check: string, look: () => Promise<DoctorFinding[]>): Promise<DoctorFinding[]> =>
  look().catch((error: unknown) => [finding(check, "failure", explain(error).message)]);
