import { type Message, msg } from "../../base/text/message.ts";
import type { Device } from "../devices/device.ts";
import type { LossKind } from "../settings/loss-kinds.ts";

/** Something that the result and its sidecars will lack, and that no rule of the user's asked to remove. */
export type Loss = Message & {
  kind: LossKind;
  /** Null where it belongs to the file as a whole. */
  stream: number | null;
  /** The chosen devices that play it today. */
  devices: string[];
  /** In-place work may cause it only if its kind is allowed. */
  needsConsent: boolean;
};

/** These need consent even where no chosen device plays the film today. */
const ALWAYS_ASKED: readonly LossKind[] = ["resolution", "frame-rate", "dynamic-range", "bitrate"];
export const NEVER_ASKED: readonly LossKind[] = ["picture", "metadata"];

export function loss(kind: LossKind, stream: number | null, players: readonly Device[], said: Message): Loss {
  const needsConsent = ALWAYS_ASKED.includes(kind) || (players.length > 0 && !NEVER_ASKED.includes(kind));
  return { kind, stream, devices: players.map(({ id }) => id), needsConsent, ...msg`${said}` };
}

type Told = { losses: readonly Loss[]; warnings: readonly Message[] };

/** Scripts know some losses as warnings too, but a reader is told once. */
export function otherWarnings<Plan extends Told>({ losses, warnings }: Plan): Plan["warnings"][number][] {
  return warnings.filter(({ message }) => !losses.some((loss) => loss.message === message));
}
