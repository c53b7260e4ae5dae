import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { type Element, readElement } from "./ebml.ts";
import { ID, openMatroska } from "./matroska.ts";

export type AttachedFile = { name?: string; mimeType?: string; description?: string; size: number };

/** Lists the attachments without reading their content. */
export async function attachedFiles(source: ByteSource): Promise<AttachedFile[]> {
  const place = (await openMatroska(source))?.places.get(ID.attachments);
  const found: AttachedFile[] = [];
  for (const file of await childrenAt(source, place === undefined ? undefined : await readElement(source, place))) {
    const fields = await childrenAt(source, file.id === ID.attachedFile ? file : undefined);
    const text = async (id: number): Promise<string | undefined> => {
      const field = fields.find((each) => each.id === id);
      return field && new TextDecoder().decode(await source.read(field.dataStart, field.end - field.dataStart));
    };
    const data = fields.find(({ id }) => id === ID.fileData);
    if (!data) continue;
    const [name, mimeType, description] = await Promise.all(
      [ID.fileName, ID.fileMimeType, ID.fileDescription].map(text),
    );
    found.push({ name, mimeType, description, size: data.end - data.dataStart });
  }
  return found;
}

export async function childrenAt(source: ByteSource, parent: Element | undefined): Promise<Element[]> {
  const found: Element[] = [];
  for (let at = parent?.dataStart ?? 0; parent && at < parent.end; ) {
    const element = await readElement(source, at);
    if (!element || element.end > parent.end) break;
    found.push(element);
    at = element.end;
  }
  return found;
}
