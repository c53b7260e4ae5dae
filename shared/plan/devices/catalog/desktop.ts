import { CONTAINERS } from "../../../media/containers/containers.ts";
import { CHROMAS } from "../../../media/info/media-info.ts";
import type { Model } from "../device.ts";
import { audio, EVERY_AUDIO, EVERY_LIST, EVERY_SUBTITLE, EVERY_VIDEO, STATIC_HDR, subtitles } from "./entries.ts";
import { SOURCE } from "./sources.ts";

/** All of them decode with ffmpeg. Whether Dolby Vision 5 gets its colours depends on the version and the renderer. */
const player = (id: string, name: string, source: string): Model => ({
  id,
  name,
  containers: [...CONTAINERS],
  video: EVERY_VIDEO.map((codec) => ({
    codec,
    bitDepth: 16,
    chroma: [...CHROMAS],
    hdr: STATIC_HDR,
    dualLayerFallback: true,
    interlaced: true,
    assumed: codec === "hevc" || codec === "av1" ? ["dolby-vision"] : undefined,
    source,
  })),
  audio: audio(source, EVERY_AUDIO, {}),
  subtitles: subtitles(source, EVERY_SUBTITLE),
  assumed: EVERY_LIST,
  source,
  apps: {},
});

export const DESKTOP_PLAYERS: Model[] = [
  player("kodi", "Kodi on a computer", SOURCE.jellyfinKodi),
  player("vlc", "VLC", SOURCE.mediaLyze),
  player("mpv", "mpv", SOURCE.jellyfinDesktop),
  player("jellyfin_desktop", "Jellyfin for the desktop", SOURCE.jellyfinDesktop),
  player("plex_desktop", "Plex for the desktop, Plex HTPC", SOURCE.assumed),
  player("emby_desktop", "Emby for the desktop, Emby Theater", SOURCE.assumed),
];
