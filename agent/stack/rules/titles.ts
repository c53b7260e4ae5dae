import {
  type Movie,
  movieItem,
  type Series,
  seasonItems,
  type TagNames,
} from "../../../shared/stack/rules/arr-facts.ts";
import type { Item } from "../../../shared/stack/rules/model.ts";
import type { MovieOrSeries } from "../../integrations/arr/read-lists.ts";
import type { Arr } from "./services.ts";

export const itemsOf = ({ kind, name }: Arr, title: MovieOrSeries, tags: TagNames): Item[] =>
  kind === "radarr" ? [movieItem(name, title as Movie, tags)] : seasonItems(name, title as Series, tags);
