// Where each limit comes from. No limit was tested on hardware.
export const SOURCE = {
  cast: "Google: developers.google.com/cast/docs/media",
  roku: "Roku: streaming specifications and hardware list",
  apple: "Apple's technical specifications, as quoted by MediaLyze",
  amazon: "Amazon: Fire TV 4K Ultra HD guide",
  android: "Google: developer.android.com/media/platform/supported-formats",
  xbox: "Microsoft: supported technologies for apps on Xbox",
  plexPlayStation: "Plex: support.plex.tv/articles/204377253",
  mediaLyze: "MediaLyze's profile catalog",
  nvidia: "Nvidia's specifications, as quoted by snowstream",
  tvTables: "Samsung's and LG's format tables, as quoted by Moonfin",
  jellyfinWeb: "jellyfin-web: browserDeviceProfile.js",
  jellyfinCast: "jellyfin-chromecast: deviceprofileBuilder.ts",
  jellyfinRoku: "jellyfin-roku: deviceCapabilities.bs",
  jellyfinAndroidTv: "jellyfin-androidtv: util/profile",
  jellyfinAndroid: "jellyfin-android: DeviceProfileBuilder.kt",
  jellyfinKodi: "jellyfin-kodi: playutils.py",
  jellyfinDesktop: "jellyfin-media-player: nativeshell.js",
  swiftfin: "Swiftfin: VideoPlayerType and players.md",
  users: "user reports",
  assumed: "assumed",
} as const;

export const partlyAssumed = (source: string, what: string): string => `${source}; ${what} assumed`;
