import { setTimeout as sleep } from "node:timers/promises";

/**
 * What the fakes of the media servers share: `play(path, options)` begins a session, and gives its controls.
 *
 * player     { id, name, client, platform, model }, and `profile` for its Jellyfin device profile
 * user       a name
 * remote     whether it comes from outside the LAN
 * method     "direct", "remux" or "transcode"
 * reasons    in Jellyfin's words. They decide what is converted, unless `video` and `audio` ("copy" or "convert") do
 * audioStream, subtitleStream  indexes in the file
 * bitrate    of what is sent, in bits a second
 * position   in seconds
 */
export function viewings({ longestStep }) {
  const [sessions, players] = [[], new Map()];
  let [looks, lastKey, lastLookAt] = [0, 0, 0];

  async function looked(times = 1) {
    for (const [wanted, deadline] = [looks + times, Date.now() + 60_000]; looks < wanted; await sleep(40))
      if (Date.now() > deadline) throw new Error("Nobody asks this server for its sessions");
  }

  function connect(given = {}, { user = "Ann", profile } = {}) {
    const player = { name: "Living room", ...given };
    const id = player.id ?? player.name;
    players.set(id, { ...players.get(id), ...player, id, user, ...(profile && { profile }), seenAt: Date.now() });
    return players.get(id);
  }

  function end(session) {
    if (sessions.includes(session)) sessions.splice(sessions.indexOf(session), 1);
  }

  function play(path, { player, transcoding, ...options } = {}) {
    const method = transcoding || options.reasons?.length ? "transcode" : "direct";
    // With no player named, each session has one of its own.
    const own = sessions.length > 0 ? { id: `player-${lastKey + 1}` } : {};
    const session = { path, method, user: "Ann", position: 0, skipped: 0, audioStream: 1, ...options, key: ++lastKey };
    session.player = connect(player ?? own, session);
    end(sessions.find((each) => each.player.id === session.player.id));
    sessions.push(session);
    return {
      session,
      change: (changes) => void Object.assign(session, changes),
      /** It plays on, and the server's clock with it. */
      advance(seconds) {
        session.position += seconds;
        session.skipped += seconds;
      },
      stop: () => end(session),
    };
  }

  return {
    sessions,
    players,
    /** The agent asks once more, for the players' profiles, right after a look that found a new play. */
    look() {
      if (Date.now() - lastLookAt > 700) [looks, lastLookAt] = [looks + 1, Date.now()];
    },
    controls: {
      play,
      /** A player that is connected and plays nothing. */
      connect,
      /** The second look from now shows that the first has been dealt with. */
      seen: () => looked(2),
      /** A whole viewing, which takes three looks or more. Once it is over, it is on record with its `seconds`. */
      async watch(path, { seconds = 30, ...options } = {}) {
        const viewing = play(path, options);
        await looked();
        for (let left = seconds; left > 0; left -= longestStep) {
          viewing.advance(Math.min(left, longestStep));
          await looked();
        }
        viewing.stop();
        await looked();
      },
      stop(path?) {
        for (const session of sessions.filter((each) => path === undefined || each.path === path)) end(session);
      },
    },
  };
}

/** Which streams a server converts for those reasons. */
export function decisionsOf({ method, reasons = [], video, audio }) {
  if (method !== "transcode") return { video: "copy", audio: "copy" };
  const ofSound = reasons.filter((reason) => /Audio/.test(reason));
  const isSoundAlone = ofSound.length > 0 && reasons.every((reason) => /Audio|^ContainerNotSupported/.test(reason));
  return {
    video: video ?? (isSoundAlone ? "copy" : "convert"),
    audio: audio ?? (ofSound.length > 0 ? "convert" : "copy"),
  };
}
