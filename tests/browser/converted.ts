import { textsInside } from "../agent/pictures.ts";
import { textsIn } from "../support/drawn-text.ts";
import { link, save } from "./visitor.ts";

/** The text that a conversion of `putPictureFilm`'s film gives, whether beside the result or inside it. */
export async function englishTexts(page) {
  const result = await save(page);
  const sidecar = link(page, /^Film\.en\.srt/);
  return (await sidecar.count()) > 0 ? textsIn(await save(page, sidecar)) : textsInside(result, "s:1");
}
