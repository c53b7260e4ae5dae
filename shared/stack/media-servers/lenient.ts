import * as z from "zod";

// Servers and their clients leave fields out, or fill them with anything. One odd field must not lose the rest.

const LONGEST_NAME = 200;

/** Plex and Tautulli give a number as text as often as not, and an unknown one as "". */
export const anyNumber = z
  .unknown()
  .optional()
  .transform((value) => {
    const number = typeof value === "string" && value.trim() ? Number(value) : value;
    return typeof number === "number" && Number.isFinite(number) ? number : undefined;
  });

export const anyText = z
  .unknown()
  .optional()
  .transform((value) =>
    typeof value === "string" || typeof value === "number" ? String(value) || undefined : undefined,
  );

export const anyFlag = z
  .unknown()
  .optional()
  .transform((value) =>
    value === undefined || value === null || value === "" ? undefined : value === true || value === 1 || value === "1",
  );

/** One line of bounded length, since whoever signs in to a server may call a player anything. */
export const anyName = anyText.transform(
  (text) =>
    text
      ?.slice(0, LONGEST_NAME)
      .replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+/gu, " ")
      .trim() || undefined,
);

/** In ms. Jellyfin writes the year 1 for "never". */
export const anyTime = anyText.transform((text) => {
  const time = Date.parse(text ?? "");
  return time > 0 ? time : undefined;
});

export const anyTable = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodCatch<z.ZodOptional<z.ZodObject<Shape>>> =>
  z.object(shape).optional().catch(undefined);

/** The entries that fit, and none if it is no list. */
export const anyList = <Entry>(entry: z.ZodType<Entry>): z.ZodType<Entry[]> =>
  z
    .unknown()
    .optional()
    .transform((list) => (Array.isArray(list) ? list.flatMap((each) => entry.safeParse(each).data ?? []) : []));

/** Jellyfin writes one id with dashes or without. */
export const plainId = (id = ""): string => id.replaceAll("-", "").toLowerCase();
