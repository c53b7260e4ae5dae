/** `guess` marks names that leave the model open. The weakest that they could mean then stands for it. */
export type ModelRule = [names: RegExp, model: string, guess?: "guess"];

/** The first rule that fits counts, and `otherwise` is a guess. */
export type Platform = { names: RegExp; models: ModelRule[]; otherwise?: string };

/** Fire TV's codes are those that Jellyfin's Android TV app goes by. */
const ANDROID_TVS: ModelRule[] = [
  [/\bAFT(KA|KRT)\b|fire ?tv stick 4k max/i, "fire_tv_stick_4k_max"],
  [/\bAFTKM\b/i, "fire_tv_stick_4k_2023"],
  [/\bAFTMM\b|fire ?tv stick 4k/i, "fire_tv_stick_4k"],
  [/\bAFTSSS\b/i, "fire_tv_stick_3rd_gen"],
  [/\bAFTSS\b|fire ?tv stick lite/i, "fire_tv_stick_lite"],
  [/fire ?tv stick hd/i, "fire_tv_stick_hd"],
  [/fire ?tv cube/i, "fire_tv_stick_4k", "guess"],
  [/\bAFT[A-Z\d]+\b|\b[Ff]ire ?(TV|tv|[Ss]tick)\b/, "fire_tv_stick_lite", "guess"],
  [/\bshield\b/i, "shield"],
  [/google tv streamer/i, "google_tv_streamer"],
  [/chromecast hd/i, "chromecast_google_tv_hd"],
  [/chromecast/i, "chromecast_google_tv"],
  [/\bonn\b.*4k pro/i, "onn_4k_pro"],
  [/\bonn\b.*4k/i, "onn_4k"],
  [/bravia [48]k/i, "sony_google_tv"],
  [/\bbravia\b/i, "sony_google_tv", "guess"],
  [/\btcl\b/i, "tcl_google_tv", "guess"],
  [/\bhisense\b/i, "hisense_google_tv", "guess"],
];

const ROKUS: ModelRule[] = [
  // Only these two Ultras are known to decode Dolby sound.
  [/\b48[05]0[A-Z]/, "roku_ultra"],
  [/streaming stick 4k/i, "roku_streaming_stick_4k"],
  [/express 4k/i, "roku_express_4k"],
  [/\bexpress\b/i, "roku_express"],
  [/\b4k roku ?tv|roku 4k tv/i, "roku_tv_4k"],
  [/roku ?tv/i, "roku_tv_1080p", "guess"],
  [/\b(ultra|premiere|streambar)\b|streaming stick ?(\+|plus)/i, "roku_express_4k", "guess"],
];

const APPLE_TVS: ModelRule[] = [
  [/\bAppleTV14,1\b/i, "apple_tv_4k_3rd_gen"],
  [/\bAppleTV11,1\b/i, "apple_tv_4k_2nd_gen"],
  [/\bAppleTV6,2\b/i, "apple_tv_4k_1st_gen"],
  [/\bAppleTV5,3\b|apple ?tv hd/i, "apple_tv_hd"],
  [/apple ?tv 4k/i, "apple_tv_4k_1st_gen", "guess"],
];

const only = (names: RegExp, model: string): Platform => ({ names, models: [[names, model]] });

/** In the order in which they are tried. */
export const PLATFORMS: Platform[] = [
  only(/jellyfin (media player|desktop)/i, "jellyfin_desktop"),
  only(/plex (for (windows|mac|linux)|htpc|media player)/i, "plex_desktop"),
  only(/emby (theater|for (windows|macos|linux))/i, "emby_desktop"),
  only(/\bmpv\b/i, "mpv"),
  only(/\bvlc\b/i, "vlc"),
  { names: /\broku\b/i, models: ROKUS, otherwise: "roku_express" },
  { names: /apple ?tv|\btvos\b/i, models: APPLE_TVS, otherwise: "apple_tv_hd" },
  {
    names: /android ?\(?tv|google tv|fire ?(tv|stick)|\bshield\b|\bbravia\b/i,
    models: ANDROID_TVS,
    otherwise: "chromecast_google_tv_hd",
  },
  {
    names: /chromecast|google cast|nest hub/i,
    models: [
      [/chromecast ultra/i, "chromecast_ultra"],
      [/nest hub max/i, "nest_hub_max"],
      [/nest hub/i, "nest_hub"],
    ],
    otherwise: "chromecast_1st_gen",
  },
  {
    names: /\bwebos\b|\blg smart tv|for lg\b/i,
    models: [[/\bOLED\d\d|\bUHD\b|\b4K\b/i, "lg_webos_4k", "guess"]],
    otherwise: "lg_webos_1080p",
  },
  {
    names: /\btizen\b|samsung smart tv|for samsung\b/i,
    models: [[/\bUHD\b|\bQLED\b|\b4K\b/i, "samsung_tizen_4k", "guess"]],
    otherwise: "samsung_tizen_1080p",
  },
  { names: /\bvizio\b/i, models: [], otherwise: "vizio_4k" },
  {
    names: /\bxbox\b/i,
    models: [
      [/xbox series/i, "xbox_series"],
      [/xbox one x\b/i, "xbox_one_x"],
      [/xbox one s\b/i, "xbox_one_s"],
    ],
    otherwise: "xbox_one",
  },
  only(/\b(ps|playstation ?)5\b/i, "ps5"),
  only(/\b(ps|playstation ?)4 pro\b/i, "ps4_pro"),
  only(/\b(ps|playstation ?)4\b/i, "ps4"),
  {
    names: /\b(jellyfin|plex|emby) web\b/i,
    models: [
      // Every browser on an iPhone or an iPad is Safari inside.
      [/\b(safari|iphone|ipad|ios)\b/i, "safari"],
      [/\bfirefox\b/i, "firefox"],
      [/\bchrome\b/i, "chrome"],
      [/\b(edge|opera|brave|vivaldi)\b/i, "chrome", "guess"],
    ],
  },
  {
    names: /\bip(ad|hone)|\bios\b/i,
    models: [
      [/\bipad/i, "ipad"],
      [/./, "iphone"],
    ],
  },
  only(/\bandroid\b|findroid/i, "android_phone"),
];

/** These ask the server for the file as it is, whether or not they can keep up with it. */
export const TRYING_APPS = /\b(kodi|jellycon|infuse|vlc|mpv)\b|_desktop\b/i;
