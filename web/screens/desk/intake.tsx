import { extensionOf, stemOf } from "../../../shared/base/paths/names.ts";
import { looksLikeTextSubtitles } from "../../../shared/media/subtitles/sniff.ts";
import { explain } from "../../base/explain.ts";
import { blobSource } from "../../engines/bytes/blob-source.ts";
import { Failure } from "../../kit/notice.tsx";
import { filmPiece } from "../convert/film.tsx";
import { picturePiece } from "../subtitles/picture-piece.tsx";
import { textPiece } from "../subtitles/text-piece.tsx";
import type { Piece } from "./desk.ts";
import { PieceCard } from "./view.tsx";

const SNIFFED_BYTES = 8192;

/** The two halves of a VobSub may be dropped one after the other. */
const halves = new Map<string, { file: File; leave?(): void }>();

function refused(name: string, message: string, onShown?: (leave: () => void) => void): Piece {
  return {
    need: () => "nothing",
    verb: () => "",
    work: async () => {},
    view(slot) {
      onShown?.(slot.remove);
      return (
        <PieceCard slot={slot} name={name}>
          <Failure message={message} />
        </PieceCard>
      );
    },
  };
}

function vobSubPiece(file: File, others: File[]): (() => Piece) | undefined {
  const stem = stemOf(file.name).toLowerCase();
  const isIndex = extensionOf(file.name) === "idx";
  const wanted = `${stem}.${isIndex ? "sub" : "idx"}`;
  const beside = others.find(({ name }) => name.toLowerCase() === wanted);
  if (beside && isIndex) return undefined;
  const partner = beside ?? halves.get(wanted)?.file;
  halves.get(wanted)?.leave?.();
  halves.delete(wanted);
  if (partner) return () => picturePiece(isIndex ? { file: partner, idx: file } : { file, idx: partner });
  const message = `VobSub is a pair of files, and the .${extensionOf(wanted)} is missing; drop it here too.`;
  return () => refused(file.name, message, (leave) => halves.set(file.name.toLowerCase(), { file, leave }));
}

/** A video becomes a film to convert, or with `forText` a source of subtitles. */
export async function piecesOf(files: File[], forText: boolean): Promise<(() => Piece)[]> {
  const pieceOf = async (file: File): Promise<(() => Piece) | undefined> => {
    const head = await blobSource(file).read(0, SNIFFED_BYTES);
    const extension = extensionOf(file.name);
    if (looksLikeTextSubtitles(head)) return () => textPiece(file);
    if (extension === "idx" || extension === "sub") return vobSubPiece(file, files);
    const isSup = head[0] === 0x50 && head[1] === 0x47;
    return forText || isSup || extension === "sup" || extension === "mks"
      ? () => picturePiece({ file })
      : () => filmPiece(file);
  };
  const pieces = files.map((file) => pieceOf(file).catch((error: unknown) => () => refused(file.name, explain(error))));
  return (await Promise.all(pieces)).filter((make) => make !== undefined);
}
