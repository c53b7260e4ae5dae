import { decodeHTMLStrict } from "entities/decode";

/** An entity that is unknown, or that stands for no printable character, stays as it is written. */
export function decodeEntities(text: string): string {
  return text.replace(/&#?\w+;/g, (entity) => {
    // SAMI files are often in capitals throughout, as in `&NBSP;`.
    const forms = [entity, entity.toLowerCase()].map((form) => decodeHTMLStrict(form));
    return forms.find((decoded) => !/^&.|\ufffd|(?!\n)\p{Cc}/u.test(decoded)) ?? entity;
  });
}
