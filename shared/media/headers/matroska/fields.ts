import { children, type Element, floatIn, numberIn } from "../../containers/ebml.ts";
import { textOf } from "../tag-list.ts";
import { sure } from "../unsure.ts";

/** The children of a Matroska element. Any damage among them is left to ffprobe, which may read past it. */
export class Fields {
  readonly elements: Element[];

  constructor(private readonly bytes: Uint8Array = new Uint8Array(0)) {
    this.elements = children(bytes);
    sure((this.elements.at(-1)?.end ?? 0) === bytes.length, "a damaged header");
  }

  has(id: number): boolean {
    return this.find(id) !== undefined;
  }

  data(id: number): Uint8Array | undefined {
    const element = this.find(id);
    return element && this.dataOf(element);
  }

  number(id: number): number | undefined {
    return numberIn(this.bytes, this.filled(id));
  }

  float(id: number): number | undefined {
    return floatIn(this.bytes, this.filled(id));
  }

  text(id: number): string | undefined {
    const data = this.data(id);
    return data && textOf(data);
  }

  /** A number of 64 bits, which a float would round. */
  uid(id: number): bigint {
    const element = this.filled(id);
    return element ? this.dataOf(element).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n) : 0n;
  }

  /** Without such a child, it has no fields. */
  child(id: number): Fields {
    return new Fields(this.data(id));
  }

  all(id: number): Fields[] {
    return this.elements.filter((element) => element.id === id).map((element) => new Fields(this.dataOf(element)));
  }

  private dataOf({ dataStart, end }: Element): Uint8Array {
    return this.bytes.subarray(dataStart, end);
  }

  private find(id: number): Element | undefined {
    return this.elements.findLast((element) => element.id === id);
  }

  /** An empty number has its default. */
  private filled(id: number): Element | undefined {
    const element = this.find(id);
    const width = element ? element.end - element.dataStart : 0;
    sure(width <= 8, "a damaged header");
    return width > 0 ? element : undefined;
  }
}
