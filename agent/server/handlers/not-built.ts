import { PlayfitError } from "../../../shared/base/errors.ts";

export function notBuilt(): never {
  throw new PlayfitError("not-found", "This route is not built yet.");
}
