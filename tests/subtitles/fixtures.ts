import { readSubtitles } from "../../shared/media/subtitles/read.ts";

export const utf8 = (text) => new TextEncoder().encode(text);
export const read = (text, options?) => readSubtitles(utf8(text), options);
export const rows = ({ cues }) => cues.map(({ start, end, text }) => [start, end, text]);
export const srt = (text) => `1\n00:00:01,000 --> 00:00:02,000\n${text}\n`;

export function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("It did not fail.");
}

export const SMALL_FILES = {
  srt: "1\n00:00:01,000 --> 00:00:02,000\n<i>Café</i>\n\n2\n00:00:03,000 --> 00:00:04,000\n{\\an8}Two\nlines\n",
  vtt: "WEBVTT\n\nNOTE hi\n\nid\n00:01.000 --> 00:02.000 line:0\n<v Al><i>Café</i> &amp; tea\n",
  ass: "[Script Info]\nPlayResY: 90\n[V4+ Styles]\nFormat: Name, Italic\nStyle: A,-1\n[Events]\nFormat: Start, End, Style, Text\nDialogue: 0:00:01.00,0:00:02.00,A,{\\pos(1,2)\\b1}Café\n",
  microdvd: "{1}{1}25\n{25}{50}{y:i}Café|tea\n{75}{}Two\n",
  sami: "<SAMI><BODY><SYNC Start=1000><P Class=EN>Caf&#233;<br>tea<SYNC Start=2000><P Class=EN>&nbsp;</BODY>",
};
