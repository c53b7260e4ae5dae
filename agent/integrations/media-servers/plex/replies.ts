import * as z from "zod";
import {
  anyFlag,
  anyList,
  anyName,
  anyNumber,
  anyTable,
  anyText,
} from "../../../../shared/stack/media-servers/lenient.ts";

/** The types of stream. */
export const [VIDEO, AUDIO, SUBTITLE] = [1, 2, 3];

/** Plex gives rates in kilobits a second. */
export const kilobits = anyNumber.transform((rate) => (rate ? rate * 1000 : undefined));

const streamSchema = z.object({
  id: anyText,
  streamType: anyNumber,
  index: anyNumber,
  selected: anyFlag,
  decision: anyText,
  codec: anyText,
  channels: anyNumber,
  language: anyText,
  languageCode: anyText,
  width: anyNumber,
});

const partSchema = z.object({
  id: anyText,
  file: anyText,
  size: anyNumber,
  selected: anyFlag,
  decision: anyText,
  Stream: anyList(streamSchema),
});

export const mediaSchema = anyList(
  z.object({
    id: anyText,
    selected: anyFlag,
    bitrate: kilobits,
    container: anyText,
    width: anyNumber,
    videoCodec: anyText,
    Part: anyList(partSchema),
  }),
);

export const sessionsSchema = anyList(
  z.object({
    sessionKey: anyText,
    ratingKey: anyText,
    type: anyText,
    live: anyFlag,
    title: anyName,
    grandparentTitle: anyName,
    viewOffset: anyNumber,
    Media: mediaSchema,
    User: anyTable({ title: anyName }),
    Player: anyTable({
      machineIdentifier: anyText,
      title: anyName,
      product: anyName,
      platform: anyName,
      device: anyName,
      model: anyName,
      state: anyText,
      local: anyFlag,
      relayed: anyFlag,
    }),
    Session: anyTable({ location: anyText }),
    TranscodeSession: anyTable({
      videoDecision: anyText,
      audioDecision: anyText,
      subtitleDecision: anyText,
      sourceVideoCodec: anyText,
      sourceAudioCodec: anyText,
      videoCodec: anyText,
      audioCodec: anyText,
      audioChannels: anyNumber,
    }),
  }),
);

export const devicesSchema = anyList(
  z.object({ clientIdentifier: anyText, name: anyName, platform: anyName, createdAt: anyNumber }),
);

export type Stream = z.output<typeof streamSchema>;
export type Part = z.output<typeof partSchema>;
export type Media = z.output<typeof mediaSchema>[number];
export type Session = z.output<typeof sessionsSchema>[number];
