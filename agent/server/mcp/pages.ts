import * as z from "zod";
import type { Paging } from "../../../shared/api/route.ts";

/** A model reads every word of a reply, so pages are short. */
export const pageShape = {
  page: z.number().int().min(1).default(1),
  pageSize: z.number().int().min(1).max(200).default(25),
};

export type Page = { page: number; pageSize: number };

export const pagingOf = ({ page, pageSize }: Page): Paging => ({ offset: (page - 1) * pageSize, limit: pageSize });

export function onePage<Item>(all: readonly Item[], page: Page): { data: Item[]; total: number } {
  const { offset, limit } = pagingOf(page);
  return { data: all.slice(offset, offset + limit), total: all.length };
}
