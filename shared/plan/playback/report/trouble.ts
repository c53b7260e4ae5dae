import { configTable, inTerminal, key, type Message, msg } from "../../../base/text/message.ts";
import type { Device } from "../../devices/device.ts";
import { modelIdOf } from "../../devices/receivers.ts";
import { PLAYER_PREFIX, type Target } from "../../devices/target.ts";
import { NO_PLAYER, type Play } from "../play.ts";

/** What is known of a player. */
export type Viewer = {
  /** With its learned limits. */
  device?: Device;
  /** A limit that playback has shown, and that nobody has accepted yet. */
  proposed?: string;
};

/** A play that was not direct. */
export type Trouble = Viewer & {
  play: Play;
  /** A version's own file played, so its tracks are not the original's. */
  isOfVersion?: boolean;
};

/** A transcode's log is all that is known of it, and that names no player. */
export const isBareLog = ({ player }: Play): boolean => player === NO_PLAYER;

const namesPlayer = (target: Target, { player }: Play): boolean =>
  target.some(({ id }) => id === PLAYER_PREFIX + player);

/** Whether the devices name this player, or its model. */
export const covers = (target: Target, { play, device }: Trouble): boolean =>
  namesPlayer(target, play) || target.some(({ id }) => device?.model && modelIdOf(id) === modelIdOf(device.model.id));

/** The next step for a play that nothing in the settings would have saved. */
export function whyNoFix(trouble: Trouble, remedies: readonly { target: Target }[]): Message {
  const { play, device, proposed, isOfVersion } = trouble;
  const name = `"${play.playerName}"`;
  const cap = key("maxTotalBitrate");
  if (play.rateLimited && isOfVersion)
    return msg`The version "${play.version ?? ""}" is more than ${name} asked for; lower its ${cap}, or raise the player's quality.`;
  if (play.rateLimited)
    return msg`${name} asked for a lower rate, and no version for it is that small; add one under ${configTable("versions")} with a ${cap}, or raise the player's quality.`;
  if (isBareLog(play))
    return msg`The server's log does not say which player it was, and no change for the chosen devices would have helped.`;
  if (!device) return msg`playfit does not know what ${name} is; choose its model, and add it to the devices.`;
  const what = isOfVersion ? `the version "${play.version}"` : "it";
  const step = proposed ? `accept the proposed limit (${proposed.replace(/\.$/, "")})` : undefined;
  if (!remedies.some(({ target }) => namesPlayer(target, play))) {
    const add = msg`add that player to the devices of the library or of a version${inTerminal(`, as "${PLAYER_PREFIX + play.player}"`)}`;
    return msg`No change for the chosen devices would make ${what} play on ${name}; ${step ? `${step}, and ` : ""}${add}.`;
  }
  return msg`playfit knows no limit of ${name} that explains why ${what} was not played directly; ${step ?? "check its model and its own playback settings"}.`;
}
