import { ascii, type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { box, inside } from "../../containers/box-tree.ts";
import { coverStream, type FoundStream } from "../found.ts";
import { MOST_TAGS, type TagList, textOf } from "../tag-list.ts";
import { known, sure } from "../unsure.ts";
import { languageIn } from "./track.ts";
import { dataAt, expectOnly, type Node, nodeAt, wholeData } from "./tree.ts";

// As `mov_read_udta_string` in ffmpeg names them.

const pairs = (list: string): Map<string, string> =>
  new Map(list.split(/\s+/).map((pair) => [pair.slice(0, 4), pair.slice(5)]));

const TEXTS = pairs(`©nam:title ©ART:artist aART:album_artist ©alb:album ©cmt:comment ©day:date ©gen:genre
  ©grp:grouping ©lyr:lyrics ©too:encoder ©swr:encoder ©enc:encoder ©wrt:composer ©cpy:copyright cprt:copyright
  desc:description ldes:synopsis keyw:keywords catg:category purd:purchase_date tven:episode_id tvnn:network tvsh:show
  sonm:sort_name soar:sort_artist soaa:sort_album_artist soal:sort_album soco:sort_composer sosn:sort_show
  apID:account_id ©mak:make ©mod:model ©xyz:location ©dir:director ©prd:producer ©inf:comment`);
const BYTES = pairs("cpil:compilation hdvd:hd_video pgap:gapless_playback pcst:podcast rtng:rating stik:media_type");
const WORDS = pairs("tves:episode_sort tvsn:season_number");
const COUNTS = pairs("trkn:track disk:disc");
/** The iTunes Store's own numbers, Windows' properties and the like, which ffmpeg passes over. */
const UNREAD = /^(cnID|atID|plID|geID|sfID|cmID|tmpo|flvr|xid |sdes|Xtra|free|skip|SDLN|smrd|smta)$/;

const KIND = { text: 1, jpeg: 13, png: 14, signed: 21, unsigned: 22, float: 23 };
const UNUSUAL = "unusual tags";

/** Adds the movie's tags to the list, and gives its covers. */
export async function addTags(source: ByteSource, movie: Node, list: TagList): Promise<FoundStream[]> {
  const covers: FoundStream[] = [];
  for (const node of movie.children.flatMap((each) => (each.type === "udta" ? each.children : [each]))) {
    const isUserData = !movie.children.includes(node);
    if (node.type === "meta") {
      expectOnly(node.children, /^(hdlr|keys|ilst)$/);
      const keys = inside(box("keys", dataAt(node, "keys"))).map(({ data }) => textOf(data));
      for (const item of nodeAt(node, "ilst")?.children ?? []) {
        if (item.type === "covr") covers.push(...item.children.map(coverIn));
        else if (!UNREAD.test(item.type)) list.set(...(await itemOf(source, item, keys)));
        sure(list.size < MOST_TAGS, UNUSUAL);
      }
    } else if (isUserData && node.type !== "chpl" && !UNREAD.test(node.type)) addQuickTimeText(node, list);
  }
  return covers;
}

export const hasFreeFormTags = ({ type, children }: Node): boolean => type === "----" || children.some(hasFreeFormTags);

function coverIn({ type, data }: Node): FoundStream {
  const kind = bigEndian(data, 0, 4);
  sure(type === "data" && (kind === KIND.jpeg || kind === KIND.png) && data.length >= 16, "an unusual cover");
  return { stream: coverStream(ascii(data, 9, 3) === "PNG" ? "png" : "mjpeg") };
}

async function itemOf(source: ByteSource, item: Node, keys: string[]): Promise<[string, string]> {
  const { type, children } = item;
  const isFreeForm = type === "----";
  sure(children.map((each) => each.type).join() === (isFreeForm ? "mean,name,data" : "data"), UNUSUAL);
  const data = await wholeData(source, known(nodeAt(item, "data"), UNUSUAL));
  const [kind, value] = [bigEndian(data, 0, 4), data.subarray(8)];
  if (isFreeForm) return [textOf(dataAt(item, "name").subarray(4)), textOf(value)];
  const [byte, word, count] = [BYTES.get(type), WORDS.get(type), COUNTS.get(type)];
  if (byte) return [byte, `${bigEndian(value, 0, 1)}`];
  if (word) return [word, `${bigEndian(value, 3, 1)}`];
  if (count) return [count, `${bigEndian(value, 2, 2)}/${bigEndian(value, 4, 2)}`.replace(/\/0$/, "")];
  const number = [...type].reduce((sum, letter) => sum * 256 + letter.charCodeAt(0), 0);
  const name = known(TEXTS.get(type) ?? keys[number - 1], `the tag "${type}"`);
  sure(name !== "com.apple.quicktime.artwork", "an unusual cover");
  return [name, valueText(kind, value)];
}

function valueText(kind: number, value: Uint8Array): string {
  if (kind === KIND.text) return textOf(value);
  if (kind === KIND.float && value.length === 4)
    return new DataView(value.buffer, value.byteOffset).getFloat32(0).toFixed(6);
  sure(kind === KIND.unsigned || (kind === KIND.signed && bigEndian(value, 0, 1) < 0x80), UNUSUAL);
  // ffmpeg reads no longer number.
  return `${value.length <= 4 ? bigEndian(value, 0, value.length) : 0}`;
}

/** A length and a language come before the text. Under one of the Macintosh's languages, it is in that one's letters. */
function addQuickTimeText({ type, data }: Node, list: TagList): void {
  const name = known(type.startsWith("©") ? TEXTS.get(type) : undefined, `the tag "${type}"`);
  const [length, code] = [bigEndian(data, 0, 2), bigEndian(data, 2, 2)];
  const text = data.subarray(4, 4 + length);
  const isPacked = code >= 0x400 && code !== 0x7fff;
  sure(
    length > 0 && text.length === length && (isPacked || (code === 0 && text.every((byte) => byte < 0x80))),
    UNUSUAL,
  );
  const language = isPacked ? languageIn(code) : "eng";
  list.set(name, textOf(text));
  if (language !== "und") list.set(`${name}-${language}`, textOf(text));
}
